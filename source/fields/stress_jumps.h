#pragma once

#include "fields/surface_fields.h"

namespace StringBEM::internal
{
/**
 * The jumps of all patches, from the stress and its error. A stress that is smooth up to an edge is
 * the same tensor on both faces. One that is singular there runs along each face, and differs
 * between them by about its own size, however fine the patches. Collective.
 */
template <int dim>
std::vector<StressJumps> find_stress_jumps(const Discretization<dim> &surface,
                                           const SurfaceFields<dim> &fields);
} // namespace StringBEM::internal
