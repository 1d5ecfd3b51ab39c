#pragma once

#include <cstddef>
#include <cstdint>

namespace StringBEM::internal
{
/** The part of one target's row that acts on one patch. */
struct NearBlock
{
  /** The first of its columns, and how many there are. */
  unsigned int first, size;
};

/** A block whose entries are `scale` times integers of 1 or 2 bytes, floats or doubles. */
struct StoredBlock : NearBlock
{
  unsigned int entry_size;
  float scale;

  /** The room that it takes, with what aligns the next one. */
  std::size_t n_bytes(const int n_rows) const
  {
    constexpr std::size_t word = sizeof(double);
    return (std::size_t(n_rows) * size * entry_size + word - 1) / word * word;
  }
};

/**
 * Adds to `n_rows` values the products of `x` with blocks, whose entries follow each other, each
 * block by rows.
 */
void add_near_product(const StoredBlock *blocks, std::size_t n_blocks, const std::byte *entries,
                      int n_rows, const double *x, double *values);
} // namespace StringBEM::internal
