#include "app/results.h"

#include "app/outside_points.h"
#include "base/convert.h"
#include "base/format.h"
#include "base/parallel.h"
#include "io/fields.h"
#include "io/whole_file.h"

#include <stringbem/kernels/stress_measures.h>

#include <algorithm>

namespace StringBEM::App
{
namespace
{
using namespace internal;

template <int dim>
std::vector<double> listed(const dealii::SymmetricTensor<2, dim> &stress)
{
  std::vector<double> values;
  for (const auto &[i, j] : stress_components<dim>())
    values.push_back(stress[i][j]);
  return values;
}

template <typename Numbers>
void append_cells(const Numbers &numbers, std::string &text)
{
  for (const double number : numbers)
    text += exact_text(number) + ",";
}

template <int dim>
std::string points_table(const Problem<dim> &problem, const Solution<dim> &solution,
                         const std::vector<FieldValue<dim>> &values)
{
  const ZoneStrengths strengths(problem.vtu, solution.surface().zone_names());
  const bool has_factor = has_strength(problem.vtu),
             has_zones = !solution.surface().zone_names().empty();
  std::string text = dim == 2 ? "x,y,ux,uy,sxx,syy,sxy" : "x,y,z,ux,uy,uz,sxx,syy,szz,sxy,syz,sxz";
  const LoadSum<dim> &loads = problem.loads.implementation();
  const bool has_zz =
      dim == 2 && loads.remote_stresses_zz.size() + loads.temperature_changes.size() > 0;
  text.append(has_factor ? ",strength_factor" : "")
      .append(has_zz ? ",szz" : "")
      .append(has_zones ? ",zone\n" : "\n");
  const auto append = [&](const auto &numbers)
  {
    append_cells(numbers, text);
  };
  for (std::size_t k = 0; k < values.size(); ++k)
  {
    append(to_vec(problem.points[k]));
    append(to_vec(values[k].displacement));
    append(listed(values[k].stress));
    const auto stress = solution.full_stress(values[k].stress, problem.points[k], values[k].zone);
    if (has_factor)
      append(std::array{strengths.factor(principal_stresses(stress), values[k].zone)});
    if (has_zz)
      append(std::array{stress[2][2]});
    if (has_zones)
      append(std::array{values[k].in_material ? double(values[k].zone) : NAN});
    text.back() = '\n';
  }
  return text;
}

template <int dim>
std::string stations_table(const std::vector<GroundValue<dim>> &values)
{
  std::string text = dim == 2 ? "x,y,ux,uy,tilt_x\n" : "x,y,z,ux,uy,uz,tilt_x,tilt_y\n";
  for (const GroundValue<dim> &value : values)
  {
    append_cells(to_vec(value.position), text);
    append_cells(to_vec(value.displacement), text);
    append_cells(to_vec(value.tilt), text);
    text.back() = '\n';
  }
  return text;
}

template <int dim>
Json peak_summary(const PeakStress<dim> &peak)
{
  const auto members_of = [](const auto &value) -> Json::Members
  {
    return {{"von_mises", value.von_mises},
            {"position", Json::array(to_vec(value.position))},
            {"stress", Json::array(listed(value.stress))},
            {"estimated_error", value.estimated_error}};
  };
  Json::Members members = members_of(peak);
  members.emplace_back("unbounded", bool(std::isinf(peak.von_mises)));
  if (peak.away)
  {
    Json::Members away = members_of(*peak.away);
    away.emplace_back("distance", peak.away->distance);
    members.emplace_back("away", Json::object(away));
  }
  return Json::object(members);
}

template <int dim>
Json reactions_summary(const Solution<dim> &solution)
{
  Json::Members members;
  for (const auto &[name, reaction] : solution.reactions())
    members.emplace_back(
        name, Json::object({{"force", Json::array(to_vec(reaction.force))},
                            {"moment", dim == 2 ? Json(reaction.moment[2])
                                                : Json::array(to_vec(reaction.moment))}}));
  return Json::object(members);
}

template <int dim>
Json::Members summary(const Problem<dim> &problem, const Solution<dim> &solution,
                      const PeakStress<dim> &peak)
{
  std::vector<Json> groups;
  for (const auto &group : problem.mesh.groups)
    groups.push_back(Json::object({{"number", group.number},
                                   {"name", group.name},
                                   {"material_ids", Json::array(group.material_ids)}}));
  const Surface<dim> &surface = solution.surface();
  return {
      {"version", std::string(STRINGBEM_VERSION)},
      {"dimension", dim},
      {"patches", surface.n_patches()},
      {"degree", surface.degree()},
      {"nodes", surface.n_nodes()},
      {"formulation", name_of(solution.statistics().formulation)},
      {"iterations", solution.statistics().iterations},
      {"residual", solution.statistics().residual},
      {"estimated_error", solution.estimated_error()},
      {"removed_imbalance", solution.statistics().removed_imbalance},
      {"peak_stress", peak_summary(peak)},
      {"reactions", reactions_summary(solution)},
      {"reaction_mismatch", solution.statistics().reaction_mismatch},
      {"zones", Json::array(surface.zone_names())},
      {"groups", Json::array(groups)},
      {"domain", name_of(problem.domain)},
      {"unit", problem.mesh.unit},
      {"remote_stress", Json::array(listed(central_remote_stress(problem.mesh, problem.loads)))},
      {"gravity", Json::array(to_vec(problem.loads.implementation().gravity))}};
}

/** A place on the surface, to a millionth of the model's size. */
template <int dim>
std::string rounded_place(const dealii::Point<dim> &point, const SurfaceMesh<dim> &mesh)
{
  double size = mesh.cells.empty() ? point.norm() : 0;
  for (const auto &cell : mesh.cells)
    for (int d = 0; d < dim; ++d)
      size = std::max(size, std::abs(mesh.points[cell.points[0]][d] - point[d]));
  const double step = std::pow(10., std::ceil(std::log10(size)) - 6);
  std::array<double, dim> place = to_vec(point);
  for (double &x : place)
    x = size > 0 ? step * std::round(x / step) : x;
  return format(place, 13);
}

/** The text as one word of a shell's command. */
std::string shell_word(const std::string &text)
{
  const auto is_plain = [](const unsigned char c)
  {
    return std::isalnum(c) != 0 || std::string_view("/._-").find(c) != std::string_view::npos;
  };
  if (std::all_of(text.begin(), text.end(), is_plain))
    return text;
  std::string word = "'";
  for (const char c : text)
    word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

template <int dim>
void report_peak(const Problem<dim> &problem, const PeakStress<dim> &peak, Report &report)
{
  const std::string place = rounded_place(peak.position, problem.mesh);
  const auto describe = [&](const auto &value)
  {
    return format(value.von_mises, 6) + " (von Mises) at " +
           rounded_place(value.position, problem.mesh) + ", with an estimated error of " +
           format(value.estimated_error, 2);
  };
  if (!std::isinf(peak.von_mises))
    return report.line("Peak stress", describe(peak));
  if (peak.away)
    report.line("Largest stress", describe(*peak.away) + ", of those " +
                                      format(peak.away->distance, 2) + " or more from singular " +
                                      (dim == 2 ? "points" : "lines"));
  report.line("Peak stress",
              "unbounded at " + place + ", where a re-entrant " +
                  (dim == 2 ? "corner" : "edge, a tip") +
                  " or the end of a support, a material or a load makes it singular");
}
} // namespace

template <int dim>
std::vector<std::string> result_names(const Problem<dim> &problem, const Ranks &ranks)
{
  std::vector<std::string> names;
  for (unsigned int rank = 0; ranks.size() > 1 && rank < ranks.size(); ++rank)
    names.push_back("surface_" + std::to_string(rank) + ".vtu");
  names.emplace_back(ranks.size() > 1 ? "surface.pvtu" : "surface.vtu");
  for (const auto &grid : problem.grids_by_file_name)
    names.push_back(grid.first);
  if (!problem.points.empty())
    names.emplace_back("points.csv");
  if (!problem.stations.empty())
    names.emplace_back("stations.csv");
  names.emplace_back("summary.json");
  return names;
}

template <int dim>
void write_results(const Problem<dim> &problem, const Solution<dim> &solution,
                   const Json::Members &more, OutputDirectory &directory, Report &report)
{
  const Ranks ranks(solution.surface().communicator());
  const PeakStress<dim> peak = solution.peak_stress();
  if (peak.stress.norm() == 0)
    report.warning("there is no load, so all results are zero.");
  Json::Members members = summary(problem, solution, peak);
  members.insert(members.end(), more.begin(), more.end());

  std::vector<FieldValue<dim>> values;
  if (!problem.points.empty())
  {
    values = evaluate_together(solution, problem.points, problem.vtu.progress, "points.csv");
    const Json::Members outside =
        report_outside_points(solution.surface(), problem.points, values, report);
    members.insert(members.end(), outside.begin(), outside.end());
  }
  for (const auto &[name, grid] : problem.grids_by_file_name)
  {
    const std::size_t outside = write_vtu(solution, grid, directory.staging() / name, problem.vtu);
    report.line("Grid", name + ": " + counted(grid.points().size(), "point") + ", of which " +
                            std::to_string(outside) + " outside the material");
  }
  const std::filesystem::path &staging = directory.staging();
  write_vtu(solution, staging / "surface.vtu", problem.vtu);

  const std::vector<std::string> names = result_names(problem, ranks);
  members.insert(members.end(), {{"warnings", Json::array(report.warnings())},
                                 {"files", Json::array(names)},
                                 {"ranks", ranks.size()},
                                 {"threads", n_threads()},
                                 {"seconds", report.seconds()}});
  ranks.together(
      [&]
      {
        if (ranks.rank() != 0)
          return;
        if (!values.empty())
          WholeFile(staging / "points.csv", points_table(problem, solution, values)).commit();
        if (!problem.stations.empty())
          WholeFile(staging / "stations.csv", stations_table(solution.on_ground(problem.stations)))
              .commit();
        WholeFile(staging / "summary.json", Json::document(members)).commit();
      });
  directory.commit(names);

  const auto first_listed = names.begin() + (ranks.size() > 1 ? ranks.size() : 0);
  report.line("Results", join({first_listed, names.end()}) + " in " + (directory / "").string() +
                             " after " + format(report.seconds(), 3) + " s");
  report.line("Pictures", "python3 -m stringbem plot " + shell_word((directory / "").string()));
  report_peak(problem, peak, report);
}

template std::vector<std::string> result_names(const Problem<2> &, const Ranks &);
template std::vector<std::string> result_names(const Problem<3> &, const Ranks &);
template void write_results(const Problem<2> &, const Solution<2> &, const Json::Members &,
                            OutputDirectory &, Report &);
template void write_results(const Problem<3> &, const Solution<3> &, const Json::Members &,
                            OutputDirectory &, Report &);
} // namespace StringBEM::App
