#pragma once

#include "solver/surface_fields.h"

namespace StringBEM::internal
{
/** The patches that a refinement would give, with the error that they are expected to have. */
template <int dim>
struct RefinementPlan
{
  std::vector<Patch<dim>> patches;
  double expected_error = 0;
};

/**
 * Cuts the worst patch again and again, guessing the errors of its children from the rates of
 * smooth and singular densities, until `goal` is expected or `max_nodes` is reached.
 */
template <int dim>
RefinementPlan<dim> plan_refinement(const Discretization<dim> &surface,
                                    const std::vector<PatchError> &errors, double goal,
                                    std::size_t max_nodes);
} // namespace StringBEM::internal
