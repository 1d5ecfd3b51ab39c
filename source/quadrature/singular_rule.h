#pragma once

#include "geometry/patch.h"
#include "quadrature/rule.h"

namespace StringBEM::internal
{
/** The worst behaviour of an integrand at distance r from the target. */
enum class Singularity
{
  bounded_in_polar, ///< Like r^(2 - dim): the area element makes it smooth.
  logarithmic,      ///< Like log r, on a curve.
  principal_value   ///< Also an odd term like r^(1 - dim), to be cut out by a small ball.
};

/**
 * Fills `rule` for a target at `at` inside the patch, with its points relative to `at`. The
 * integrand may have features of size `scale` around the target.
 * @return How many of the points, at its end, lie all but on the target.
 */
template <int dim>
std::size_t singular_rule(const Patch<dim> &patch, const Ref &at, double scale,
                          Singularity singularity, const Accuracy &accuracy, Rule &rule);
} // namespace StringBEM::internal
