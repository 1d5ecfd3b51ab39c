#pragma once

#include "quadrature/rule.h"

namespace StringBEM::internal
{
/**
 * Gauss's rules in t, where x = scale sinh(t) runs from 0 to 1. They suit integrands with poles at
 * about that distance from zero: the substitution moves x = +-i scale to +-i pi/2.
 */
class Grading
{
public:
  /** Smaller scales are not tabulated. */
  static constexpr double least_scale = 1. / 1024;

  /** The tabulated one whose scale is just below this. */
  static const Grading &at_scale(double scale);

  explicit Grading(double scale);

  /** The rate of convergence that a pole at x + i y allows. */
  double rate_for(double x, double y) const;

  /** The rule with n points, or with the most that there are. */
  const LineRule &rule(const int n) const { return rules[std::min(n, max_gauss_points)]; }

  const double scale;

  /** Half of the range of t. */
  const double half;

  /** The rate for poles at +-i scale. */
  const double rate;

private:
  std::array<LineRule, max_gauss_points + 1> rules;
};

/** How many points a rule in t needs over twice `half`, where poles allow the given rate. */
inline int n_graded_points(const double half, const double rate, const Accuracy &accuracy)
{
  // Powers of x become exponentials, which need points even far from the poles.
  const double for_powers = std::sqrt((4 + accuracy.degree) * half * accuracy.e_folds);
  return points_for_degree(std::max(accuracy.e_folds / rate + 0.7 * accuracy.degree, for_powers) +
                           1);
}
} // namespace StringBEM::internal
