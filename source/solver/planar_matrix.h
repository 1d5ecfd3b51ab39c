#pragma once

#include "algebra/dense_algebra.h"
#include "operators/nodal_operator.h"

namespace StringBEM::internal
{
/**
 * Blocks of a 2D traction operator on one rank, as S A / S, where S holds the square roots of the
 * weights. Index 2 k + d is component d at node k. In a list, a patch's indices follow each other.
 */
class PlanarMatrix
{
public:
  /** The operator must outlive the matrix. */
  explicit PlanarMatrix(const NodalOperator<2> &op);

  Dense block(const Indices &rows, const Indices &columns) const;

  /**
   * Rows that span, to the tolerance, those of `columns` at all nodes outside a circle. They are
   * the tractions at `n` points of the circle, and the moments of the low-rank terms.
   */
  Dense far_rows(const Indices &columns, const Ball<2> &circle, unsigned int n) const;

  /** The same for the columns of `rows`, from the fields of forces on the circle. */
  Dense far_columns(const Indices &rows, const Ball<2> &circle, unsigned int n) const;

  unsigned int patch_of(const unsigned int index) const { return index / 2 / patch_size; }

  /** By patch: a ball around its nodes, sources and strings. */
  std::vector<Ball<2>> balls;

  /** By patch: the distance from the ball's centre to the farthest node that it corrects. */
  std::vector<double> reaches;

private:
  /** A term u v^T of the operator, where v lies on one closed curve, or on all those of a body. */
  struct LowRankTerm
  {
    enum class Kind
    {
      cavity,
      rigid
    } kind;
    /** The number of the cavity's term, or that of the body. */
    unsigned int number;
    /** u and v of a rigid term. */
    RigidMotion<2> motion;
  };

  std::vector<Target<2>> targets_of(const Indices &rows, Indices &places) const;
  Dense point_sum(const std::vector<Target<2>> &targets, const Indices &places,
                  const Indices &columns) const;
  void add_corrections(const Indices &rows, const Indices &columns, Dense &block) const;
  Indices terms_on(const Indices &indices) const;
  Dense left_factors(const Indices &rows, const Indices &some_terms) const;
  Dense right_factors(const Indices &some_terms, const Indices &columns) const;
  double rigid_entry(const LowRankTerm &term, unsigned int index) const;
  double scale(const unsigned int index) const { return scales[index / 2]; }

  const NodalOperator<2> &op;
  const LayerPotential<2> &potential;
  const Discretization<2> &surface;
  unsigned int patch_size;
  std::vector<double> scales;
  /** From the nodes of a patch (rows) to its sources (columns). */
  Dense shares;
  std::vector<LowRankTerm> terms;
  std::vector<Indices> terms_by_component;
};
} // namespace StringBEM::internal
