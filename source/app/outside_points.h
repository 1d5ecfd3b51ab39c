#pragma once

#include "app/json.h"
#include "app/report.h"

#include <stringbem/solver/solution.h>

namespace StringBEM::App
{
/**
 * Reports the rows of points.csv that miss the material, with their distance from it.
 * @returns the summary's part on them.
 */
template <int dim>
Json::Members report_outside_points(const Surface<dim> &surface,
                                    const std::vector<dealii::Point<dim>> &points,
                                    const std::vector<FieldValue<dim>> &values, Report &report);
} // namespace StringBEM::App
