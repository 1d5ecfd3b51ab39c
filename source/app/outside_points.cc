#include "app/outside_points.h"

namespace StringBEM::App
{
template <int dim>
Json::Members report_outside_points(const std::vector<FieldValue<dim>> &values, Report &report)
{
  constexpr std::size_t most_listed = 10;
  std::vector<Json> rows;
  std::vector<std::string> listed;
  for (std::size_t k = 0; k < values.size(); ++k)
    if (!values[k].in_material)
    {
      rows.push_back(Json::object({{"row", k + 1}}));
      if (listed.size() < most_listed)
        listed.push_back("row " + std::to_string(k + 1));
    }
  report.line("Points", std::to_string(values.size()) + ", of which " +
                            std::to_string(rows.size()) + " outside the material" +
                            (rows.empty() ? "" : " (nan)"));
  if (!rows.empty())
    report.line("Outside", internal::join(listed) +
                               (rows.size() > listed.size() ? ", and more in summary.json" : ""));
  return {{"points_outside", rows.size()}, {"rows_outside", Json::array(rows)}};
}

template Json::Members report_outside_points(const std::vector<FieldValue<2>> &, Report &);
template Json::Members report_outside_points(const std::vector<FieldValue<3>> &, Report &);
} // namespace StringBEM::App
