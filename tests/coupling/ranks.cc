#include "coupling/meshes.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/trilinos_precondition.h>

#include <gtest/gtest.h>

namespace
{
using namespace model;

const Material stiff = Material::from_young_poisson(8, 0.2);

/** Solves on all ranks with AMG, and on each rank alone with deal.II's own matrices. */
template <int dim>
void expect_serial_answer(const std::function<void(Triangulation<dim> &)> &make,
                          const unsigned int degree)
{
  const exact::SmearedForce<dim> field{rock};
  const auto solve = [&](auto &model)
  {
    model.assemble({stiff}, [&](const Point<dim> &x) { return field.body_force(x); });
    typename ExteriorSolid<dim>::AdditionalData data;
    data.tolerance = 1e-10;
    // The 2D models are summed by multipoles, whose error depends on the division among ranks.
    if (dim == 2)
      data.operator_tolerance = 1e-10;
    const auto response =
        model.solve(model.exterior(rock, data), remote_stress(general_stress<dim>()));
    EXPECT_LE(response.statistics().iterations, 60U);
    return std::pair(model.error(field),
                     response.solution().stress(2 * Point<dim>::unit_vector(0)));
  };

  parallel::distributed::Triangulation<dim> divided(MPI_COMM_WORLD);
  make(divided);
  Elasticity<dim, Trilinos> parallel(divided, degree);
  const auto [distance, stress] = solve(parallel);

  Triangulation<dim> whole(Triangulation<dim>::limit_level_difference_at_vertices);
  make(whole);
  ASSERT_EQ(whole.n_active_cells(), divided.n_global_active_cells());
  Elasticity<dim> serial(whole, degree);
  const auto [serial_distance, serial_stress] = solve(serial);
  EXPECT_NEAR(distance, serial_distance, 1e-8);
  EXPECT_LT((stress - serial_stress).norm(), 1e-8 * stress.norm());
}

TEST(CouplingOnRanks, GivesTheSerialAnswerWithHangingNodes)
{
  const auto make = [](const Shape shape, const unsigned int level)
  {
    return [=](auto &mesh)
    {
      make_mesh(mesh, shape, level);
      refine_one_side(mesh);
    };
  };
  expect_serial_answer<2>(make(Shape::round, 2), 2);
  expect_serial_answer<3>(make(Shape::box, 0), 2);
}

TEST(CouplingOnRanks, WorksWithRanksThatOwnNoInterfaceCell)
{
  // Nearly all cells lie in the middle one of nine coarse cells.
  expect_serial_answer<2>(
      [](Triangulation<2> &mesh)
      {
        GridGenerator::subdivided_hyper_cube(mesh, 3, -1, 1);
        mesh.refine_global(1);
        for (int time = 0; time < 3; ++time)
        {
          for (const auto &cell : mesh.active_cell_iterators())
            if (cell->is_locally_owned() && std::abs(cell->center()[0]) < 1. / 3 &&
                std::abs(cell->center()[1]) < 1. / 3)
              cell->set_refine_flag();
          mesh.execute_coarsening_and_refinement();
        }
        const bool has_none = std::none_of(
            mesh.begin_active(), decltype(mesh.begin_active())(mesh.end()),
            [](const auto &cell) { return cell.is_locally_owned() && cell.at_boundary(); });
        if (Utilities::MPI::n_mpi_processes(StringBEM::internal::communicator_of(mesh)) == 3)
        {
          EXPECT_GT(
              Utilities::MPI::sum(has_none ? 1 : 0, StringBEM::internal::communicator_of(mesh)), 0);
        }
      },
      1);
}

TEST(CouplingOnRanks, WorksWithRanksThatOwnNoCell)
{
  expect_serial_answer<2>([](Triangulation<2> &mesh) { GridGenerator::hyper_cube(mesh, -1, 1); },
                          3);
}

TEST(CouplingOnRanks, RespondsInAsFewIterationsAsOneRank)
{
  const auto respond = [](Triangulation<3> &mesh, const auto algebra)
  {
    make_mesh(mesh, Shape::round, 1);
    refine_one_side(mesh);
    Elasticity<3, std::decay_t<decltype(algebra)>> model(mesh, 1);
    model.assemble({stiff});
    const auto response =
        model.exterior().response(model.solution, remote_stress(general_stress<3>()));
    response.add_forces(model.rhs);
    return std::pair(response.statistics().iterations, model.rhs.l2_norm());
  };
  parallel::distributed::Triangulation<3> divided(MPI_COMM_WORLD);
  Triangulation<3> whole(Triangulation<3>::limit_level_difference_at_vertices);
  const auto [iterations, force] = respond(divided, Trilinos());
  const auto [serial_iterations, serial_force] = respond(whole, Serial());
  EXPECT_LE(iterations, serial_iterations + 2);
  EXPECT_NEAR(force, serial_force, 1e-3 * serial_force);
}

struct PiecesOnRanks : testing::Test
{
  static const Triangulation<2> &disc(Triangulation<2> &mesh)
  {
    make_mesh(mesh, Shape::round, 2);
    return mesh;
  }

  PiecesOnRanks() { model.assemble({stiff}); }

  parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
  Elasticity<2, Trilinos> model{disc(mesh), 2};
};

TEST_F(PiecesOnRanks, SolveInTheUsersOwnKrylovLoop)
{
  using Vector = Trilinos::Vector;
  const ExteriorSolid<2> exterior = model.exterior();
  exterior.response(model.solution, remote_stress(general_stress<2>())).add_forces(model.rhs);
  const auto system = linear_operator<Vector>(model.matrix) + exterior.stiffness(model.solution);

  Trilinos::Matrix sprung;
  sprung.copy_from(model.matrix);
  exterior.add_springs(sprung);
  TrilinosWrappers::PreconditionAMG amg;
  amg.initialize(sprung);
  SolverControl control(100, 1e-7 * model.rhs.l2_norm());
  SolverFGMRES<Vector>(control).solve(system, model.solution, model.rhs, amg);
  EXPECT_LT(model.error(eshelby<2>(stiff)), 1e-5);
}

TEST_F(PiecesOnRanks, StiffnessIsThatOfLamesHole)
{
  const ExteriorSolid<2> exterior = model.exterior();
  const auto pressure = remote_stress(unit_symmetric_tensor<2>());
  const CoupledSolver<2> solver(exterior, model.matrix, InteriorSolver::direct);
  solver.solve(model.solution, model.rhs, pressure);
  const double strain = exact::eshelby_strain(unit_symmetric_tensor<2>(), stiff, rock)[0][0];

  // The interface swells evenly, and a unit hole answers with the traction 2 mu u.
  std::vector<double> traction = exterior.trace(model.solution);
  const std::size_t first = exterior.surface().owned_nodes().first;
  for (std::size_t k = 0; k < traction.size(); ++k)
  {
    EXPECT_NEAR(traction[k], strain * exterior.surface().node(first + k / 2).position[k % 2], 1e-5);
    traction[k] *= 2 * rock.shear_modulus();
  }
  Trilinos::Vector expected = model.rhs, found = model.rhs;
  exterior.add_traction(traction, expected);
  exterior.stiffness(found).vmult(found, model.solution);
  found -= expected;
  EXPECT_LT(found.l2_norm(), 1e-3 * expected.l2_norm());
}

TEST_F(PiecesOnRanks, ErrorsReachEveryRank)
{
  const ExteriorSolid<2> exterior = model.exterior();
  if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
  {
    Trilinos::Vector ghosted(model.dofs.locally_owned_dofs(), model.relevant, MPI_COMM_WORLD);
    EXPECT_THROW(CoupledSolver<2>(exterior, model.matrix).solve(ghosted, model.rhs), InputError);
  }
  Trilinos::Vector faulty = model.rhs;
  for (const auto dof : DoFTools::extract_boundary_dofs(model.dofs))
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0 && faulty.in_local_range(dof))
      faulty[dof] = 1e300;
  faulty.compress(VectorOperation::insert);
  EXPECT_THROW(CoupledSolver<2>(exterior, model.matrix).solve(model.solution, faulty), InputError);

  AffineConstraints<double> pinned;
  for (const auto dof : DoFTools::extract_boundary_dofs(model.dofs))
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      pinned.add_line(dof);
  pinned.close();
  EXPECT_THROW(ExteriorSolid<2>(*model.mapping, model.dofs, pinned, {0}, rock), InputError);
}
} // namespace
