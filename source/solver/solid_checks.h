#pragma once

#include "geometry/discretization.h"
#include "solver/local_support.h"

namespace StringBEM::internal
{
/**
 * What fills each zone of a surface, with the host first.
 * @throws InputError unless the solid has the surface's zones, and no others.
 */
template <int dim>
std::vector<typename SolidParts<dim>::Filling> fillings_of(const Boundary<dim> &boundary,
                                                           const SolidParts<dim> &solid);

/** @throws InputError if `what`, such as "a load", has an unknown material id or no face to act on.
 */
template <int dim>
void check_region(const Boundary<dim> &boundary, const Region &region, const std::string &what);

/**
 * @throws InputError if a support holds nothing, if supports conflict, or if they leave the
 * pressure in an incompressible body undetermined. Collective.
 */
template <int dim>
void check_supports(const Discretization<dim> &surface, const SolidParts<dim> &solid);
} // namespace StringBEM::internal
