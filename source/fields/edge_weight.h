#pragma once

#include "fields/singular_lines.h"

namespace StringBEM::internal
{
/**
 * How much the squared error at a point of the surface counts. The weight falls from 1 to 0 toward
 * lines where the stress is singular: at an edge over a fixed part of the closed surface's size,
 * and at a shallow kink within its cell. It falls like the squared distance, plus a term like the
 * distance for the net force that the rows at the edge lose.
 */
template <int dim>
class EdgeWeight
{
public:
  /** `is_singular(patch, side)` selects the edges. The surface must outlive the weight. */
  EdgeWeight(const Discretization<dim> &surface,
             const std::function<bool(unsigned int, int)> &is_singular, double lost_force);

  double operator()(unsigned int patch, const Ref &at, const Vec<dim> &position) const;

private:
  const Discretization<dim> &surface;
  double lost_force;
  SingularLines<dim> edges;
};
} // namespace StringBEM::internal
