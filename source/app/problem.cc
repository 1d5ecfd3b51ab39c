#include "app/problem.h"

#include "app/coordinates.h"
#include "app/loads_input.h"
#include "app/mesh_input.h"
#include "app/solid_input.h"
#include "io/fields.h"
#include "io/text.h"

#include <stringbem/io/read_mesh.h>
#include <stringbem/io/read_points.h>

#include <algorithm>

namespace StringBEM::App
{
namespace
{
using namespace internal;

AdaptiveSettings read_solver(const ParameterFile &file)
{
  const auto get = [&](const std::string &key)
  {
    return file.get({"Solver"}, key);
  };
  AdaptiveSettings settings;
  settings.target_error = get("Target error").number();
  settings.max_nodes = get("Maximum nodes").optional_number().value_or(settings.max_nodes);
  settings.tolerance =
      get("Tolerance").optional_number().value_or(default_tolerance(settings.target_error));
  settings.kernel = get("Kernel").text == "loaded" ? Kernel::loaded : Kernel::balanced;
  if (const std::optional<double> length = get("String length").optional_number())
  {
    if (*length <= 0)
      get("String length").refuse("it must be positive, or auto.");
    settings.strings = Strings::normal(*length);
  }
  const Parameter formulation = get("Formulation");
  settings.formulation = formulation.text == "auto"     ? Formulation::automatic
                         : formulation.text == "direct" ? Formulation::direct
                                                        : Formulation::indirect;
  if (settings.formulation == Formulation::direct &&
      (get("Kernel").changed || get("String length").changed))
    formulation.refuse("the direct equation has its own kernel and strings. Remove Kernel and "
                       "String length, or choose indirect.");
  settings.method =
      get("Method").text == "iterative" ? SolverMethod::iterative : SolverMethod::factorised;
  settings.max_iterations = get("Maximum iterations").number();
  settings.summation = get("Summation").text == "auto"     ? SummationMethod::automatic
                       : get("Summation").text == "direct" ? SummationMethod::direct
                                                           : SummationMethod::fast_multipole;
  return settings;
}

template <int dim>
SampleGrid<dim> read_grid(const ParameterFile &file, const SectionPath &section)
{
  SampleGrid<dim> grid;
  grid.origin += to_vector<dim>(file.get(section, "Origin").numbers(dim).data());
  for (const char *const key : {"Edge 1", "Edge 2", "Edge 3"})
    if (const Parameter edge = file.get(section, key); edge.changed)
      grid.edges.push_back({to_vector<dim>(edge.numbers(dim).data())});
  const Parameter cells = file.get(section, "Cells");
  const std::vector<double> counts = cells.numbers(cells.optional_number() ? 1 : grid.edges.size());
  for (std::size_t k = 0; k < grid.edges.size(); ++k)
  {
    const double count = counts[k % counts.size()];
    if (count < 1 || count > max_grid_points || count != std::floor(count))
      cells.refuse("each must be a whole number from 1 to 2e7.");
    grid.edges[k].cells = count;
  }
  return grid;
}

/** The file of the subsection "Grid NAME". */
std::string grid_file_name(const std::string &subsection)
{
  if (split_words(subsection)[0] != "Grid")
    throw InputError("Output has no subsection " + quote(subsection) +
                     ". It may have 'Grid' and 'Grid NAME'.");
  std::string name = "grid" + subsection.substr(4);
  std::replace(name.begin(), name.end(), ' ', '_');
  if (name.find_first_of("/\\:") != std::string::npos || name.size() > 200)
    throw InputError("the name of a grid becomes that of a file, so keep it short and without "
                     "slashes and colons.");
  return name + ".vtu";
}

template <int dim>
Model<dim> read_model(const ParameterFile &file, SurfaceMesh<dim> mesh)
{
  const Domain domain = read_domain(file);
  const Ground<dim> ground = read_ground<dim>(file);
  const Solid<dim> solid = read_solid(file, mesh);
  Model<dim> model{std::move(mesh), domain, ground, solid};
  model.degree = file.get({"Solver"}, "Degree").optional_number();
  if (dim == 3 && model.degree > 12U)
    file.get({"Solver"}, "Degree").refuse("it must be at most 12 in 3D.");
  model.refinements = file.get({"Geometry"}, "Refinements").number();
  model.smoothing_angle = file.get({"Geometry"}, "Smoothing angle").number();
  model.facets = file.get({"Geometry"}, "Facets").text == "kept" ? Facets::kept : Facets::remeshed;
  model.max_nodes =
      file.get({"Solver"}, "Maximum nodes").optional_number().value_or(model.max_nodes);
  model.solver = read_solver(file);
  model.vtu.subdivisions = file.get({"Output"}, "Subdivisions").optional_number();
  read_strength(file, model.vtu);
  model.name_groups_in_results();
  return model;
}
} // namespace

template <int dim>
Problem<dim>::Problem(const ParameterFile &file, SurfaceMesh<dim> its_mesh)
    : Model<dim>(read_model(file, std::move(its_mesh))),
      loads(read_loads(file, this->mesh, this->domain))
{
  if (const Parameter table = file.get({"Output"}, "Points"); table.changed)
    points = read_points<dim>(table.path());
  if (const Parameter table = file.get({"Output"}, "Stations"); table.changed)
  {
    if (this->domain != Domain::ground)
      table.refuse("they need Domain = ground. Give other places as Points.");
    stations = read_points<dim - 1>(table.path());
  }
  if (const auto &topography = this->ground.topography)
    for (const std::string &warning : topography->warnings())
      warnings.push_back(
          join({file.get({"Geometry"}, "Topography").path().string(), warning}, ": "));

  for (const auto &subsection : file.subsections("Output"))
  {
    const std::string &place = subsection.second;
    const std::string name = at_place(place, [&] { return grid_file_name(subsection.first); });
    const SampleGrid<dim> grid = read_grid<dim>(file, {"Output", subsection.first});
    at_place(place, [&] { grid.points(); });
    if (!grids_by_file_name.emplace(name, grid).second)
      throw InputError(join({place, "another grid is also written to " + name + "."}, ": "));
  }
  for (std::string &doubt : this->doubts_about(loads))
    warnings.push_back(std::move(doubt));
}

template struct Problem<2>;
template struct Problem<3>;
} // namespace StringBEM::App
