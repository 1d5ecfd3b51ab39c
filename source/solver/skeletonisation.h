#pragma once

#include "algebra/packed_matrix.h"
#include "solver/planar_matrix.h"
#include "summation/tree.h"

#include <stringbem/base/progress.h>

namespace StringBEM::internal
{
/**
 * The inverse of a PlanarMatrix, by recursive skeletonisation. In each cell of a tree of patches, a
 * few unknowns, the skeleton, stand for all in their dealings with other cells. The rest are
 * eliminated, and the skeletons of two cells make up the unknowns of their parent.
 */
class Skeletonisation
{
public:
  /**
   * Drops entries below `tolerance`.
   * @throws SizeError if the factors would not fit.
   */
  Skeletonisation(const PlanarMatrix &matrix, unsigned int patch_size, double tolerance,
                  const Progress &progress);

  /** Multiplies by the inverse. */
  void solve(std::vector<double> &x) const;

  /**
   * With s the skeleton and r the rest, the rows and columns r are first freed of other cells by
   * taking away T times those of s. That leaves the cell's block as X.
   */
  struct Elimination
  {
    Indices skeleton, redundant;
    /** On the way up: -transpose(T), -X_sr inverse(X_rr) and inverse(X_rr). */
    PackedMatrix free_rows, to_skeleton, inverse;
    /** On the way down: -inverse(X_rr) X_rs and -T. */
    PackedMatrix from_skeleton, free_columns;
  };

private:
  std::vector<Range> levels;
  std::vector<Elimination> eliminations;
};
} // namespace StringBEM::internal
