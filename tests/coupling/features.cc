#include "coupling/meshes.h"
#include "support/exact.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/lac/block_sparse_matrix.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/numerics/matrix_tools.h>

#include <gtest/gtest.h>

namespace
{
using namespace model;

/** A shell from radius 1/2 to 1, whose inner boundary has the id 1. */
template <int dim>
void make_shell(Triangulation<dim> &mesh, const unsigned int level)
{
  GridGenerator::hyper_shell(mesh, Point<dim>(), 0.5, 1, dim == 2 ? 8 : 6);
  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary())
      face->set_boundary_id(face->vertex(0).norm() < 0.75 ? 1 : 0);
  mesh.refine_global(level);
}

TEST(DirichletCondition, InsideASphereTransmitsANetForce)
{
  const exact::Kelvin<3> kelvin{{0.02, 0, 0.01}, Point<3>(1, 2, 3), 0.3, rock.shear_modulus()};
  const Field<3> field = [&](const Point<3> &x)
  {
    return kelvin.displacement(x);
  };
  std::vector<double> errors;
  for (const unsigned int level : {1, 2})
  {
    Triangulation<3> mesh;
    make_shell(mesh, level);
    Elasticity<3> model(mesh, 2);
    model.prescribe(1, field);
    model.assemble({rock});
    const auto outside = model.solve(model.exterior(), {}, InteriorSolver::iterative).solution();
    errors.push_back(model.error(field));
    const Point<3> x(5, 1, 2);
    EXPECT_LT((outside.stress(x) - kelvin(x)).norm(), errors.back() * kelvin(x).norm());
  }
  EXPECT_GT(std::log2(errors[0] / errors[1]), 2.6);
}

TEST(DirichletCondition, InAPlaneTakesThePlaneAlong)
{
  const Field<2> field = [](const Point<2> &x)
  {
    return Point<2>(3, -2) + x / x.norm_square();
  };
  Triangulation<2> mesh;
  make_shell(mesh, 3);
  for (const ComponentMask &mask : {ComponentMask(), ComponentMask(std::vector{true, false})})
  {
    // With one direction held, a rigid motion is all that needs no other load.
    const Field<2> expected = mask.size() == 0 ? field
                                               : [](const Point<2> &)
    {
      return Point<2>(3, 0);
    };
    Elasticity<2> model(mesh, 2);
    model.prescribe(1, expected, mask);
    model.assemble({rock});
    const auto outside = model.solve(model.exterior()).solution();
    EXPECT_LT(model.error(expected), 2e-5);
    const Point<2> x(1e4, 0);
    EXPECT_LT((outside.displacement(x) - expected(x)).norm(), 1e-6);
  }
}

TEST(InSituStress, GivesKirschsExcavation)
{
  Triangulation<2> mesh;
  make_shell(mesh, 3);
  Elasticity<2> model(mesh, 3);
  model.assemble({rock}, {}, exact::tension<2>(0));
  ExteriorSolid<2>::AdditionalData data;
  data.reference_state = ReferenceState::in_situ;
  const auto outside =
      model.solve(model.exterior(rock, data), remote_stress(exact::tension<2>(0))).solution();
  const Point<2> x(0.7, 1);
  EXPECT_LT((outside.stress(x) - exact::kirsch(2 * x)).norm(), 1e-6);
  EXPECT_LT(outside.displacement(Point<2>(1e4, 0)).norm(), 1e-3);
}

TEST(InSituStress, ThatVariesIsBalancedByTheBodyForce)
{
  // The forces of the plane on a disc are those of the stress -y I, which sum to the disc's weight.
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::round, 2);
  Elasticity<2> model(mesh, 2);
  model.assemble({rock}, [](const Point<2> &) { return Point<2>(0, 1); });
  ExteriorSolid<2>::AdditionalData data;
  data.reference_state = ReferenceState::in_situ;
  const auto loads = Loads<2>().add_remote_stress([](const Point<2> &x)
                                                  { return -x[1] * unit_symmetric_tensor<2>(); });
  Vector<double> forces = model.rhs;
  model.exterior(rock, data).response(model.solution, loads).add_forces(forces);
  EXPECT_NEAR(model.rhs.mean_value() * forces.size(), numbers::PI, 1e-4);
  EXPECT_NEAR(forces.mean_value() * forces.size(), 0, 1e-6);
}

TEST(SeveralRegions, AndAPlainCavityShareOneSolid)
{
  // One Kelvin force sits in the cavity. The two regions are of the solid's own material.
  Triangulation<2> disc, square, mesh;
  GridGenerator::hyper_ball_balanced(disc);
  GridGenerator::hyper_rectangle(square, Point<2>(2, 2), Point<2>(3, 3));
  disc.refine_global(2);
  square.refine_global(3);
  Triangulation<2> flat_disc, flat_square;
  GridGenerator::flatten_triangulation(disc, flat_disc);
  GridGenerator::flatten_triangulation(square, flat_square);
  GridGenerator::merge_triangulations(flat_disc, flat_square, mesh);
  Elasticity<2> model(mesh, 2);
  model.assemble({rock});

  const exact::Kelvin<2> kelvin{{3.1, -1}, Point<2>(1, 2), 0.3, rock.shear_modulus()};
  Triangulation<1, 2> circle;
  GridGenerator::hyper_sphere(circle, Point<2>(3, -1), 0.5);
  circle.refine_global(3);
  ExteriorSolid<2>::AdditionalData data;
  data.add_cavities(MappingQ<1, 2>(6), circle);
  const auto outside =
      model.solve(model.exterior(rock, data), exact::loads_of<2>(kelvin)).solution();

  const Point<2> x(1.5, 1);
  const Tensor<1, 2> shift = outside.displacement(x) - kelvin.displacement(x);
  EXPECT_LT(model.error([&](const Point<2> &y) { return kelvin.displacement(y) + shift; }), 1e-4);
  for (const Point<2> &y : {x, Point<2>(3.5, -1), Point<2>(-4, 0)})
    EXPECT_LT((outside.stress(y) - kelvin(y)).norm(), 1e-4 * kelvin(y).norm());
}

TEST(LargerSystem, HoldsAnIncompressibleInclusionInBlocks)
{
  const Material inside = Material::from_young_poisson(4, 0.5);
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::round, 2);
  const FESystem<2> fe(FE_Q<2>(1), 1, FESystem<2>(FE_Q<2>(2), 2), 1);
  const MappingQ<2> mapping(2);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(fe);
  DoFRenumbering::block_wise(dofs);
  const auto sizes = DoFTools::count_dofs_per_fe_block(dofs);
  BlockDynamicSparsityPattern couplings(sizes, sizes);
  DoFTools::make_sparsity_pattern(dofs, couplings);
  BlockSparsityPattern pattern;
  pattern.copy_from(couplings);
  BlockSparseMatrix<double> matrix(pattern);
  BlockVector<double> solution(sizes), rhs(sizes);

  const FEValuesExtractors::Scalar p(0);
  const FEValuesExtractors::Vector u(1);
  FEValues<2> values(mapping, fe, QGauss<2>(3),
                     update_values | update_gradients | update_JxW_values);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    cell->get_dof_indices(indices);
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
          matrix.add(indices[i], indices[j],
                     (2 * inside.shear_modulus() * values[u].symmetric_gradient(i, q) *
                          values[u].symmetric_gradient(j, q) -
                      values[u].divergence(i, q) * values[p].value(j, q) -
                      values[p].value(i, q) * values[u].divergence(j, q)) *
                         values.JxW(q));
  }

  AffineConstraints<double> none;
  none.close();
  ExteriorSolid<2>::AdditionalData data;
  data.first_component = 1;
  const ExteriorSolid<2> exterior(mapping, dofs, none, {0}, rock, data);
  const auto stress = general_stress<2>();
  CoupledSolver<2>(exterior, matrix).solve(solution, rhs, remote_stress(stress));

  const std::vector<double> on_nodes = exterior.trace(solution);
  for (std::size_t k = 0; k < on_nodes.size(); ++k)
    EXPECT_NEAR(on_nodes[k], eshelby<2>(inside)(exterior.surface().node(k / 2).position)[k % 2],
                1e-5);
  // Lame's solution around a disc that keeps its area.
  EXPECT_NEAR(solution.block(0).mean_value(), -(1 - 0.3) * trace(stress), 1e-4);
}

TEST(CoupledSolver, TakesAMatrixThatIsNotSymmetric)
{
  // Some entries grow, and the right-hand side grows with them so that the solution stays.
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::round, 1);
  Elasticity<2> model(mesh, 2);
  model.assemble({rock});
  const auto exterior = model.exterior();
  model.solve(exterior, remote_stress(general_stress<2>()));
  const Vector<double> expected = model.solution;
  for (auto &entry : model.matrix)
    if (entry.column() > entry.row() && entry.row() % 3 == 0)
    {
      model.rhs[entry.row()] += 0.1 * entry.value() * expected[entry.column()];
      entry.value() *= 1.1;
    }
  for (const auto interior : {InteriorSolver::direct, InteriorSolver::iterative})
  {
    model.solve(exterior, remote_stress(general_stress<2>()), interior);
    EXPECT_LT(model.error(eshelby<2>(rock)), 1e-6);
  }
}

template <typename ErrorType = InputError>
void expect_refusal(const std::function<void()> &call, const std::string &words)
{
  try
  {
    call();
    ADD_FAILURE() << "nothing was thrown for: " << words;
  }
  catch (const ErrorType &error)
  {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, error.what());
  }
}

TEST(ExteriorSolid, RefusesBadInterfaces)
{
  Triangulation<3> cube;
  GridGenerator::hyper_cube(cube, 0, 1, true);
  const Elasticity<3> open(cube, 1);
  expect_refusal<GeometryError>([&] { open.exterior(); }, "not closed");

  Triangulation<2> mesh;
  make_shell(mesh, 0);
  Elasticity<2> model(mesh, 2);
  const auto attach = [&](const std::set<types::boundary_id> &ids)
  {
    return [&, ids]
    {
      ExteriorSolid<2>(*model.mapping, model.dofs, model.constraints, ids, rock);
    };
  };
  expect_refusal(attach({0, 7}), "unknown boundary id 7 for the interface. The mesh has: 0, 1.");
  expect_refusal(attach({}), "no boundary id");
  expect_refusal<GeometryError>(attach({1}), "the mesh lies outside the interface");
  expect_refusal<GeometryError>(attach({0, 1}), "nested");
  model.prescribe(0, [](const Point<2> &) { return Tensor<1, 2>(); });
  model.constraints.close();
  expect_refusal(attach({0}), "prescribe a displacement on the interface");
}

TEST(ExteriorSolid, RefusesUnsuitableElements)
{
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::box, 0);
  const auto attach = [&](const FiniteElement<2> &fe)
  {
    return [&]
    {
      Elasticity<2>(mesh, MappingQ<2>(1), fe).exterior();
    };
  };
  expect_refusal(attach(FE_Q<2>(1)), "unsuitable: the displacement needs 2 components");
  expect_refusal(attach(FESystem<2>(FE_DGQ<2>(1), 2)), "component 0 is FE_DGQ");
  expect_refusal(attach(FESystem<2>(FE_Q<2>(1), 1, FE_Q<2>(2), 1)), "must be the same");
  expect_refusal(attach(FESystem<2>(FE_Q<2>(1), 3)), "first_component");
}

/** Sets the displacement to zero in the matrix, where the solid cannot see it. */
template <int dim, typename Algebra>
void clamp_in_matrix(Elasticity<dim, Algebra> &model, const types::boundary_id id,
                     const ComponentMask &mask = {})
{
  std::map<types::global_dof_index, double> zeros;
  VectorTools::interpolate_boundary_values(model.dofs, id, Functions::ZeroFunction<dim>(dim), zeros,
                                           mask);
  MatrixTools::apply_boundary_values(zeros, model.matrix, model.solution, model.rhs,
                                     std::is_same_v<Algebra, Serial>);
}

template <int dim, typename Algebra>
void expect_clamped_interface_refused(const ComponentMask &mask)
{
  Triangulation<dim> mesh;
  make_mesh(mesh, Shape::box, 0);
  Elasticity<dim, Algebra> model(mesh, 2);
  model.assemble({rock});
  clamp_in_matrix(model, 0, mask);
  expect_refusal([&] { model.solve(model.exterior()); }, "apply_boundary_values");
}

TEST(CoupledSolver, RefusesABoundaryConditionLeftInTheMatrix)
{
  expect_clamped_interface_refused<3, Serial>({});
  expect_clamped_interface_refused<2, Serial>(ComponentMask(std::vector{false, true}));
#if !DEAL_II_VERSION_GTE(9, 8, 0) || defined(DEAL_II_TRILINOS_WITH_EPETRA)
  expect_clamped_interface_refused<2, Trilinos>({});
#endif

  Triangulation<2> mesh;
  make_mesh(mesh, Shape::box, 1);
  Elasticity<2> penalised(mesh, 1);
  penalised.assemble({rock});
  penalised.matrix.diag_element(0) = 1e20;
  expect_refusal([&] { penalised.solve(penalised.exterior()); }, "in row 0 near (-");
}

TEST(CoupledSolver, TakesAnInnerConditionInTheMatrixUnlessThePlaneWouldBearItsReaction)
{
  Triangulation<2> mesh;
  make_shell(mesh, 3);
  Elasticity<2> model(mesh, 2);
  model.assemble({rock});
  clamp_in_matrix(model, 1);
  const auto pressure = unit_symmetric_tensor<2>();
  model.solve(model.exterior(), remote_stress(pressure));
  // Lame's solution around a rigid disc.
  const double strain = exact::strain_of(pressure, rock)[0][0];
  EXPECT_LT(model.error([&](const Point<2> &x) { return strain * (1 - 0.25 / x.square()) * x; }),
            1e-4);

  model.assemble({rock}, [](const Point<2> &) { return Point<2>(0, 1); });
  clamp_in_matrix(model, 1);
  expect_refusal([&] { model.solve(model.exterior()); }, "holds the mesh along y");
}

TEST(CoupledSolver, RefusesBadSystemsAndLoads)
{
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::box, 1);
  Elasticity<2> model(mesh, 1);
  assemble_smeared_force(model);
  const auto exterior = model.exterior();
  const auto solve = [&](const Loads<2> &loads)
  {
    return [&, loads]
    {
      model.solve(exterior, loads);
    };
  };
  expect_refusal(solve(Loads<2>().add_pressure(1.)), "needs a cavity");
  expect_refusal(solve(Loads<2>().add_pressure(1., 0)), "which no cavity has");
  expect_refusal(solve(Loads<2>().add_remote_stress([](const Point<2> &x)
                                                    { return x[0] * general_stress<2>(); })),
                 "in_situ");

  ExteriorSolid<2>::AdditionalData data;
  data.max_iterations = 3;
  expect_refusal<ConvergenceError>([&] { model.solve(model.exterior(rock, data)); },
                                   "did not converge");
  model.rhs[3] = std::numeric_limits<double>::quiet_NaN();
  expect_refusal(solve({}), "not finite");
  model.rhs.reinit(5);
  expect_refusal(solve({}), "has size 5");
  model.matrix = 0;
  expect_refusal(solve({}), "singular");
}
} // namespace
