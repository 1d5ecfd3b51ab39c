#include "app/solid_input.h"

#include "app/coordinates.h"
#include "app/expressions.h"
#include "io/text.h"
#include "mesh/zones.h"

#include <stringbem/io/read_mesh.h>

namespace StringBEM::App
{
namespace
{
using namespace internal;

Material read_material(const ParameterFile &file, const SectionPath &section)
{
  const auto get = [&](const std::string &key)
  {
    return file.get_or_inherit(section, key);
  };
  const Parameter young = get("Young modulus"), poisson = get("Poisson ratio"),
                  density = get("Density");
  const PlaneModel model = file.get({"Material"}, "Plane model").text == "strain"
                               ? PlaneModel::strain
                               : PlaneModel::stress;
  const Material elastic =
      at_place((young.number() > 0 ? poisson : young).place, [&]
               { return Material::from_young_poisson(young.number(), poisson.number(), model); });
  return at_place(density.place, [&] { return elastic.with_density(density.number()); })
      .with_thermal_expansion(get("Thermal expansion").number());
}

template <int dim>
Support<dim> read_displacement(Parameter parameter)
{
  const std::vector<std::string_view> parts = split(parameter.text, ';');
  const std::size_t count = Expressions::count(parameter);
  std::vector<std::string> values(dim, "0");
  std::set<unsigned int> given;
  // A lone 0 is a clamp.
  if (count != dim && to_number(parameter.text) != 0.)
    parameter.refuse("expected " + join(axes<dim>(), "; ") +
                     ", each an expression or free, but found " + quote(parameter.text) + ".");
  for (unsigned int d = 0; d < dim; ++d)
    if (const std::string_view part = parts[d % count]; lower_case(part) != "free")
    {
      values[d] = part;
      given.insert(d);
    }
  if (given.empty())
    parameter.refuse("all its components are free, so it holds nothing.");
  parameter.text = join(values, ";");
  const Expressions field(parameter, axes<dim>(), axes<dim>({"", "n"}));
  return Support<dim>::displacement(
      [=](const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal) {
        return to_vector<dim>(field(variables<dim>({point, normal})).data());
      },
      given);
}

template <int dim>
std::vector<Support<dim>> read_supports(const ParameterFile &file, const SectionPath &section)
{
  std::vector<Support<dim>> supports;
  if (const Parameter displacement = file.get(section, "Displacement"); displacement.changed)
    supports.push_back(read_displacement<dim>(displacement));
  if (const Parameter normal = file.get(section, "Normal displacement"); normal.changed)
    supports.push_back(Support<dim>::roller(
        [field = Expressions(normal, {"one value"}, axes<dim>({"", "n"}))](
            const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &direction) {
          return field(variables<dim>({point, direction}))[0];
        }));
  if (const Parameter spring = file.get(section, "Spring"); spring.changed)
  {
    const std::vector<double> stiffness = spring.numbers(2);
    supports.push_back(
        at_place(spring.place, [&] { return Support<dim>::spring(stiffness[0], stiffness[1]); }));
  }
  return supports;
}

std::optional<FailureCriterion> read_criterion(const ParameterFile &file,
                                               const SectionPath &section)
{
  const auto get = [&](const std::string &key)
  {
    return file.get_or_inherit(section, key);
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
      else if (file.get(section, key).changed)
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
} // namespace

template <int dim>
Solid<dim> read_solid(const ParameterFile &file, const SurfaceMesh<dim> &mesh)
{
  Solid<dim> solid(read_material(file, {"Material"}));
  for (const auto &subsection : file.subsections("Material"))
  {
    const SectionPath section = {"Material", subsection.first};
    at_place(subsection.second, [&] { cells_around({subsection.first}, mesh); });
    const Parameter initial = file.get(section, "Initial stress");
    if (initial.changed && file.get({"Loads"}, "Reference state").text != "in situ")
      initial.refuse("it needs the Reference state in situ. From the unstressed one, all materials "
                     "take the remote stress together.");
    solid.fill(subsection.first, read_material(file, section),
               initial.changed ? InitialStress::none : InitialStress::remote);
  }
  for (const auto &subsection : file.subsections("Supports"))
  {
    const auto ids =
        at_place(subsection.second, [&] { return material_ids(mesh, subsection.first); });
    const std::vector<Support<dim>> supports =
        read_supports<dim>(file, {"Supports", subsection.first});
    if (supports.empty())
      throw InputError(subsection.second +
                       ": the support needs a Displacement, a Normal displacement or a Spring.");
    for (const Support<dim> &support : supports)
      solid.hold(subsection.first, ids, support);
  }
  return solid;
}

void read_strength(const ParameterFile &file, VtuSettings &settings)
{
  settings.failure_criterion = read_criterion(file, {"Strength"});
  for (const auto &[name, place] : file.subsections("Strength"))
  {
    if (file.subsections("Material").count(name) == 0)
      throw InputError(
          join({place, "the subsection Material has no material " + quote(name) + "."}, ": "));
    settings.zone_criteria[name] = read_criterion(file, {"Strength", name});
  }
}

template Solid<2> read_solid(const ParameterFile &, const SurfaceMesh<2> &);
template Solid<3> read_solid(const ParameterFile &, const SurfaceMesh<3> &);
} // namespace StringBEM::App
