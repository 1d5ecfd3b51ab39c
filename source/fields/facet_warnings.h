#pragma once

#include "fields/solution_data.h"

namespace StringBEM::internal
{
/** A warning if the shallow kinks between the cells of a smooth shape decide the wall's stress. */
template <int dim>
std::vector<std::string> facet_warnings(const SolutionData<dim> &solution);

/** Whether a slender body has magnified the error so far that even its estimate may be far too low.
 */
template <int dim>
bool is_too_thin(const SolutionData<dim> &solution);
} // namespace StringBEM::internal
