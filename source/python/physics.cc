// Loads, supports and materials.

#include "app/coordinates.h"
#include "io/fields.h"
#include "python/bindings.h"
#include "python/callbacks.h"

#include <stringbem/solver/solid.h>

namespace StringBEM::Python
{
namespace
{
using App::axes;
using App::to_vector;
using App::variables;

/** The material ids of some groups, or nothing for all free faces. */
using Ids = std::optional<std::set<unsigned int>>;

Region region_of(const Ids &ids)
{
  return ids ? Region(*ids) : Region();
}

template <int dim>
typename Loads<dim>::PressureField scalar_on_surface(const FieldSource &source,
                                                     const std::string &name)
{
  return [field = make_field(source, name, {"one value"}, axes<dim>({"", "n"}))](
             const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal)
  {
    return field(variables<dim>({point, normal}))[0];
  };
}

template <int dim>
typename Loads<dim>::TractionField vector_on_surface(const FieldSource &source,
                                                     const std::string &name)
{
  return [field = make_field(source, name, axes<dim>(), axes<dim>({"", "n"}))](
             const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal)
  {
    return to_vector<dim>(field(variables<dim>({point, normal})).data());
  };
}

template <int dim>
std::function<double(const dealii::Point<dim> &)> scalar_in_space(const FieldSource &source,
                                                                  const std::string &name)
{
  return [field =
              make_field(source, name, {"one value"}, axes<dim>())](const dealii::Point<dim> &point)
  {
    return field(variables<dim>({point}))[0];
  };
}

template <int dim>
typename Loads<dim>::StressField stress_in_space(const FieldSource &source)
{
  const auto components = internal::stress_components<dim>();
  App::Names names;
  for (const auto &[i, j] : components)
    names.push_back({"xyz"[i], "xyz"[j]});
  return [components, field = make_field(source, "RemoteStress", names, axes<dim>())](
             const dealii::Point<dim> &point)
  {
    const std::vector<double> values = field(variables<dim>({point}));
    dealii::SymmetricTensor<2, dim> stress;
    for (std::size_t k = 0; k < components.size(); ++k)
      stress[components[k].first][components[k].second] = values[k];
    return stress;
  };
}
} // namespace

template <int dim>
void bind_physics(py::module_ &module)
{
  using Sum = Loads<dim>;
  using Vector = std::array<double, dim>;
  py::class_<Sum>(module, "Loads")
      .def(py::init())
      .def("add_pressure", [](Sum &loads, const FieldSource &source, const Ids &ids)
           { loads.add_pressure(scalar_on_surface<dim>(source, "Pressure"), region_of(ids)); })
      .def("add_traction", [](Sum &loads, const FieldSource &source, const Ids &ids)
           { loads.add_traction(vector_on_surface<dim>(source, "Traction"), region_of(ids)); })
      .def("add_force", [](Sum &loads, const Vector &force, const Ids &ids)
           { loads.add_force(to_vector<dim>(force.data()), region_of(ids)); })
      .def("add_gravity", [](Sum &loads, const Vector &acceleration)
           { loads.add_gravity(to_vector<dim>(acceleration.data())); })
      .def("add_temperature_change", [](Sum &loads, const FieldSource &source)
           { loads.add_temperature_change(scalar_in_space<dim>(source, "TemperatureChange")); })
      .def("add_remote_stress", [](Sum &loads, const FieldSource &source)
           { loads.add_remote_stress(stress_in_space<dim>(source)); })
      .def("add_remote_stress_zz", [](Sum &loads, const FieldSource &source)
           { loads.add_remote_stress_zz(scalar_in_space<dim>(source, "RemoteStress")); })
      .def("start_in_situ", [](Sum &loads) { loads.set_reference_state(ReferenceState::in_situ); })
      .def("gravity",
           [](const Sum &loads) { return variables<dim>({loads.implementation().gravity}); });

  py::class_<Support<dim>>(module, "Support")
      .def_static("displacement",
                  [](const FieldSource &source, const std::set<unsigned int> &held) {
                    return Support<dim>::displacement(
                        vector_on_surface<dim>(source, "Displacement"), held);
                  })
      .def_static("roller", [](const FieldSource &source)
                  { return Support<dim>::roller(scalar_on_surface<dim>(source, "Roller")); })
      .def_static("spring", &Support<dim>::spring);
}

template void bind_physics<2>(py::module_ &);
template void bind_physics<3>(py::module_ &);
} // namespace StringBEM::Python
