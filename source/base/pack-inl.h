// The number types of the kernels: double, and vector registers of double or float. Like every
// *-inl.h, this file is compiled once per instruction set, following Highway's convention.

#if defined(STRINGBEM_PACK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_PACK_INL_H
#undef STRINGBEM_PACK_INL_H
#else
#define STRINGBEM_PACK_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** A vector register of `Real`, with the arithmetic of that type. */
template <typename Real>
struct PackOf
{
  using Tag = hn::ScalableTag<Real>;
  static constexpr int width = sizeof(hn::Vec<Tag>) / sizeof(Real);

  PackOf() = default;
  HWY_INLINE PackOf(const Real value) : lanes(hn::Set(Tag(), value)) {}
  HWY_INLINE PackOf(const hn::Vec<Tag> lanes) : lanes(lanes) {}

  static HWY_INLINE PackOf load(const Real *from) { return hn::LoadU(Tag(), from); }
  HWY_INLINE void store(Real *to) const { hn::StoreU(lanes, Tag(), to); }
  HWY_INLINE Real sum() const { return hn::GetLane(hn::SumOfLanes(Tag(), lanes)); }

  HWY_INLINE PackOf operator+(const PackOf b) const { return hn::Add(lanes, b.lanes); }
  HWY_INLINE PackOf operator-(const PackOf b) const { return hn::Sub(lanes, b.lanes); }
  HWY_INLINE PackOf operator*(const PackOf b) const { return hn::Mul(lanes, b.lanes); }
  HWY_INLINE PackOf operator/(const PackOf b) const { return hn::Div(lanes, b.lanes); }
  HWY_INLINE PackOf operator-() const { return hn::Neg(lanes); }
  HWY_INLINE void operator+=(const PackOf b) { *this = *this + b; }

  hn::Vec<Tag> lanes;
};

using Pack = PackOf<double>;

template <typename Real>
HWY_INLINE PackOf<Real> operator+(const double a, const PackOf<Real> b)
{
  return PackOf<Real>(a) + b;
}
template <typename Real>
HWY_INLINE PackOf<Real> operator-(const double a, const PackOf<Real> b)
{
  return PackOf<Real>(a) - b;
}
template <typename Real>
HWY_INLINE PackOf<Real> operator*(const double a, const PackOf<Real> b)
{
  return PackOf<Real>(a) * b;
}
template <typename Real>
HWY_INLINE PackOf<Real> operator/(const double a, const PackOf<Real> b)
{
  return PackOf<Real>(a) / b;
}

using std::atan2;
using std::log;
using std::sqrt;

template <typename Real>
HWY_INLINE PackOf<Real> sqrt(const PackOf<Real> a)
{
  return hn::Sqrt(a.lanes);
}

HWY_INLINE Pack log(const Pack a)
{
  return hn::Log(Pack::Tag(), a.lanes);
}

/** `then` where a < b, and `otherwise` elsewhere. */
HWY_INLINE Pack if_less(const Pack a, const Pack b, const Pack then, const Pack otherwise)
{
  return hn::IfThenElse(hn::Lt(a.lanes, b.lanes), then.lanes, otherwise.lanes);
}
HWY_INLINE double if_less(const double a, const double b, const double then, const double otherwise)
{
  return a < b ? then : otherwise;
}

HWY_INLINE Pack atan2(const Pack y, const Pack x)
{
  const Pack angle = hn::Atan(Pack::Tag(), hn::Abs((y / x).lanes));
  return hn::CopySign(if_less(x, 0., 3.14159265358979323846 - angle, angle).lanes, y.lanes);
}

template <typename T, std::size_t n>
HWY_INLINE T dot(const std::array<T, n> &a, const std::array<T, n> &b)
{
  T sum = a[0] * b[0];
  for (std::size_t d = 1; d < n; ++d)
    sum += a[d] * b[d];
  return sum;
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
