#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/**
 * A vector field at the nodes of this rank, taken to those of another degree on the same patches.
 * It loses the modes that a lower degree lacks, and so keeps its low moments. Collective.
 */
template <int dim>
std::vector<double> at_other_degree(const std::vector<double> &values,
                                    const Discretization<dim> &from, const Discretization<dim> &to);
} // namespace StringBEM::internal
