#pragma once

#include "geometry/discretization.h"
#include "kernels/ellipsoidal_source.h"

namespace StringBEM::internal
{
/**
 * Whether smoothest_dilatation() may be used. It needs the whole wall, and each of its sources is
 * summed directly at all nodes. Otherwise each cavity has one point source.
 */
template <int dim>
bool spreads_dilatation(const Discretization<dim> &surface)
{
  constexpr std::size_t max_components = 32;
  return !surface.is_distributed() && surface.boundary->components.size() <= max_components;
}

/** Where a share of a cavity's change of volume comes from. */
template <int dim>
struct Dilatation
{
  Vec<dim> centre{};
  EllipsoidalSource<dim> spread;
  double share = 1;
};

/**
 * The density has to cancel the traction of a centre of dilatation, which varies on the scale of
 * its distance from the wall. In a long or flat cavity, patches that suit the solution are too
 * large for that. So this spreads the source over the cavity's ellipsoid of inertia, shrunk until
 * it fits, or along its medial axis, if the patches resolve that better than a source at
 * `deep_point`.
 */
template <int dim>
std::vector<Dilatation<dim>> smoothest_dilatation(const Discretization<dim> &surface,
                                                  unsigned int component,
                                                  const Vec<dim> &deep_point);

/** Whether the sources are points, though a cavity is far from a ball or an ellipsoid. */
template <int dim>
bool has_unresolved_dilatation(const Discretization<dim> &surface);
} // namespace StringBEM::internal
