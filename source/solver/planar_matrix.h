#pragma once

#include "operators/system_matrix.h"

namespace StringBEM::internal
{
/**
 * Blocks of a 2D system on one rank, as S A / S, where S holds the square roots of the
 * weights. Index 2 k + d is component d at node k. In a list, a patch's indices follow each other.
 */
class PlanarMatrix
{
public:
  /** The operator must outlive the matrix. */
  explicit PlanarMatrix(const SystemMatrix<2> &op);

  Dense block(const Indices &rows, const Indices &columns) const;

  /**
   * Rows that span, to the tolerance, those of `columns` at all nodes outside a circle. They are
   * the fields at `n` points of the circle, and the moments of the low-rank terms.
   */
  Dense far_rows(const Indices &columns, const Ball<2> &circle, unsigned int n) const;

  /** The same for the columns of `rows`, from the fields of sources on the circle. */
  Dense far_columns(const Indices &rows, const Ball<2> &circle, unsigned int n) const;

  unsigned int patch_of(const unsigned int index) const { return index / 2 / patch_size; }

  /** By patch: a ball around its nodes, sources and strings. */
  std::vector<Ball<2>> balls;

  /** By patch: the distance from the ball's centre to the farthest node that it corrects. */
  std::vector<double> reaches;

private:
  /** The terms that `by_component` lists for the closed curves of any of `indices`. */
  Indices terms_on(const Indices &indices, const std::vector<Indices> &by_component) const;
  Dense left_factors(const Indices &rows, const Indices &some_terms) const;
  Dense right_factors(const Indices &some_terms, const Indices &columns) const;
  Dense scale_rows(Dense block, const Indices &rows) const;
  Dense scale_columns(Dense block, const Indices &columns) const;

  const SystemMatrix<2> &op;
  unsigned int patch_size;

  /** By node. */
  std::vector<double> scales;

  std::vector<RankOneTerm<2>> terms;
  std::vector<Indices> left_terms_by_component, right_terms_by_component;
};
} // namespace StringBEM::internal
