#pragma once

#include "geometry/discretization.h"

#include <stringbem/solver/traction_solver.h>

namespace StringBEM::internal
{
/**
 * The equation that the settings ask for, or that suits the surface. doc/accuracy.md has the
 * measurements behind the rule.
 * @throws InputError if they ask for the direct one with a kernel or strings of the user's choice.
 */
template <int dim>
Formulation choose_formulation(const Discretization<dim> &surface, const SolidParts<dim> &solid,
                               const SolverSettings &settings);
} // namespace StringBEM::internal
