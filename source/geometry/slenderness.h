#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/** Bodies beyond this bend so easily that they magnify local errors many times. A cube has 5. */
constexpr double slender = 14;

/**
 * The largest ratio of a bounded subdomain's diagonal to its mean thickness, which is twice its
 * volume over its area. It is 0 if there is only an unbounded one.
 */
template <int dim>
double slenderness(const Discretization<dim> &surface);

/** A sentence for the end of an error message if the solid is slender, and otherwise nothing. */
template <int dim>
std::string remark_if_too_thin(const Discretization<dim> &surface);
} // namespace StringBEM::internal
