#include "summation/accuracy.h"

#include "summation/expansions.h"

#include <algorithm>

namespace StringBEM::internal
{
MultipoleAccuracy::MultipoleAccuracy(const int dim, const SummationSettings &settings)
{
  const double tolerance = std::min(settings.tolerance, 1e-2);
  const bool balanced = settings.kernel.kind == Kernel::balanced;

  // The error of degree p is modelled as factor (p / 10)^lost ratio^(p - lost). Stress loses one
  // degree, and the balanced kernel, whose low moments vanish, loses more. The factors are fitted
  // to the worst case, a lone target at the largest ratio.
  const int lost = balanced ? dim : 1;
  const double factor = balanced ? 50 : dim == 2 ? 2 : 0.6;
  ratios.assign(lost + 2, 0);
  while (ratios.back() < (dim == 2 ? 0.35 : 0.38) && ratios.size() <= max_degree)
  {
    const double p = ratios.size();
    ratios.push_back(std::pow(tolerance / (factor * std::pow(p / 10, lost)), 1 / (p - lost)));
  }
  degree = ratios.size() - 1;
  gap = 1 / ratios.back() - 2 + small_share;

  leaf_size = dim == 2 ? 24 : degree > 16 ? 48 : degree > 10 ? 32 : 24;
  pairs_per_leaf = 16 * leaf_size * leaf_size;
  string_tolerance = tolerance * (balanced ? 1e-2 : 0.3);
  allows_float = dim == 3 && !balanced && tolerance >= 1e-6 * settings.sensitivity_to_rounding;
  // The error of a pair grows like the inverse cube of its distance.
  rounding_reach = 0.25 * std::cbrt(1e-6 * settings.sensitivity_to_rounding / tolerance);
  const double work = degree * (allows_float ? 1 : 2);
  costs = dim == 2 ? Costs{100, 30, 130} : Costs{50, 10 * work, 50 * work};
}

std::optional<int> MultipoleAccuracy::degree_between(const double radius, const double other_radius,
                                                     const double distance) const
{
  const auto [small, large] = std::minmax(radius, other_radius);
  const double room = distance - small_share * small;
  if (!(large <= ratios.back() * room))
    return std::nullopt;
  return std::lower_bound(ratios.begin(), ratios.end() - 1, large / room) - ratios.begin();
}
} // namespace StringBEM::internal
