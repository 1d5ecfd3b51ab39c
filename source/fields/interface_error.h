#pragma once

#include "fields/solution_data.h"

namespace StringBEM::internal
{
/**
 * Sets the errors at those of this rank's `nodes` that lie on the first `n_attached_cells`, which
 * border finite elements. No other degree can check those, so this follows Kelly, Gago, Zienkiewicz
 * and Babuska: the error on a face is as large as the jumps of the stress to its neighbours. On
 * plain cavities the errors are raised to that. Collective.
 */
template <int dim>
void set_interface_errors(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                          const std::vector<PointField<dim>> &fields, unsigned int n_attached_cells,
                          std::vector<Vec<n_stress_components(dim)>> &errors);

/**
 * Errors are relative to the stress less the remote one, but a mesh may leave that undisturbed.
 * This is the least that its square counts for, integrated over this rank's patches. Collective.
 */
template <int dim>
double least_disturbance(const Discretization<dim> &surface, const LoadSum<dim> &loads);

/** A warning if the stress is singular or unresolved at an edge of the interface. */
template <int dim>
std::vector<std::string> interface_warnings(const SolutionData<dim> &solution);
} // namespace StringBEM::internal
