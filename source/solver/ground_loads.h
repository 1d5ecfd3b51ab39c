#pragma once

#include "solver/loading.h"

namespace StringBEM::internal
{
/** @throws InputError if the loads on the ground do not die out, or the remote stress acts on level
 * ground. */
template <int dim>
void check_ground_loads(const Boundary<dim> &boundary, const LoadSum<dim> &loads);

/** The surface with its ground refined where a load acts on that, and around there. Collective. */
template <int dim>
std::shared_ptr<const Discretization<dim>>
resolving_ground_loads(const std::shared_ptr<const Discretization<dim>> &surface,
                       const Loading<dim> &loading);
} // namespace StringBEM::internal
