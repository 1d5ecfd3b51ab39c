#pragma once

#include "fields/solution_data.h"

namespace StringBEM::internal
{
/** The fields at the highest point of the surface above a place of the map. */
template <int dim>
GroundValue<dim> ground_value(const SolutionData<dim> &solution,
                              const dealii::Point<dim - 1> &place);
} // namespace StringBEM::internal
