#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/** The boundary has this many rings of ground, and a surface as many as its tolerance needs. */
constexpr int n_rings(const int dim)
{
  return dim == 2 ? 30 : 18;
}

/** The largest GroundLayout::remoteness() of a patch's centre. */
template <int dim>
double ground_reach(const Discretization<dim> &surface);

/** The surface with more rings of ground, if its rim would spoil a displacement of that accuracy.
 */
template <int dim>
std::shared_ptr<const Discretization<dim>>
with_ground_for(const std::shared_ptr<const Discretization<dim>> &surface, double tolerance);

/** The longest that a patch may be at a distance from another surface, whose cells have
 * `cell_size`. */
inline double size_at_distance(const double distance, const double cell_size,
                               const double coarseness)
{
  // Across a narrow gap between curved surfaces, the stress varies over the geometric mean of both.
  constexpr double max_per_gap = 5;
  return coarseness * std::clamp(std::sqrt(distance * cell_size), distance, max_per_gap * distance);
}

/** Cuts the patches of closed surfaces that are too long for their distance from the ground. */
template <int dim>
void refine_under_ground(const Boundary<dim> &boundary, std::vector<Patch<dim>> &patches);
} // namespace StringBEM::internal
