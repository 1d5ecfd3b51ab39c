#include "operators/near_matrix.h"

#include "base/parallel.h"

#include <algorithm>
#include <cmath>

namespace StringBEM::internal
{
namespace
{
/** The relative error of rounding to single precision, with a margin for sums of many. */
constexpr double single_precision = 1e-7;
} // namespace

NearMatrix::NearMatrix(const std::size_t n_nodes, const int rows_per_node, const double tolerance)
    : n_rows(rows_per_node), limit_of_singles(tolerance / single_precision), rows(n_nodes)
{
}

double NearMatrix::entry_size(const double tolerance)
{
  return tolerance < single_precision ? sizeof(double) : sizeof(float);
}

void NearMatrix::append(const std::size_t node, const NearBlock &block, const double *entries)
{
  const double *end = entries + n_rows * block.size;
  const auto append_to = [&](auto &part)
  {
    part.blocks.push_back(block);
    part.entries.insert(part.entries.end(), entries, end);
  };
  if (std::all_of(entries, end, [&](const double x) { return std::abs(x) < limit_of_singles; }))
    append_to(rows[node].singles);
  else
    append_to(rows[node].doubles);
}

void NearMatrix::shrink(const std::size_t node)
{
  rows[node] = Row(rows[node]);
}

void NearMatrix::add_product(const std::vector<double> &coefficients,
                             std::vector<double> &values) const
{
  const auto multiply = [&](const auto &part, const std::size_t r)
  {
    if (!part.blocks.empty())
      add_near_product(part.blocks.data(), part.blocks.size(), part.entries.data(), n_rows,
                       coefficients.data(), &values[n_rows * r]);
  };
  parallel_for(rows.size(), 256,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t r = begin; r < end; ++r)
                 {
                   multiply(rows[r].singles, r);
                   multiply(rows[r].doubles, r);
                 }
               });
}

void NearMatrix::add_transposed_product(const std::vector<double> &values,
                                        std::vector<double> &coefficients) const
{
  const auto multiply = [&](const auto &part, const std::size_t r)
  {
    auto entry = part.entries.begin();
    for (const NearBlock &block : part.blocks)
      for (int row = 0; row < n_rows; ++row)
        for (unsigned int k = 0; k < block.size; ++k)
          coefficients[block.first + k] += *entry++ * values[n_rows * r + row];
  };
  for (std::size_t r = 0; r < rows.size(); ++r)
  {
    multiply(rows[r].singles, r);
    multiply(rows[r].doubles, r);
  }
}

std::vector<unsigned int> NearMatrix::first_columns(const std::size_t node) const
{
  std::vector<unsigned int> columns;
  for (const auto *blocks : {&rows[node].singles.blocks, &rows[node].doubles.blocks})
    for (const NearBlock &block : *blocks)
      columns.push_back(block.first);
  return columns;
}
} // namespace StringBEM::internal
