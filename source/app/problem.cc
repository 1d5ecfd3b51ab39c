#include "app/problem.h"

#include "app/expressions.h"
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
using Names = std::vector<std::string>;

/** x, y and perhaps z, after each of the prefixes. */
template <int dim>
Names axes(const Names &prefixes = {""})
{
  Names names;
  for (const std::string &prefix : prefixes)
    for (int d = 0; d < dim; ++d)
      names.push_back(prefix + "xyz"[d]);
  return names;
}

template <int dim>
std::vector<double> variables(const std::initializer_list<dealii::Tensor<1, dim>> vectors)
{
  std::vector<double> all;
  for (const dealii::Tensor<1, dim> &vector : vectors)
    for (int d = 0; d < dim; ++d)
      all.push_back(vector[d]);
  return all;
}

template <int dim>
dealii::Tensor<1, dim> to_vector(const double *const values)
{
  dealii::Tensor<1, dim> vector;
  for (int d = 0; d < dim; ++d)
    vector[d] = values[d];
  return vector;
}

template <int dim>
void add_surface_loads(const ParameterFile &file, const SectionPath &section, const Region &region,
                       Loads<dim> &loads)
{
  const Expressions pressure(file.get(section, "Pressure"), {"one value"}, axes<dim>({"", "n"}));
  const Expressions traction(file.get(section, "Traction"), axes<dim>(), axes<dim>({"", "n"}));
  if (pressure.vanish() && traction.vanish())
    return;
  const typename Loads<dim>::TractionField sum =
      [=](const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal)
  {
    const std::vector<double> at = variables<dim>({point, normal});
    return to_vector<dim>(traction(at).data()) - pressure(at)[0] * normal;
  };
  loads.add_traction(sum, region);
}

template <int dim>
void add_remote_stress(const ParameterFile &file, const Domain domain, Loads<dim> &loads)
{
  const Parameter parameter = file.get({"Loads"}, "Remote stress");
  const auto components = stress_components<dim>();
  Names names;
  for (const auto &[i, j] : components)
    names.push_back({"xyz"[i], "xyz"[j]});
  const bool has_zz = dim == 2 && Expressions::count(parameter) > components.size();
  if (has_zz)
    names.emplace_back("zz");
  const Expressions remote(parameter, names, axes<dim>());
  if (remote.vanish())
    return;
  if (domain == Domain::interior)
    parameter.refuse("a bounded body has none. Set Domain = exterior, or apply a traction.");
  loads.add_remote_stress(
      [=](const dealii::Point<dim> &point)
      {
        const std::vector<double> &values = remote(variables<dim>({point}));
        dealii::SymmetricTensor<2, dim> stress;
        for (std::size_t k = 0; k < components.size(); ++k)
          stress[components[k].first][components[k].second] = values[k];
        return stress;
      });
  if (!has_zz)
    return;
  if (file.get({"Material"}, "Plane model").text == "stress")
    parameter.refuse("plane stress has no stress along z. Remove the fourth value.");
  loads.add_remote_stress_zz([=](const dealii::Point<dim> &point)
                             { return remote(variables<dim>({point})).back(); });
}

template <int dim>
Loads<dim> read_loads(const ParameterFile &file, const SurfaceMesh<dim> &mesh, const Domain domain)
{
  Loads<dim> loads;
  add_remote_stress(file, domain, loads);
  add_surface_loads(file, {"Loads"}, Region(), loads);
  for (const auto &subsection : file.subsections("Loads"))
  {
    const auto ids =
        at_place(subsection.second, [&] { return material_ids(mesh, subsection.first); });
    add_surface_loads(file, {"Loads", subsection.first}, ids, loads);
  }
  return loads;
}

Material read_material(const ParameterFile &file)
{
  const Parameter young = file.get({"Material"}, "Young modulus");
  const Parameter poisson = file.get({"Material"}, "Poisson ratio");
  const PlaneModel model = file.get({"Material"}, "Plane model").text == "strain"
                               ? PlaneModel::strain
                               : PlaneModel::stress;
  return at_place(
      (young.number() > 0 ? poisson : young).place,
      [&] { return Material::from_young_poisson(young.number(), poisson.number(), model); });
}

AdaptiveSettings read_solver(const ParameterFile &file)
{
  const auto get = [&](const std::string &key)
  {
    return file.get({"Solver"}, key);
  };
  AdaptiveSettings settings;
  settings.target_error = get("Target error").number();
  settings.max_nodes = get("Maximum nodes").optional_number().value_or(settings.max_nodes);
  // The estimate sees what the tolerance costs, so a loose target needs no tight one.
  constexpr double default_tolerance = 1e-6, loosest_tolerance = 1e-4, share_of_target = 1e-2;
  settings.tolerance = get("Tolerance")
                           .optional_number()
                           .value_or(std::clamp(share_of_target * settings.target_error,
                                                default_tolerance, loosest_tolerance));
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

std::optional<FailureCriterion> read_criterion(const ParameterFile &file)
{
  const auto get = [&](const std::string &key)
  {
    return file.get({"Strength"}, key);
  };
  const Parameter criterion = get("Criterion");
  const std::map<std::string, Names> keys = {
      {"Mohr-Coulomb", {"Cohesion", "Friction angle", "Tensile strength"}},
      {"Hoek-Brown", {"Intact strength", "mi", "GSI", "Disturbance"}}};
  std::vector<double> values;
  for (const auto &[name, its_keys] : keys)
    for (const std::string &key : its_keys)
      if (name == criterion.text)
        values.push_back(key == "Tensile strength" ? get(key).optional_number().value_or(INFINITY)
                                                   : get(key).number());
      else if (get(key).changed)
        get(key).refuse("it belongs to " + name + ", but the Criterion is " + criterion.text + ".");
  if (values.empty())
    return {};
  return at_place(criterion.place,
                  [&]
                  {
                    return criterion.text == "Mohr-Coulomb"
                               ? FailureCriterion::mohr_coulomb(values[0], values[1], values[2])
                               : FailureCriterion::hoek_brown(values[0], values[1], values[2],
                                                              values[3]);
                  });
}

std::vector<double> numbers(const Parameter &parameter, const std::size_t n)
{
  std::vector<double> values;
  for (const std::string_view part : split(parameter.text, ';'))
    values.push_back(to_number(part).value_or(NAN));
  if (values.size() != n ||
      !std::all_of(values.begin(), values.end(), [](const double x) { return std::isfinite(x); }))
    parameter.refuse("expected " + std::to_string(n) + " numbers between semicolons, but found " +
                     quote(parameter.text) + ".");
  return values;
}

template <int dim>
SampleGrid<dim> read_grid(const ParameterFile &file, const SectionPath &section)
{
  SampleGrid<dim> grid;
  grid.origin += to_vector<dim>(numbers(file.get(section, "Origin"), dim).data());
  for (const char *const key : {"Edge 1", "Edge 2", "Edge 3"})
    if (const Parameter edge = file.get(section, key); edge.changed)
      grid.edges.push_back({to_vector<dim>(numbers(edge, dim).data())});
  const Parameter cells = file.get(section, "Cells");
  const std::vector<double> counts =
      numbers(cells, cells.optional_number() ? 1 : grid.edges.size());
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
} // namespace

template <int dim>
Problem<dim>::Problem(const ParameterFile &file, SurfaceMesh<dim> its_mesh)
    : mesh_path(file.get({"Geometry"}, "Mesh").path()), mesh(std::move(its_mesh)),
      domain(file.get({"Geometry"}, "Domain").text == "exterior" ? Domain::exterior
                                                                 : Domain::interior),
      material(read_material(file)), loads(read_loads(file, mesh, domain)),
      degree(file.get({"Solver"}, "Degree").optional_number()),
      refinements(file.get({"Geometry"}, "Refinements").number()),
      smoothing_angle(file.get({"Geometry"}, "Smoothing angle").number()),
      facets(file.get({"Geometry"}, "Facets").text == "kept" ? Facets::kept : Facets::remeshed),
      max_nodes(file.get({"Solver"}, "Maximum nodes").optional_number().value_or(2e7)),
      solver(read_solver(file))
{
  if (dim == 3 && degree > 12U)
    file.get({"Solver"}, "Degree").refuse("it must be at most 12 in 3D.");
  if (const Parameter table = file.get({"Output"}, "Points"); table.changed)
    points = read_points<dim>(table.path());

  for (const auto &subsection : file.subsections("Output"))
  {
    const std::string &place = subsection.second;
    const std::string name = at_place(place, [&] { return grid_file_name(subsection.first); });
    const SampleGrid<dim> grid = read_grid<dim>(file, {"Output", subsection.first});
    at_place(place, [&] { grid.points(); });
    if (!grids_by_file_name.emplace(name, grid).second)
      throw InputError(join({place, "another grid is also written to " + name + "."}, ": "));
  }

  vtu.subdivisions = file.get({"Output"}, "Subdivisions").optional_number();
  vtu.failure_criterion = read_criterion(file);
  if (constexpr std::size_t most_shown = 64; mesh.groups.size() <= most_shown)
    vtu.groups = group_fields(mesh);

  const LoadSum<dim> &sum = loads.implementation();
  if (dim == 2 && vtu.failure_criterion && material.plane_model() == PlaneModel::strain &&
      !sum.remote_stresses.empty() && sum.remote_stresses_zz.empty())
    warnings.emplace_back(
        "the strength factor takes the stress along z as nu (xx + yy), so untouched rock may seem "
        "to fail. Give the stress in situ along z as a fourth value of Remote stress.");
}

template struct Problem<2>;
template struct Problem<3>;
} // namespace StringBEM::App
