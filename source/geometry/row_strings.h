#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/**
 * The length of the string of each of this rank's nodes, for the direct equation. Each is a small
 * part of the node's distance from other patches, so that only its own patch feels it as more than
 * a point.
 */
template <int dim>
std::vector<double> row_string_lengths(const Discretization<dim> &surface);
} // namespace StringBEM::internal
