#pragma once

#include "operators/near_product.h"

#include <functional>
#include <vector>

namespace StringBEM::internal
{
/** How often a solve applies its operator, for estimates of time and memory. */
constexpr unsigned int typical_iterations = 25;

/**
 * For each node of this rank, the integrals over its near patches minus what the sum makes of
 * them: a sparse matrix of blocks that acts on the coefficients of a field.
 */
class NearMatrix
{
public:
  /** Blocks are kept in single precision where that meets the tolerance. */
  NearMatrix(std::size_t n_nodes, int rows_per_node, double tolerance);

  /** The bytes of an entry. */
  static double entry_size(double tolerance);

  /** Adds a block, given by rows, to a node. Different nodes may be filled at once. */
  void append(std::size_t node, const NearBlock &block, const double *entries);

  /** Frees the room that a node has kept for more blocks. */
  void shrink(std::size_t node);

  /** Adds the product with `coefficients` to the values of each node. */
  void add_product(const std::vector<double> &coefficients, std::vector<double> &values) const;

  /** Adds the product of the transpose with `values` to `coefficients`. */
  void add_transposed_product(const std::vector<double> &values,
                              std::vector<double> &coefficients) const;

  /**
   * Calls `f(block, entries)` with the entries by rows, for those blocks of a node that
   * `is_wanted(block)`. Several blocks may have the same columns.
   */
  template <typename Filter, typename F>
  void for_each_block(const std::size_t node, const Filter &is_wanted, const F &f) const
  {
    const auto visit = [&](const auto &part)
    {
      auto entry = part.entries.begin();
      for (const NearBlock &block : part.blocks)
      {
        if (is_wanted(block))
          f(block, std::vector<double>(entry, entry + n_rows * block.size));
        entry += n_rows * block.size;
      }
    };
    visit(rows[node].singles);
    visit(rows[node].doubles);
  }

  /** The first columns of the blocks of a node. */
  std::vector<unsigned int> first_columns(std::size_t node) const;

private:
  template <typename Number>
  struct Blocks
  {
    std::vector<NearBlock> blocks;
    std::vector<Number> entries;
  };

  struct Row
  {
    Blocks<float> singles;
    Blocks<double> doubles;
  };

  int n_rows;

  /** Blocks with an entry this large need double precision. */
  double limit_of_singles;

  std::vector<Row> rows;
};
} // namespace StringBEM::internal
