#pragma once

#include "operators/cauchy_data.h"
#include "solver/loading.h"

#include <stringbem/solver/solution.h>

namespace StringBEM::internal
{
/** What the supports exert. */
template <int dim>
struct Reactions
{
  /** In the user's units. */
  std::map<std::string, Reaction<dim>> by_name;

  /** As SolveStatistics::reaction_mismatch. */
  double mismatch = 0;
};

/** From the equation's solution. Stresses below `least_stress` count as none. Collective. */
template <int dim>
Reactions<dim> find_reactions(const Discretization<dim> &surface, const Loading<dim> &loading,
                              const CauchyData &data, double least_stress);
} // namespace StringBEM::internal
