#pragma once

#include "operators/direct_operator.h"

namespace StringBEM::internal
{
/**
 * What quadrature and summation make H get wrong for rigid motions, whose image is known. Taking
 * that off each row leaves errors in proportion to the strain around the node, and no longer to
 * the displacement, which is far larger on a small patch or a slender body. Under an open
 * ground the image is not known, so those rows stay as they are.
 */
template <int dim>
class RigidDefect
{
public:
  /** The operator must outlive the defect. Collective. */
  RigidDefect(const DirectOperator<dim> &op, double tolerance);

  /** The block [row][component][mode] on its own patch that cancels the defect of a node. */
  std::vector<double> remedy(std::size_t node) const;

private:
  const Discretization<dim> &surface;

  /** Rotations are only told from the displacement on patches wider than this. */
  double min_width;

  /** For each basic_motion() that is corrected, the error at this rank's nodes. */
  std::vector<std::vector<double>> errors;
};
} // namespace StringBEM::internal
