#pragma once

#include "geometry/discretization.h"
#include "kernels/ellipsoidal_source.h"

namespace StringBEM::internal
{
/** Where a cavity's change of volume comes from. */
template <int dim>
struct Dilatation
{
  Vec<dim> centre{};
  EllipsoidalSource<dim> spread;
};

/**
 * The density has to cancel the traction of a centre of dilatation, which varies on the scale of
 * its distance from the wall. In a long or flat cavity, patches that suit the solution are too
 * large for that. So this spreads the source over the cavity's ellipsoid of inertia, shrunk until
 * it fits, if the patches resolve that better than a source at `deep_point`.
 */
template <int dim>
Dilatation<dim> smoothest_dilatation(const Discretization<dim> &surface, unsigned int component,
                                     const Vec<dim> &deep_point);

/**
 * Whether a cavity is so far from an ellipsoid that no such source fits it, as a ring or a branched
 * tunnel is.
 */
template <int dim>
bool has_unresolved_dilatation(const Discretization<dim> &surface);
} // namespace StringBEM::internal
