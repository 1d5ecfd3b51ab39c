#pragma once

#include "solver/direct_system.h"

namespace StringBEM::internal
{
/**
 * The inverse of the system's own block on each patch that has unknown tractions, whose columns are
 * of the first kind. The two sides of an interface share a block. Free patches are left as they
 * are.
 */
template <int dim>
class PatchBlocks
{
public:
  explicit PatchBlocks(const DirectSystem<dim> &system);

  /** The product with this rank's part of a vector. */
  std::vector<double> apply(std::vector<double> x) const;

private:
  struct Block
  {
    /** The first of its rows among this rank's. */
    std::size_t first;
    Dense inverse;
  };
  std::vector<Block> blocks;
};
} // namespace StringBEM::internal
