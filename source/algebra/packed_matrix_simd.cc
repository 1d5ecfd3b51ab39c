#include "algebra/packed_matrix.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/packed_matrix_simd.cc"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename Real>
void multiply_panels(const Real *entries, const unsigned int n_panels, const unsigned int columns,
                     const double *x, double *y)
{
  constexpr unsigned int panel = PackedMatrix::panel;
  const hn::CappedTag<double, panel> d;
  const auto load = [&](const Real *from) HWY_ATTR
  {
    if constexpr (std::is_same_v<Real, float>)
      return hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, decltype(d)>(), from));
    else
      return hn::LoadU(d, from);
  };
  for (unsigned int row = 0; row < panel * n_panels; row += hn::MaxLanes(d))
  {
    const Real *next = entries + std::size_t(row - row % panel) * columns + row % panel;
    auto even = hn::LoadU(d, y + row), odd = hn::Zero(d);
    unsigned int j = 0;
    for (; j + 1 < columns; j += 2, next += 2 * panel)
    {
      even = hn::MulAdd(load(next), hn::Set(d, x[j]), even);
      odd = hn::MulAdd(load(next + panel), hn::Set(d, x[j + 1]), odd);
    }
    if (j < columns)
      even = hn::MulAdd(load(next), hn::Set(d, x[j]), even);
    hn::StoreU(hn::Add(even, odd), d, y + row);
  }
}

void multiply_floats(const float *entries, const unsigned int n_panels, const unsigned int columns,
                     const double *x, double *y)
{
  multiply_panels(entries, n_panels, columns, x, y);
}

void multiply_doubles(const double *entries, const unsigned int n_panels,
                      const unsigned int columns, const double *x, double *y)
{
  multiply_panels(entries, n_panels, columns, x, y);
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace StringBEM::internal
{
HWY_EXPORT(multiply_floats);
HWY_EXPORT(multiply_doubles);

PackedMatrix::PackedMatrix(const double factor, const Dense &matrix, const double tolerance)
    : n_panels((matrix.rows + panel - 1) / panel), columns(matrix.columns)
{
  std::vector<double> packed(std::size_t(panel) * n_panels * columns);
  for (std::size_t j = 0; j < columns; ++j)
    for (std::size_t i = 0; i < matrix.rows; ++i)
      packed[(i - i % panel) * columns + panel * j + i % panel] = factor * matrix(i, j);
  if (tolerance >= 5e-8)
    entries = std::vector<float>(packed.begin(), packed.end());
  else
    entries = std::move(packed);
}

void PackedMatrix::prefetch() const
{
  std::visit(
      [](const auto &numbers)
      {
        for (std::size_t k = 0; k < numbers.size(); k += 64 / sizeof(numbers[0]))
          hwy::Prefetch(&numbers[k]);
      },
      entries);
}

void PackedMatrix::add_product(const double *x, double *y) const
{
  if (const auto *floats = std::get_if<0>(&entries))
    HWY_DYNAMIC_DISPATCH(multiply_floats)(floats->data(), n_panels, columns, x, y);
  else
    HWY_DYNAMIC_DISPATCH(multiply_doubles)(std::get<1>(entries).data(), n_panels, columns, x, y);
}
} // namespace StringBEM::internal
#endif
