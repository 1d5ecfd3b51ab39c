// A round tunnel in rock that yields around it. A ring of finite elements holds the plastic zone,
// and the elastic plane beyond it is an ExteriorSolid. For comparison, the same class also solves
// the usual model: a wide ring whose outer edge is fixed.

#include "rock.h"

#include <stringbem/coupling/coupled_solver.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/solution_transfer.h>

#include <cstdio>
#include <fstream>
#include <iostream>

namespace PlasticTunnel
{
using namespace StringBEM;

constexpr types::boundary_id wall_id = 0, outer_id = 1;

enum class OuterEdge
{
  coupled,
  fixed
};

class Problem
{
public:
  Problem(double outer_radius, OuterEdge outer_edge);

  // Excavates the tunnel, refines the mesh, and prints a line of the table.
  Result run();
  void write(const std::string &file_name) const;

private:
  void setup_system();
  double assemble_system(double wall_pressure);
  double solve_by_newton(double wall_pressure);
  double find_plastic_radius();
  void refine_grid();

  const double outer_radius;
  const OuterEdge outer_edge;
  Triangulation<2> triangulation;
  const MappingQ<2> mapping{2};
  const FESystem<2> fe{FE_Q<2>(2), 2};
  const FEValuesExtractors::Vector displacement{0};
  DoFHandler<2> dof_handler;

  AffineConstraints<double> constraints;
  SparsityPattern pattern;
  SparseMatrix<double> tangent_matrix;
  Vector<double> solution, residual, yielded;

  // The plane around the ring, and the forces that it exerts on the ring for `solution`.
  std::optional<ExteriorSolid<2>> exterior;
  Vector<double> exterior_forces;
};

// The layers of cells grow in proportion to the radius, so a wide ring has only a few more.
Problem::Problem(const double outer_radius, const OuterEdge outer_edge)
    : outer_radius(outer_radius), outer_edge(outer_edge)
{
  const double ratio = outer_radius / tunnel_radius;
  const auto n_layers = static_cast<unsigned int>(std::lround(4 * std::log2(ratio)));
  GridGenerator::concentric_hyper_shells(triangulation, Point<2>(), 1, 2, n_layers, 0, 24, true);
  std::vector<bool> is_moved(triangulation.n_vertices());
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      if (!is_moved[cell->vertex_index(v)])
      {
        const double r = cell->vertex(v).norm();
        cell->vertex(v) *= tunnel_radius * std::pow(ratio, r - 1) / r;
        is_moved[cell->vertex_index(v)] = true;
      }
  // Only now, since the generator moves the triangulation away from whatever observes it.
  dof_handler.reinit(triangulation);
}

// The boundary operators are set up here, once per mesh. They serve all load and Newton steps.
// Displacements count from the rock's state before the excavation, which `in_situ` tells the plane.
void Problem::setup_system()
{
  dof_handler.distribute_dofs(fe);
  constraints.clear();
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  if (outer_edge == OuterEdge::fixed)
    DoFTools::make_zero_boundary_constraints(dof_handler, outer_id, constraints);
  constraints.close();

  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  pattern.copy_from(couplings);
  tangent_matrix.reinit(pattern);
  solution.reinit(dof_handler.n_dofs());
  exterior_forces.reinit(dof_handler.n_dofs());

  if (outer_edge == OuterEdge::coupled)
  {
    ExteriorSolid<2>::AdditionalData data;
    data.reference_state = ReferenceState::in_situ;
    exterior = ExteriorSolid<2>(mapping, dof_handler, constraints, {outer_id},
                                Material::from_young_poisson(young, poisson), data);
  }
}

// The residual is the sum of all forces: of the plane, of the stress, and of the pressure that
// still supports the wall. Returns the wall's mean displacement.
double Problem::assemble_system(const double wall_pressure)
{
  FEValues<2> fe_values(mapping, fe, QGauss<2>(3), update_gradients | update_JxW_values);
  FEFaceValues<2> face_values(mapping, fe, QGauss<1>(3),
                              update_values | update_normal_vectors | update_JxW_values);
  const unsigned int n = fe.n_dofs_per_cell();
  FullMatrix<double> cell_matrix(n, n);
  Vector<double> cell_rhs(n);
  std::vector<types::global_dof_index> indices(n);
  std::vector<SymmetricTensor<2, 2>> strains(fe_values.n_quadrature_points), shape_strains(n);
  std::vector<Tensor<1, 2>> on_wall(face_values.n_quadrature_points);

  tangent_matrix = 0;
  residual = exterior_forces;
  double closure = 0;
  for (const auto &cell : dof_handler.active_cell_iterators())
  {
    cell_matrix = 0;
    cell_rhs = 0;
    fe_values.reinit(cell);
    fe_values[displacement].get_function_symmetric_gradients(solution, strains);
    for (const unsigned int q : fe_values.quadrature_point_indices())
    {
      const Rock rock(strains[q]);
      for (unsigned int i = 0; i < n; ++i)
        shape_strains[i] = fe_values[displacement].symmetric_gradient(i, q);
      for (unsigned int i = 0; i < n; ++i)
      {
        cell_rhs(i) -= rock.stress * shape_strains[i] * fe_values.JxW(q);
        const SymmetricTensor<2, 2> row = shape_strains[i] * rock.tangent * fe_values.JxW(q);
        for (unsigned int j = 0; j < n; ++j)
          cell_matrix(i, j) += row * shape_strains[j];
      }
    }
    for (const auto &face : cell->face_iterators())
      if (face->boundary_id() == wall_id)
      {
        face_values.reinit(cell, face);
        face_values[displacement].get_function_values(solution, on_wall);
        for (const unsigned int q : face_values.quadrature_point_indices())
        {
          const Tensor<1, 2> area = face_values.normal_vector(q) * face_values.JxW(q);
          closure += on_wall[q] * area;
          for (unsigned int i = 0; i < n; ++i)
            cell_rhs(i) -= wall_pressure * face_values[displacement].value(i, q) * area;
        }
      }
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, indices, tangent_matrix,
                                           residual);
  }
  return closure / (2 * numbers::PI * tunnel_radius);
}

// The plane is linear. So once its forces are known for the first iterate, each update changes them
// by the forces of that update's response, and a line search costs no boundary work.
double Problem::solve_by_newton(const double wall_pressure)
{
  exterior_forces = 0;
  if (exterior)
    exterior->response(solution, remote_stress(in_situ_stress)).add_forces(exterior_forces);
  double wall_displacement = assemble_system(wall_pressure);

  for (unsigned int step = 0; residual.l2_norm() > 1e-7 * in_situ_pressure * tunnel_radius; ++step)
  {
    if (step == 40)
      throw std::runtime_error("Newton's method did not converge.");
    Vector<double> update(solution.size()), change_of_forces(solution.size());
    if (exterior)
      CoupledSolver<2>(*exterior, tangent_matrix)
          .solve(update, residual)
          .add_forces(change_of_forces);
    else
    {
      update = residual;
      SparseDirectUMFPACK().solve(tangent_matrix, update);
    }
    constraints.distribute(update);

    // The full step comes first. While it overshoots the least energy by much, half is taken back.
    const double slope = residual * update;
    for (double length = 1, change = 1; length > 1e-3; length /= 2, change = -length)
    {
      solution.add(change, update);
      exterior_forces.add(change, change_of_forces);
      wall_displacement = assemble_system(wall_pressure);
      if (residual * update > -0.5 * slope)
        break;
    }
  }
  return wall_displacement;
}

// From the area that yields, which is sampled much more finely than the assembly does.
double Problem::find_plastic_radius()
{
  FEValues<2> fe_values(mapping, fe, QIterated<2>(QMidpoint<1>(), 16),
                        update_gradients | update_JxW_values);
  std::vector<SymmetricTensor<2, 2>> strains(fe_values.n_quadrature_points);
  yielded.reinit(triangulation.n_active_cells());
  double area = 0;
  for (const auto &cell : dof_handler.active_cell_iterators())
  {
    fe_values.reinit(cell);
    fe_values[displacement].get_function_symmetric_gradients(solution, strains);
    for (const unsigned int q : fe_values.quadrature_point_indices())
      if (Rock(strains[q]).yields)
      {
        area += fe_values.JxW(q);
        yielded[cell->active_cell_index()] += 1. / strains.size();
      }
  }
  return std::sqrt(tunnel_radius * tunnel_radius + area / numbers::PI);
}

void Problem::refine_grid()
{
  Vector<float> errors(triangulation.n_active_cells());
  KellyErrorEstimator<2>::estimate(mapping, dof_handler, QGauss<1>(3), {}, solution, errors);
  GridRefinement::refine(triangulation, errors, 0.2 * errors.linfty_norm());

  // The edge of the plastic zone is a result too, so the cells on both sides of it are refined.
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (!cell->at_boundary(f) && cell->neighbor(f)->is_active() &&
          yielded[cell->active_cell_index()] != yielded[cell->neighbor(f)->active_cell_index()])
        cell->set_refine_flag();

  const Vector<double> previous = solution;
  SolutionTransfer<2> transfer(dof_handler);
  triangulation.prepare_coarsening_and_refinement();
  transfer.prepare_for_coarsening_and_refinement(previous);
  triangulation.execute_coarsening_and_refinement();
  setup_system();
#if DEAL_II_VERSION_GTE(9, 7, 0)
  transfer.interpolate(solution);
#else
  transfer.interpolate(previous, solution);
#endif
  constraints.distribute(solution);
}

// The support of the wall is taken away in load steps. Finer meshes start from the last solution.
Result Problem::run()
{
  setup_system();
  for (const double support : {0.4, 0.2, 0.1, 0.})
    solve_by_newton(support * in_situ_pressure);
  Result result{find_plastic_radius(), 0};
  for (unsigned int cycle = 0; cycle < 3; ++cycle)
  {
    refine_grid();
    result.wall_displacement = solve_by_newton(0);
    result.plastic_radius = find_plastic_radius();
  }
  std::printf("%-11s %12.1f %9zu %15.4f %12.4f %9.1e\n", exterior ? "coupled" : "truncated",
              outer_radius, std::size_t(dof_handler.n_dofs()), result.plastic_radius,
              1000 * result.wall_displacement,
              result.wall_displacement / closed_form().wall_displacement - 1);
  return result;
}

void Problem::write(const std::string &file_name) const
{
  DataOut<2> data_out;
  data_out.attach_dof_handler(dof_handler);
  data_out.add_data_vector(solution, "displacement", DataOut<2>::type_dof_data,
                           {2, DataComponentInterpretation::component_is_part_of_vector});
  data_out.add_data_vector(yielded, "yielded");
  data_out.build_patches(mapping);
  std::ofstream file(file_name);
  data_out.write_vtu(file);
}
} // namespace PlasticTunnel

int main()
{
  using namespace PlasticTunnel;
  try
  {
    const Result exact = closed_form();
    std::printf("model       outer radius  unknowns  plastic radius  wall, in mm     error\n");
    std::printf("closed form %38.4f %12.4f\n", exact.plastic_radius,
                1000 * exact.wall_displacement);

    Problem coupled(2 * tunnel_radius, OuterEdge::coupled);
    const Result result = coupled.run();
    coupled.write("plastic_tunnel.vtu");
    for (const double size : {4, 16, 64})
      Problem(size * tunnel_radius, OuterEdge::fixed).run();

    if (!(std::abs(result.plastic_radius / exact.plastic_radius - 1) < 5e-3 &&
          std::abs(result.wall_displacement / exact.wall_displacement - 1) < 5e-4))
      throw std::runtime_error("the coupled model misses the closed form.");
    return 0;
  }
  catch (const std::exception &error)
  {
    std::cerr << "plastic_tunnel: " << error.what() << std::endl;
    return 1;
  }
}
