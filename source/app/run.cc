#include "app/run.h"

#include "app/mesh_input.h"
#include "app/results.h"
#include "base/convert.h"
#include "base/format.h"
#include "base/parallel.h"
#include "fields/facet_warnings.h"

namespace StringBEM::App
{
namespace
{
using namespace internal;

/** An estimated error above this gets a warning. */
constexpr double large_error = 1e-2;

/** An imbalance below this is not worth a line. */
constexpr double rounding_error = 1e-12;

template <int dim>
Surface<dim> discretize(const Problem<dim> &problem, const Ranks &ranks, Report &report)
{
  const Surface<dim> surface = problem.discretize(ranks.communicator());
  for (const std::string &repair : surface.repairs())
    report.line("Repaired", repair);
  Surface<dim> graded = problem.graded(surface, problem.loads);
  if (graded.n_patches() > surface.n_patches())
    report.line("Graded", "toward the lines where a support, a material or a load ends");
  return graded;
}

template <int dim>
void report_size(const Surface<dim> &surface, const Ranks &ranks, Report &report)
{
  report.line("Discretisation",
              counted(surface.n_patches(), "patch") + " of degree " +
                  std::to_string(surface.degree()) + ", " + counted(surface.n_nodes(), "node") +
                  ", on " + (ranks.size() > 1 ? counted(ranks.size(), "rank") + " of " : "") +
                  counted(n_threads(), "thread"));
}

template <int dim>
AdaptiveResult<dim> compute(const Problem<dim> &problem, const Surface<dim> &surface,
                            Report &report)
{
  if (problem.solver.target_error == 0)
    return {
        TractionSolver<dim>(surface, problem.solid, problem.solver).solve(problem.loads), {}, 1};
  AdaptiveResult<dim> result =
      solve_adaptively(surface, problem.solid, problem.loads, problem.solver);
  const Surface<dim> &refined = result.solution.surface();
  report.line("Adapted", counted(refined.n_patches(), "patch") + " of degree " +
                             std::to_string(refined.degree()) + ", " +
                             counted(refined.n_nodes(), "node") + ", in " +
                             counted(result.solves, "solve"));
  return result;
}

template <int dim>
void report_quality(const Solution<dim> &solution, Report &report)
{
  const SolveStatistics &statistics = solution.statistics();
  report.line("Solved", name_of(statistics.formulation) + " equation, " +
                            counted(statistics.iterations, "iteration") + ", residual " +
                            format(statistics.residual, 2) + ", after " +
                            format(report.seconds(), 3) + " s");
  if (statistics.removed_imbalance > rounding_error)
    report.line("Imbalance", format(statistics.removed_imbalance, 2) +
                                 " of the load was out of equilibrium, and was removed");
  for (const auto &[name, reaction] : solution.reactions())
    report.line("Reaction", name + ": force " + format(to_vec(reaction.force), 6) + ", moment " +
                                (dim == 2 ? format(reaction.moment[2], 6)
                                          : format(to_vec(reaction.moment), 6)) +
                                " about the origin");
  if (statistics.reaction_mismatch > 0)
    report.line("Equilibrium",
                "the reactions miss the loads by " + format(statistics.reaction_mismatch, 2));
  const double error = solution.estimated_error();
  report.line("Estimated error", format(error, 2) + ", relative, for the meshed shape");
  if (!(error <= large_error))
    report.warning("the estimated error of " + format(100 * error, 3) +
                   "% is large. A Target error, or a higher Degree or Refinements, lowers it.");
  for (const std::string &warning : solution.warnings())
    report.warning(warning);
}

/** Writes the places of a fault if that is possible, and says so. */
std::string show(const GeometryError &error, const OutputDirectory &directory)
{
  const std::string name = "mesh_faults.vtu";
  if (error.places().empty())
    return "";
  try
  {
    directory.check({name});
    write_vtu(error.places(), directory / name);
    return " " + (directory / name).string() + " shows where.";
  }
  catch (const Error &failure)
  {
    return std::string(" No picture of it: ") + failure.what();
  }
}

template <int dim>
Outcome solve(const ParameterFile &file, SurfaceMesh<dim> &mesh, OutputDirectory &directory,
              const Ranks &ranks, Report &report)
{
  std::unique_ptr<Problem<dim>> read;
  ranks.together(
      [&]
      {
        add_groups(file, mesh);
        directory.protect(mesh.included_files);
        read = std::make_unique<Problem<dim>>(file, std::move(mesh));
        if (ranks.rank() == 0)
          directory.check(result_names(*read, ranks));
      });
  Problem<dim> &problem = *read;
  problem.solver.progress = problem.vtu.progress = report.progress();
  report_mesh(file, problem.mesh, report);
  for (const std::string &warning : problem.warnings)
    report.warning(warning);

  const Surface<dim> surface = discretize(problem, ranks, report);
  report_size(surface, ranks, report);
  const AdaptiveResult<dim> result = compute(problem, surface, report);
  report_quality(result.solution, report);
  if (!result.target_met())
    report.warning(result.shortfall + " The best result is written.");
  const bool is_trusted = result.target_met() && !is_too_thin(result.solution.implementation());
  write_results(problem, result.solution,
                {{"converged", is_trusted},
                 {"target_error", problem.solver.target_error},
                 {"solves", result.solves},
                 {"repairs", Json::array(surface.repairs())}},
                directory, report);
  return is_trusted ? Outcome::converged : Outcome::target_missed;
}
} // namespace

Outcome run(const std::filesystem::path &parameter_file, const Ranks &ranks, Report &report)
{
  std::unique_ptr<const ParameterFile> file;
  ranks.together([&] { file = std::make_unique<const ParameterFile>(parameter_file); });

  const std::filesystem::path mesh_path = geometry_path(*file);
  std::vector<std::filesystem::path> inputs = file->files();
  inputs.insert(inputs.end(),
                {mesh_path, file->get({"Geometry"}, "Topography").path(),
                 file->get({"Output"}, "Points").path(), file->get({"Output"}, "Stations").path()});
  OutputDirectory directory(file->get({"Output"}, "Directory").path(), inputs, ranks);
  try
  {
    AnySurfaceMesh mesh;
    ranks.together([&] { mesh = read_cells(*file); });
    return std::visit([&](auto &cells) { return solve(*file, cells, directory, ranks, report); },
                      mesh);
  }
  catch (const GeometryError &error)
  {
    // The reader names the file itself, and the solver cannot.
    const std::string message = error.what();
    const std::string prefix = mesh_path.string() + ": ";
    throw InputError((message.rfind(prefix, 0) == 0 ? "" : prefix) + message +
                     (ranks.rank() == 0 ? show(error, directory) : ""));
  }
}
} // namespace StringBEM::App
