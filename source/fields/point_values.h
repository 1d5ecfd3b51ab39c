#pragma once

#include "fields/solution_data.h"

namespace StringBEM::internal
{
/** The fields at any points: in the material, on its surface, or NaN outside. */
template <int dim>
std::vector<FieldValue<dim>> evaluate_at(const SolutionData<dim> &solution,
                                         const std::vector<dealii::Point<dim>> &points);
} // namespace StringBEM::internal
