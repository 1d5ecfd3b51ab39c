// The modes of an Element, for any number type.

#if defined(STRINGBEM_MODES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_MODES_INL_H
#undef STRINGBEM_MODES_INL_H
#else
#define STRINGBEM_MODES_INL_H
#endif

#include "base/pack-inl.h"
#include "geometry/element.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
/** Calls `use(k, value)` for each mode k. `modes` are those of the element, or rounded copies. */
template <typename Mode, typename T, typename F>
HWY_INLINE void for_each_mode(const Element &element, const Mode *modes, const T u, const T v,
                              const F &use)
{
  // On a triangle, column i starts with s^i P_i(x / s), which is a polynomial.
  const bool triangle = element.shape == CellShape::triangle;
  const T s = triangle ? 0.5 - 0.5 * v : T(1.);
  const T x = triangle ? u + (1. - s) : u;
  const T s2 = s * s;
  const auto next_in_column = [v](const Mode &m, T &mode, T &before) HWY_ATTR
  {
    const T next = (v * m.slope + m.offset) * mode - before * m.previous;
    before = mode;
    mode = next;
  };

  // On a quadrilateral all columns are multiples of the first.
  T along_v[max_element_degree(2) + 1];
  const int n = n_rows(element.shape, element.degree);
  T mode = along_v[0] = 1., before = 0.;
  for (int j = 1; j < n && !triangle; ++j)
  {
    next_in_column(modes[j], mode, before);
    along_v[j] = mode;
  }

  T first = 1., first_before = 0.;
  for (int i = 0, k = 0; i <= element.degree; ++i)
  {
    if (i > 0)
    {
      const T next = x * first * modes[k].slope - s2 * first_before * modes[k].previous;
      first_before = first;
      first = next;
    }
    use(k++, mode = first);
    if (triangle)
      for (int j = 1; j < n - i; ++j)
      {
        next_in_column(modes[k], mode, before);
        use(k++, mode);
      }
    else
      for (int j = 1; j < n; ++j)
        use(k++, first * along_v[j]);
  }
}

template <typename T, typename F>
HWY_INLINE void for_each_mode(const Element &element, const T u, const T v, const F &use)
{
  for_each_mode(element, element.modes.data(), u, v, use);
}

/** The recurrences of an element's modes, in the precision that they are used in. */
template <typename Real>
struct Recurrences
{
  explicit Recurrences(const Element &element)
  {
    for (std::size_t k = 0; k < element.size(); ++k)
      modes[k] = {Real(element.modes[k].slope), Real(element.modes[k].offset),
                  Real(element.modes[k].previous)};
  }

  struct Mode
  {
    Real slope, offset, previous;
  };
  Mode modes[max_modes];
};
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
