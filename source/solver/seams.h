#pragma once

#include "solver/loading.h"

namespace StringBEM::internal
{
/**
 * Marks the lines where a material or a support of the solid ends, or its traction jumps, and
 * grades the patches toward them. If all are marked already, the surface stays. Collective.
 */
template <int dim>
std::shared_ptr<const Discretization<dim>>
graded_toward_seams(const std::shared_ptr<const Discretization<dim>> &surface,
                    const Loading<dim> &loading);
} // namespace StringBEM::internal
