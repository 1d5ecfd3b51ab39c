#include "operators/near_product.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "operators/near_product_simd.cc"
#include <hwy/foreach_target.h>

#include "base/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
HWY_INLINE Pack widen(const double *from)
{
  return Pack::load(from);
}

HWY_INLINE Pack widen(const float *from)
{
  return hn::PromoteTo(Pack::Tag(), hn::LoadU(hn::Rebind<float, Pack::Tag>(), from));
}

template <typename Integer>
HWY_INLINE Pack widen(const Integer *from)
{
  return hn::PromoteTo(Pack::Tag(),
                       hn::PromoteTo(hn::Rebind<std::int32_t, Pack::Tag>(),
                                     hn::LoadU(hn::Rebind<Integer, Pack::Tag>(), from)));
}

template <int n_rows>
struct RowSums
{
  template <typename Number>
  HWY_INLINE void add(const StoredBlock &block, const std::byte *bytes, const double *x)
  {
    const auto *entries = reinterpret_cast<const Number *>(bytes);
    const double *columns = x + block.first, scale = block.scale;
    const std::size_t size = block.size;
    std::size_t k = 0;
    for (; k + Pack::width <= size; k += Pack::width)
    {
      const Pack factor = scale * Pack::load(columns + k);
      for (int row = 0; row < n_rows; ++row)
        sums[row] += widen(entries + row * size + k) * factor;
    }
    for (; k < size; ++k)
      for (int row = 0; row < n_rows; ++row)
        rests[row] += entries[row * size + k] * (scale * columns[k]);
  }

  std::array<Pack, n_rows> sums;
  std::array<double, n_rows> rests;
};

template <int n_rows>
void multiply(const StoredBlock *blocks, const std::size_t n_blocks, const std::byte *entries,
              const double *x, double *values)
{
  RowSums<n_rows> rows;
  rows.sums.fill(0.);
  rows.rests.fill(0);
  for (const StoredBlock *block = blocks; block != blocks + n_blocks; ++block)
  {
    if (block->entry_size == sizeof(std::int8_t))
      rows.template add<std::int8_t>(*block, entries, x);
    else if (block->entry_size == sizeof(std::int16_t))
      rows.template add<std::int16_t>(*block, entries, x);
    else if (block->entry_size == sizeof(float))
      rows.template add<float>(*block, entries, x);
    else
      rows.template add<double>(*block, entries, x);
    entries += block->n_bytes(n_rows);
  }
  for (int row = 0; row < n_rows; ++row)
    values[row] += rows.sums[row].sum() + rows.rests[row];
}

void multiply_blocks(const StoredBlock *blocks, const std::size_t n_blocks,
                     const std::byte *entries, const int n_rows, const double *x, double *values)
{
  (n_rows == 2   ? multiply<2>
   : n_rows == 3 ? multiply<3>
   : n_rows == 4 ? multiply<4>
                 : multiply<6>)(blocks, n_blocks, entries, x, values);
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace StringBEM::internal
{
HWY_EXPORT(multiply_blocks);

void add_near_product(const StoredBlock *blocks, const std::size_t n_blocks,
                      const std::byte *entries, const int n_rows, const double *x, double *values)
{
  HWY_DYNAMIC_DISPATCH(multiply_blocks)(blocks, n_blocks, entries, n_rows, x, values);
}
} // namespace StringBEM::internal
#endif
