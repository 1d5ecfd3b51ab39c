#pragma once

#include "app/json.h"
#include "app/output_directory.h"
#include "app/problem.h"
#include "app/report.h"

namespace StringBEM::App
{
/** The files that a run writes, with summary.json last. */
template <int dim>
std::vector<std::string> result_names(const Problem<dim> &problem, const internal::Ranks &ranks);

/** Writes them all, with `more` in the summary, and reports them and the peak stress. Collective.
 */
template <int dim>
void write_results(const Problem<dim> &problem, const Solution<dim> &solution,
                   const Json::Members &more, OutputDirectory &directory, Report &report);
} // namespace StringBEM::App
