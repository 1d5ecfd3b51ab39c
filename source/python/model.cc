#include "app/mesh_input.h"
#include "app/problem.h"
#include "mesh/zones.h"
#include "python/bindings.h"
#include "python/callbacks.h"

#include <stringbem/operators/boundary_operator.h>

namespace StringBEM::Python
{
namespace
{
using namespace internal;
using App::Model;
using Criterion = std::optional<FailureCriterion>;

template <int dim>
Model<dim> make_model(SurfaceMesh<dim> mesh, const Domain domain, const Ground<dim> &ground,
                      const Material &host, const Criterion &criterion)
{
  if (domain == Domain::ground)
    mesh.groups.push_back({ground_id, "ground", {ground_id}});
  Model<dim> model{std::move(mesh), domain, ground, Solid<dim>(host)};
  model.vtu.failure_criterion = criterion;
  model.name_groups_in_results();
  return model;
}

template <int dim>
void fill_zone(Model<dim> &model, const std::string &zone, const Material &material,
               const InitialStress initial_stress, const Criterion &criterion)
{
  cells_around({zone}, model.mesh);
  model.solid.fill(zone, material, initial_stress);
  model.vtu.zone_criteria[zone] = criterion;
}

/** Whether any material of the model has this property. */
template <int dim>
bool has(const Model<dim> &model, double (Material::*property)() const)
{
  const SolidParts<dim> &parts = model.solid.implementation();
  return (parts.host.*property)() != 0 ||
         std::any_of(parts.zones.begin(), parts.zones.end(),
                     [&](const auto &zone) { return (zone.second.material.*property)() != 0; });
}

/** The mesh without the group of the ground that the model adds. */
template <int dim>
SurfaceMesh<dim> own_mesh(const Model<dim> &model)
{
  SurfaceMesh<dim> mesh = model.mesh;
  if (model.domain == Domain::ground)
    mesh.groups.pop_back();
  return mesh;
}

/** Rows of the position, the normal and the weight. */
template <int dim>
Table nodes_of(const Surface<dim> &surface)
{
  Table table{2 * dim + 1};
  for (std::size_t k = 0; k < surface.n_nodes(); ++k)
  {
    const auto node = surface.node(k);
    table.append(node.position);
    table.append(node.normal);
    table.append(node.weight);
  }
  return table;
}

template <int dim>
using Product = void (BoundaryOperator<dim>::*)(std::vector<double> &,
                                                const std::vector<double> &) const;

template <int dim, Product<dim> product>
Table multiply(const BoundaryOperator<dim> &op, const py::buffer &vector)
{
  const std::vector<double> source = numbers_of(vector);
  Table result{1, std::vector<double>(op.m())};
  const py::gil_scoped_release release;
  (op.*product)(result.values, source);
  return result;
}

template <typename Operator, int dim>
BoundaryOperator<dim> make_operator(const Model<dim> &model, const Surface<dim> &surface)
{
  const SolidParts<dim> &parts = model.solid.implementation();
  if (!parts.zones.empty() || !parts.supports.empty() || model.domain == Domain::ground)
    throw InputError("the operators are those of one material, without supports or a ground.");
  return Operator(surface, parts.host, model.solver);
}

template <int dim>
py::tuple problem_of(const App::ParameterFile &file, SurfaceMesh<dim> &mesh)
{
  App::add_groups(file, mesh);
  const App::Problem<dim> problem(file, std::move(mesh));
  return py::make_tuple(Model<dim>(problem), problem.loads, problem.warnings);
}

py::tuple read_problem(const std::string &path)
{
  const App::ParameterFile file(path);
  AnySurfaceMesh mesh;
  {
    const py::gil_scoped_release release;
    mesh = App::read_cells(file);
  }
  return std::visit([&](auto &cells) { return problem_of(file, cells); }, mesh);
}
} // namespace

template <int dim>
void bind_model(py::module_ &module)
{
  py::class_<Surface<dim>>(module, "Surface")
      .def("n_patches", &Surface<dim>::n_patches)
      .def("n_nodes", &Surface<dim>::n_nodes)
      .def("degree", &Surface<dim>::degree)
      .def("repairs", &Surface<dim>::repairs)
      .def("zone_names", &Surface<dim>::zone_names)
      .def("nodes", &nodes_of<dim>);
  py::class_<TractionSolver<dim>>(module, "Solver")
      .def("solve", &TractionSolver<dim>::solve, WithoutGil());
  py::class_<BoundaryOperator<dim>>(module, "Operator")
      .def("apply", &multiply<dim, &BoundaryOperator<dim>::template vmult<std::vector<double>>>)
      .def("apply_transposed",
           &multiply<dim, &BoundaryOperator<dim>::template Tvmult<std::vector<double>>>);

  using Own = Model<dim>;
  py::class_<Own>(module, "Model")
      .def(py::init(&make_model<dim>))
      .def_readonly("mesh", &Own::mesh)
      .def("own_mesh", &own_mesh<dim>)
      .def_readonly("domain", &Own::domain)
      .def_readwrite("degree", &Own::degree)
      .def_readwrite("refinements", &Own::refinements)
      .def_readwrite("smoothing_angle", &Own::smoothing_angle)
      .def_readwrite("facets", &Own::facets)
      .def_readwrite("max_nodes", &Own::max_nodes)
      .def_readwrite("settings", &Own::solver)
      .def("set_progress", [](Own &model, const py::function &show)
           { model.solver.progress = make_progress(show); })
      .def("ids", [](const Own &model, const std::string &group)
           { return material_ids(model.mesh, group); })
      .def("fill", &fill_zone<dim>)
      .def("hold", [](Own &model, const std::string &name, const std::set<unsigned int> &ids,
                      const Support<dim> &support) { model.solid.hold(name, ids, support); })
      .def("has_density", [](const Own &model) { return has(model, &Material::density); })
      .def("has_expansion",
           [](const Own &model) { return has(model, &Material::thermal_expansion); })
      .def("doubts_about", &Own::doubts_about)
      .def("remote_stress",
           [](const Own &model, const Loads<dim> &loads)
           {
             const auto stress = App::central_remote_stress(model.mesh, loads);
             Table table{dim};
             for (int k = 0; k < dim * dim; ++k)
               table.append(stress[k / dim][k % dim]);
             return table;
           })
      .def(
          "discretize", [](const Own &model) { return model.discretize(MPI_COMM_SELF); },
          WithoutGil())
      .def("graded", &Own::graded, WithoutGil())
      .def(
          "solver",
          [](const Own &model, const Surface<dim> &surface)
          { return TractionSolver<dim>(surface, model.solid, model.solver); },
          WithoutGil())
      .def(
          "solve_adaptively",
          [](const Own &model, const Surface<dim> &surface, const Loads<dim> &loads)
          {
            const AdaptiveResult<dim> result =
                solve_adaptively(surface, model.solid, loads, model.solver);
            return std::pair(result.solution, result.shortfall);
          },
          WithoutGil())
      .def("traction_operator", &make_operator<TractionOperator<dim>, dim>, WithoutGil())
      .def("displacement_operator", &make_operator<DisplacementOperator<dim>, dim>, WithoutGil());
}

void bind_problem_reader(py::module_ &module)
{
  module.def("read_problem", &read_problem);
}

template void bind_model<2>(py::module_ &);
template void bind_model<3>(py::module_ &);
} // namespace StringBEM::Python
