#include "app/model.h"
#include "base/parallel.h"
#include "python/bindings.h"

#include <deal.II/base/multithread_info.h>

namespace StringBEM::Python
{
namespace
{
/** Raises the exception of this name in stringbem.errors. */
template <typename... More>
void raise_error(const char *const name, const Error &error, const More &...more)
{
  const py::object type = py::module_::import("stringbem.errors").attr(name);
  // The name of a file need not be UTF-8.
  const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
  PyErr_SetObject(type.ptr(), type(message, more...).ptr());
}

// pybind11 fixes the signature.
void translate(std::exception_ptr failure) // NOLINT(performance-unnecessary-value-param)
{
  try
  {
    if (failure)
      std::rethrow_exception(failure);
  }
  catch (const GeometryError &error)
  {
    raise_error("GeometryError", error, error.places());
  }
  catch (const SizeError &error)
  {
    raise_error("SizeError", error);
  }
  catch (const InputError &error)
  {
    raise_error("InputError", error);
  }
  catch (const ConvergenceError &error)
  {
    raise_error("ConvergenceError", error);
  }
  catch (const Error &error)
  {
    raise_error("Error", error);
  }
}

void bind_choices(py::module_ &module)
{
  py::enum_<Domain>(module, "Domain")
      .value("exterior", Domain::exterior)
      .value("interior", Domain::interior)
      .value("ground", Domain::ground);
  py::enum_<Facets>(module, "Facets")
      .value("remeshed", Facets::remeshed)
      .value("kept", Facets::kept);
  py::enum_<Formulation>(module, "Formulation")
      .value("auto", Formulation::automatic)
      .value("direct", Formulation::direct)
      .value("indirect", Formulation::indirect);
  py::enum_<Kernel>(module, "Kernel")
      .value("loaded", Kernel::loaded)
      .value("balanced", Kernel::balanced);
  py::enum_<SolverMethod>(module, "Method")
      .value("iterative", SolverMethod::iterative)
      .value("factorised", SolverMethod::factorised);
  py::enum_<SummationMethod>(module, "Summation")
      .value("auto", SummationMethod::automatic)
      .value("direct", SummationMethod::direct)
      .value("fast_multipole", SummationMethod::fast_multipole);
  py::enum_<PlaneModel>(module, "PlaneModel")
      .value("strain", PlaneModel::strain)
      .value("stress", PlaneModel::stress);
  py::enum_<InitialStress>(module, "InitialStress")
      .value("remote", InitialStress::remote)
      .value("none", InitialStress::none);
}

void bind_values(py::module_ &module)
{
  py::class_<Table>(module, "Table", py::buffer_protocol())
      .def_buffer(
          [](Table &table)
          {
            return py::buffer_info(table.values.data(),
                                   {table.values.size() / table.n_columns, table.n_columns},
                                   {sizeof(double) * table.n_columns, sizeof(double)});
          });
  py::class_<Material>(module, "Material")
      .def(py::init(
          [](const double young, const double poisson, const PlaneModel model, const double density,
             const double expansion)
          {
            return Material::from_young_poisson(young, poisson, model)
                .with_density(density)
                .with_thermal_expansion(expansion);
          }));
  py::class_<FailureCriterion>(module, "Criterion")
      .def_static("mohr_coulomb", &FailureCriterion::mohr_coulomb)
      .def_static("hoek_brown", &FailureCriterion::hoek_brown);
  py::class_<AdaptiveSettings>(module, "Settings")
      .def(py::init())
      .def_readwrite("tolerance", &AdaptiveSettings::tolerance)
      .def_readwrite("target_error", &AdaptiveSettings::target_error)
      .def_readwrite("max_nodes", &AdaptiveSettings::max_nodes)
      .def_readwrite("max_iterations", &AdaptiveSettings::max_iterations)
      .def_readwrite("formulation", &AdaptiveSettings::formulation)
      .def_readwrite("kernel", &AdaptiveSettings::kernel)
      .def_readwrite("method", &AdaptiveSettings::method)
      .def_readwrite("summation", &AdaptiveSettings::summation)
      .def("set_string_length", [](AdaptiveSettings &settings, const double length)
           { settings.strings = Strings::normal(length); });
}

template <int dim>
void bind_dimension(py::module_ module)
{
  bind_geometry<dim>(module);
  bind_physics<dim>(module);
  bind_solution<dim>(module);
  bind_model<dim>(module);
}
} // namespace

PYBIND11_MODULE(_core, module)
{
  module.attr("version") = STRINGBEM_VERSION;
  module.attr("ground_id") = ground_id;
  py::register_local_exception_translator(translate);
  bind_choices(module);
  bind_values(module);
  bind_dimension<2>(module.def_submodule("plane"));
  bind_dimension<3>(module.def_submodule("space"));
  bind_mesh_readers(module);
  bind_problem_reader(module);
  module.def("default_tolerance", &App::default_tolerance);
  module.def("n_threads", &internal::n_threads);
  module.def("set_thread_limit", &dealii::MultithreadInfo::set_thread_limit);
}
} // namespace StringBEM::Python
