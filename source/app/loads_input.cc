#include "app/loads_input.h"

#include "app/coordinates.h"
#include "app/expressions.h"
#include "io/fields.h"
#include "io/text.h"

#include <stringbem/io/read_mesh.h>

namespace StringBEM::App
{
namespace
{
using namespace internal;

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
        const std::vector<double> values = remote(variables<dim>({point}));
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

/** A load that acts through a property of the materials would otherwise be lost in silence. */
void require_property(const ParameterFile &file, const Parameter &load, const std::string &key)
{
  bool is_set = file.get({"Material"}, key).number() != 0;
  for (const auto &subsection : file.subsections("Material"))
    is_set = is_set || file.get_or_inherit({"Material", subsection.first}, key).number() != 0;
  if (!is_set)
    load.refuse("it acts through the " + key + " of the Material, which is not set.");
}

template <int dim>
void add_body_loads(const ParameterFile &file, Loads<dim> &loads)
{
  if (const Parameter gravity = file.get({"Loads"}, "Gravity"); gravity.changed)
  {
    const dealii::Tensor<1, dim> acceleration = to_vector<dim>(gravity.numbers(dim).data());
    if (acceleration.norm() > 0)
      require_property(file, gravity, "Density");
    loads.add_gravity(acceleration);
  }
  const Parameter heat = file.get({"Loads"}, "Temperature change");
  const Expressions change(heat, {"one value"}, axes<dim>());
  if (change.vanish())
    return;
  require_property(file, heat, "Thermal expansion");
  loads.add_temperature_change([=](const dealii::Point<dim> &point)
                               { return change(variables<dim>({point}))[0]; });
}
} // namespace

template <int dim>
Loads<dim> read_loads(const ParameterFile &file, const SurfaceMesh<dim> &mesh, const Domain domain)
{
  Loads<dim> loads;
  add_remote_stress(file, domain, loads);
  if (file.get({"Loads"}, "Reference state").text == "in situ")
    loads.set_reference_state(ReferenceState::in_situ);
  add_body_loads(file, loads);
  add_surface_loads(file, {"Loads"}, Region(), loads);
  for (const auto &subsection : file.subsections("Loads"))
  {
    const SectionPath section = {"Loads", subsection.first};
    const auto ids =
        at_place(subsection.second, [&] { return material_ids(mesh, subsection.first); });
    add_surface_loads(file, section, ids, loads);
    if (const Parameter force = file.get(section, "Force"); force.changed)
      loads.add_force(to_vector<dim>(force.numbers(dim).data()), ids);
  }
  return loads;
}

template Loads<2> read_loads(const ParameterFile &, const SurfaceMesh<2> &, Domain);
template Loads<3> read_loads(const ParameterFile &, const SurfaceMesh<3> &, Domain);
} // namespace StringBEM::App
