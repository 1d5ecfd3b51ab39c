#include "app/outside_points.h"

#include "base/convert.h"
#include "base/format.h"
#include "geometry/discretization.h"

namespace StringBEM::App
{
namespace
{
using namespace internal;

template <int dim>
double distance_from(const Discretization<dim> &surface, const dealii::Point<dim> &point)
{
  const auto wall = surface.locator.project(surface.frame().from_user(to_vec<dim>(point)));
  return wall ? std::abs(wall->signed_distance) * surface.frame().length : HUGE_VAL;
}
} // namespace

template <int dim>
Json::Members report_outside_points(const Surface<dim> &surface,
                                    const std::vector<dealii::Point<dim>> &points,
                                    const std::vector<FieldValue<dim>> &values, Report &report)
{
  constexpr std::size_t most_listed = 10;
  std::vector<Json> rows;
  std::vector<std::string> listed;
  for (std::size_t k = 0; k < values.size(); ++k)
    if (!values[k].in_material)
    {
      const double distance = distance_from(*surface.discretization(), points[k]);
      rows.push_back(Json::object({{"row", k + 1}, {"distance", distance}}));
      if (listed.size() < most_listed)
        listed.push_back("row " + std::to_string(k + 1) + " by " + format(distance, 3));
    }
  report.line("Points", std::to_string(values.size()) + ", of which " +
                            std::to_string(rows.size()) + " outside the material" +
                            (rows.empty() ? "" : " (nan)"));
  if (!rows.empty())
    report.line("Outside",
                join(listed) + (rows.size() > listed.size() ? ", and more in summary.json" : ""));
  return {{"points_outside", rows.size()}, {"rows_outside", Json::array(rows)}};
}

template Json::Members report_outside_points(const Surface<2> &,
                                             const std::vector<dealii::Point<2>> &,
                                             const std::vector<FieldValue<2>> &, Report &);
template Json::Members report_outside_points(const Surface<3> &,
                                             const std::vector<dealii::Point<3>> &,
                                             const std::vector<FieldValue<3>> &, Report &);
} // namespace StringBEM::App
