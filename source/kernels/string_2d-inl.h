// The string kernels in plane strain, at unit shear modulus, with vectors as complex numbers.
//
// The source is at y, its string has length h along the unit vector v, and the target is at x.
// With r = x - y, t = r - h v, c = 1 - 2 nu and kappa = 3 - 4 nu:
//
//   K(r) = -kappa rho log|r| + r (r.rho) / |r|^2        T(r) = -2 r r^T (r.rho) / |r|^4
//
//   loaded:    2 pi u = K(r) + c rho conj(Log(r/t))           pi sigma n = T(r) n - c rho conj(n/t)
//   balanced:  2 pi u = K(r) + c rho conj(Log(r/t)) - K(t)    pi sigma   = T(r) - T(t)
//
// The cut of the principal Log(r/t) is the string.

#if defined(STRINGBEM_STRING_2D_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_STRING_2D_INL_H
#undef STRINGBEM_STRING_2D_INL_H
#else
#define STRINGBEM_STRING_2D_INL_H
#endif

#include "base/pack-inl.h"
#include "kernels/quantity.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
/** All that a source and a target have in common, for any density. Unused parts cost nothing. */
template <Kernel kind, typename T>
class StringPair2D
{
public:
  using V = std::array<T, 2>;
  static constexpr double displacement_factor = 1 / (2 * pi);
  static constexpr double stress_factor = 1 / pi;

  /** The part with the division, which a loop may do ahead of the rest. */
  struct Distances
  {
    HWY_INLINE const Distances &set(const V &offset, const V &v, const T h)
    {
      for (int d = 0; d < 2; ++d)
      {
        r[d] = offset[d];
        t[d] = offset[d] - h * v[d];
      }
      r2 = dot(r, r);
      t2 = dot(t, t);
      inverse = 1. / (r2 * t2);
      return *this;
    }

    V r, t;
    T r2, t2, inverse;
  };

  HWY_INLINE StringPair2D(const V &offset, const V &v, const T h, const T c)
      : StringPair2D(Distances().set(offset, v, h), v, h, c)
  {
  }

  HWY_INLINE StringPair2D(const Distances &distances, const V & /*v*/, T /*h*/, const T c)
      : r{distances.r[0], distances.r[1]}, t{distances.t[0], distances.t[1]}, c(c),
        r2(distances.r2), t2(distances.t2), ir2(distances.inverse * t2), it2(distances.inverse * r2)
  {
  }

  /** The displacement, without displacement_factor. */
  HWY_INLINE V displacement(const V &rho) const
  {
    const T kappa = 1. + 2. * c;
    const T log_ratio = 0.5 * log(r2 * it2);
    const T turn = c * atan2(r[1] * t[0] - r[0] * t[1], dot(r, t));
    const T along_r = dot(r, rho) * ir2;
    const T along_rho =
        c * log_ratio - kappa * (kind == Kernel::loaded ? 0.5 * log(r2) : log_ratio);
    V u = {along_rho * rho[0] + turn * rho[1] + along_r * r[0],
           along_rho * rho[1] - turn * rho[0] + along_r * r[1]};
    if constexpr (kind == Kernel::balanced)
      for (int d = 0; d < 2; ++d)
        u[d] = u[d] - dot(t, rho) * it2 * t[d];
    return u;
  }

  /** The stress times `n`, without stress_factor. */
  HWY_INLINE V traction(const V &rho, const V &n) const
  {
    const T along_r = stokes(r, ir2, rho) * dot(r, n);
    if constexpr (kind == Kernel::loaded)
    {
      const V w = harmonic(rho);
      return {along_r * r[0] + w[0] * n[0] + w[1] * n[1],
              along_r * r[1] + w[1] * n[0] - w[0] * n[1]};
    }
    const T along_t = stokes(t, it2, rho) * dot(t, n);
    return {along_r * r[0] - along_t * t[0], along_r * r[1] - along_t * t[1]};
  }

  /** The vector w with w . rho = f . displacement(rho) for every rho. */
  HWY_INLINE V transposed_displacement(const V &f) const
  {
    return {dot(f, displacement({1., 0.})), dot(f, displacement({0., 1.}))};
  }

  /** The vector w with w . rho = u . traction(rho, n) for every rho. */
  HWY_INLINE V transposed_traction(const V &u, const V &n) const
  {
    return {dot(u, traction({1., 0.}, n)), dot(u, traction({0., 1.}, n))};
  }

  /** The stress, without stress_factor. */
  HWY_INLINE std::array<T, 3> stress(const V &rho) const
  {
    const T rr = stokes(r, ir2, rho);
    if constexpr (kind == Kernel::loaded)
    {
      const V w = harmonic(rho);
      return {rr * r[0] * r[0] + w[0], rr * r[1] * r[1] - w[0], rr * r[0] * r[1] + w[1]};
    }
    const T tt = stokes(t, it2, rho);
    return {rr * r[0] * r[0] - tt * t[0] * t[0], rr * r[1] * r[1] - tt * t[1] * t[1],
            rr * r[0] * r[1] - tt * t[0] * t[1]};
  }

private:
  static HWY_INLINE T stokes(const V &x, const T inverse_square, const V &rho)
  {
    return -2. * inverse_square * inverse_square * dot(x, rho);
  }

  /** xx and xy of the traceless stress of the string: -c rho / conj(t). */
  HWY_INLINE V harmonic(const V &rho) const
  {
    const T factor = -c * it2;
    return {factor * (rho[0] * t[0] - rho[1] * t[1]), factor * (rho[0] * t[1] + rho[1] * t[0])};
  }

  V r, t;
  T c, r2, t2, ir2, it2;
};
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
