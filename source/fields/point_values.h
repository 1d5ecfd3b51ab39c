#pragma once

#include "fields/solution_data.h"

namespace StringBEM::internal
{
/** The fields at any points: in the material, on its surface, or NaN outside. */
template <int dim>
std::vector<FieldValue<dim>> evaluate_at(const SolutionData<dim> &solution,
                                         const std::vector<dealii::Point<dim>> &points);

/** Values as numbers for a message, this many each, and back. */
constexpr std::size_t n_packed_numbers(const int dim)
{
  return 2 + n_values(dim, Quantity::displacement_and_stress);
}

template <int dim>
std::vector<double> packed(const std::vector<FieldValue<dim>> &values);

template <int dim>
std::vector<FieldValue<dim>> unpacked(const std::vector<double> &numbers);
} // namespace StringBEM::internal
