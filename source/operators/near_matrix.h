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
  /** What the rounding of an entry must be small against. */
  enum class Scale
  {
    /** The entry itself, and 1. */
    of_entry,
    /** Only 1, the identity that the matrix is added to. Small blocks then fit in integers. */
    of_identity
  };

  /** Each block is kept in the shortest numbers that meet the tolerance. */
  NearMatrix(std::size_t n_nodes, int rows_per_node, double tolerance,
             Scale scale = Scale::of_entry);

  /** The bytes of an entry, on average. */
  static double entry_size(double tolerance, Scale scale = Scale::of_entry);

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
    const std::byte *entries = rows[node].entries.data();
    for (const StoredBlock &block : rows[node].blocks)
    {
      if (is_wanted(block))
        f(block, unpacked(block, entries));
      entries += block.n_bytes(n_rows);
    }
  }

  /** By patch: whether any block is on it. Its columns start at `dim` times its first node. */
  std::vector<bool> patches_in_use(const std::vector<std::size_t> &first_nodes, int dim) const;

  /** The first columns of the blocks of a node. */
  std::vector<unsigned int> first_columns(std::size_t node) const;

private:
  struct Row
  {
    std::vector<StoredBlock> blocks;
    std::vector<std::byte> entries;
  };

  std::vector<double> unpacked(const StoredBlock &block, const std::byte *entries) const;

  int n_rows;

  /** Blocks with an entry this large need double precision. */
  double limit_of_singles;

  /** The largest step between the entries that integers stand for. */
  double max_step;

  std::vector<Row> rows;
};
} // namespace StringBEM::internal
