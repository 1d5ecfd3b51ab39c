#pragma once

#include "solver/solution_data.h"

namespace StringBEM::internal
{
/** The largest von Mises stress on the surface. */
template <int dim>
PeakStress<dim> find_peak_stress(const SolutionData<dim> &solution);
} // namespace StringBEM::internal
