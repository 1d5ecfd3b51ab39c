#include "operators/near_matrix.h"

#include "base/parallel.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace StringBEM::internal
{
namespace
{
/** The relative error of rounding to single precision, with a margin for sums of many. */
constexpr double single_precision = 1e-7;

/** Steps of this share of the tolerance put about as much error into a row. */
constexpr double step_share = 0.1;

/** Calls `f` with a zero of the type of a block's entries. */
template <typename F>
void with_type_of(const StoredBlock &block, const F &f)
{
  if (block.entry_size == sizeof(std::int8_t))
    return f(std::int8_t(0));
  if (block.entry_size == sizeof(std::int16_t))
    return f(std::int16_t(0));
  if (block.entry_size == sizeof(float))
    return f(0.F);
  f(0.);
}
} // namespace

NearMatrix::NearMatrix(const std::size_t n_nodes, const int rows_per_node, const double tolerance,
                       const Scale scale)
    : n_rows(rows_per_node), limit_of_singles(tolerance / single_precision),
      max_step(scale == Scale::of_identity ? step_share * tolerance : 0), rows(n_nodes)
{
}

double NearMatrix::entry_size(const double tolerance, const Scale scale)
{
  // Corrections fall quickly with the distance, so that most are small.
  constexpr double share_with_integers = 0.6;
  return (scale == Scale::of_identity ? share_with_integers : 1) *
         (tolerance < single_precision ? sizeof(double) : sizeof(float));
}

void NearMatrix::append(const std::size_t node, const NearBlock &block, const double *entries)
{
  const std::size_t size = std::size_t(n_rows) * block.size;
  // The sum shows an entry that is not a number.
  double largest = 0, sum = 0;
  for (std::size_t k = 0; k < size; ++k)
  {
    largest = std::max(largest, std::abs(entries[k]));
    sum += entries[k];
  }
  StoredBlock stored{block, sizeof(double), 1};
  if (largest < limit_of_singles && std::isfinite(sum))
    stored.entry_size = sizeof(float);
  for (const auto &[entry_size, n_steps] :
       {std::pair(sizeof(std::int16_t), INT16_MAX), std::pair(sizeof(std::int8_t), INT8_MAX)})
    if (largest < n_steps * max_step && std::isfinite(sum))
      stored = {block, static_cast<unsigned int>(entry_size),
                static_cast<float>(std::max(largest / n_steps, 1e-6 * max_step))};

  Row &row = rows[node];
  row.blocks.push_back(stored);
  const std::size_t start = row.entries.size();
  row.entries.resize(start + stored.n_bytes(n_rows));
  with_type_of(stored,
               [&, bytes = &row.entries[start], inverse = 1. / stored.scale](auto number)
               {
                 using Number = decltype(number);
                 constexpr double half = std::is_integral_v<Number> ? 0.5 : 0;
                 for (std::size_t k = 0; k < size; ++k)
                 {
                   number =
                       static_cast<Number>(inverse * entries[k] + std::copysign(half, entries[k]));
                   std::memcpy(bytes + k * sizeof(Number), &number, sizeof(Number));
                 }
               });
}

std::vector<double> NearMatrix::unpacked(const StoredBlock &block, const std::byte *entries) const
{
  std::vector<double> values(std::size_t(n_rows) * block.size);
  with_type_of(block,
               [&](auto number)
               {
                 for (std::size_t k = 0; k < values.size(); ++k)
                 {
                   std::memcpy(&number, entries + k * sizeof(number), sizeof(number));
                   values[k] = double(block.scale) * number;
                 }
               });
  return values;
}

void NearMatrix::shrink(const std::size_t node)
{
  rows[node] = Row(rows[node]);
}

void NearMatrix::add_product(const std::vector<double> &coefficients,
                             std::vector<double> &values) const
{
  parallel_for(rows.size(), 256,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t r = begin; r < end; ++r)
                   add_near_product(rows[r].blocks.data(), rows[r].blocks.size(),
                                    rows[r].entries.data(), n_rows, coefficients.data(),
                                    &values[n_rows * r]);
               });
}

void NearMatrix::add_transposed_product(const std::vector<double> &values,
                                        std::vector<double> &coefficients) const
{
  for (std::size_t r = 0; r < rows.size(); ++r)
    for_each_block(
        r, [](const NearBlock &) { return true; },
        [&](const NearBlock &block, const std::vector<double> &entries)
        {
          auto entry = entries.begin();
          for (int row = 0; row < n_rows; ++row)
            for (unsigned int k = 0; k < block.size; ++k)
              coefficients[block.first + k] += *entry++ * values[n_rows * r + row];
        });
}

std::vector<bool> NearMatrix::patches_in_use(const std::vector<std::size_t> &first_nodes,
                                             const int dim) const
{
  std::vector<bool> at_nodes(first_nodes.back()), in_use;
  for (const Row &row : rows)
    for (const NearBlock &block : row.blocks)
      at_nodes[block.first / dim] = true;
  for (std::size_t p = 0; p + 1 < first_nodes.size(); ++p)
    in_use.push_back(at_nodes[first_nodes[p]]);
  return in_use;
}

std::vector<unsigned int> NearMatrix::first_columns(const std::size_t node) const
{
  std::vector<unsigned int> columns;
  columns.reserve(rows[node].blocks.size());
  for (const NearBlock &block : rows[node].blocks)
    columns.push_back(block.first);
  return columns;
}
} // namespace StringBEM::internal
