#pragma once

#include "kernels/quantity.h"

#include <stringbem/io/write_vtu.h>

#include <utility>
#include <vector>

namespace StringBEM::internal
{
/** No SampleGrid has more points. */
constexpr double max_grid_points = 2e7;

/** The order in which files hold a stress: xx, yy, zz, xy, yz, xz, and in 2D xx, yy, xy. */
template <int dim>
std::vector<std::pair<int, int>> stress_components()
{
  std::vector<std::pair<int, int>> components(n_stress_components(dim));
  for (int k = 0; k < n_stress_components(dim); ++k)
    components[k] = stress_index(dim, k);
  return components;
}

/** Whether any material has a failure criterion. */
bool has_strength(const VtuSettings &settings);

/** The failure criterion of each zone. */
class ZoneStrengths
{
public:
  /** @throws InputError if the settings name another zone. */
  ZoneStrengths(const VtuSettings &settings, const std::vector<std::string> &zone_names);

  /** NaN in a zone that has none. */
  double factor(const std::array<double, 3> &principal_stresses, const unsigned int zone) const
  {
    const auto &criterion = criteria[zone];
    return criterion ? criterion->strength_factor(principal_stresses) : NAN;
  }

private:
  std::vector<std::optional<FailureCriterion>> criteria;
};

/** Solution::evaluate() with the points dealt out to the ranks. Collective; all get all values. */
template <int dim>
std::vector<FieldValue<dim>> evaluate_together(const Solution<dim> &solution,
                                               const std::vector<dealii::Point<dim>> &points,
                                               const Progress &progress, const std::string &step);
} // namespace StringBEM::internal
