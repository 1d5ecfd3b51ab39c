#include "coupling/meshes.h"

#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>

#include <gtest/gtest.h>

namespace
{
using namespace model;

template <int dim>
void expect_undisturbed(Elasticity<dim> &model, const Material &material = rock)
{
  const auto stress = general_stress<dim>();
  model.assemble({material});
  const Solution<dim> outside =
      model.solve(model.exterior(material), remote_stress(stress)).solution();
  const auto remote = linear_field(exact::strain_of(
      stress, Material::from_young_poisson(2 * material.shear_modulus() *
                                               (1 + material.effective_poisson_ratio(dim)),
                                           material.effective_poisson_ratio(dim))));
  EXPECT_LT(model.error(remote), 1e-8);
  for (const double distance : {1., 1.01, 30.})
  {
    const Point<dim> x = distance * Point<dim>::unit_vector(0);
    EXPECT_LT((outside.stress(x) - stress).norm(), 1e-7);
    EXPECT_LT((outside.displacement(x) - remote(x)).norm(), 1e-7);
  }
}

template <int dim>
void expect_undisturbed(const Shape shape, const unsigned int degree,
                        const Material &material = rock)
{
  SCOPED_TRACE("degree " + std::to_string(degree));
  Triangulation<dim> mesh;
  make_mesh(mesh, shape, 3 - dim);
  // Hanging nodes on a curved face of degree one would open a gap.
  if (shape == Shape::box)
    refine_one_side(mesh);
  Elasticity<dim> model(mesh, degree);
  expect_undisturbed(model, material);
}

TEST(UniformStress, PassesThroughARoundRegion)
{
  for (const unsigned int degree : {1, 2, 3, 5})
    expect_undisturbed<2>(Shape::round, degree);
  expect_undisturbed<3>(Shape::round, 2);
}

TEST(UniformStress, PassesThroughABoxWithHangingNodes)
{
  for (const unsigned int degree : {1, 2, 3})
  {
    expect_undisturbed<2>(Shape::box, degree);
    expect_undisturbed<3>(Shape::box, degree);
  }
}

TEST(UniformStress, PassesThroughAThinPlate)
{
  expect_undisturbed<2>(Shape::round, 2,
                        Material::from_young_poisson(7e10, 0.4, PlaneModel::stress));
}

struct Outcome
{
  double inside, outside;
  unsigned int iterations;
};

template <int dim, typename Algebra>
Outcome solve_smeared_force(Elasticity<dim, Algebra> &model, const Shape shape)
{
  const auto field = assemble_smeared_force(model, shape);
  const auto response = model.solve(model.exterior());
  const Point<dim> x = 3 * Point<dim>::unit_vector(0) + Point<dim>::unit_vector(1);
  return {model.error(field),
          (response.solution().displacement(x) - field(x)).norm() / field(x).norm(),
          response.statistics().iterations};
}

/** A body force with a net force, on meshes from one level to another. */
template <int dim>
void expect_order(const Shape shape, const unsigned int degree, const unsigned int first,
                  const unsigned int last)
{
  std::optional<Outcome> previous;
  for (unsigned int level = first; level <= last; ++level)
  {
    SCOPED_TRACE("degree " + std::to_string(degree) + ", level " + std::to_string(level));
    Triangulation<dim> mesh;
    make_mesh(mesh, shape, level);
    Elasticity<dim, std::conditional_t<dim == 2, Serial, Trilinos>> model(mesh, degree);
    const Outcome outcome = solve_smeared_force(model, shape);
    EXPECT_LT(outcome.outside, outcome.inside);
    EXPECT_LE(outcome.iterations, 40U);
    if (previous)
    {
      // The 3D meshes are too coarse to come closer to the limit.
      EXPECT_GT(std::log2(previous->inside / outcome.inside), degree + (dim == 2 ? 0.9 : 0.6));
      EXPECT_LE(outcome.iterations, previous->iterations + 5);
    }
    previous = outcome;
  }
}

TEST(Convergence, IsOptimalOnACircleWithFlatIterations)
{
  expect_order<2>(Shape::round, 1, 1, 5);
  expect_order<2>(Shape::round, 2, 1, 4);
  expect_order<2>(Shape::round, 3, 2, 3);
}

TEST(Convergence, IsOptimalOnASquareWithFlatIterations)
{
  for (const unsigned int degree : {1, 2})
    expect_order<2>(Shape::box, degree, 2, 5);
}

TEST(Convergence, IsOptimalOnASphereWithFlatIterations)
{
  expect_order<3>(Shape::round, 1, 1, 2);
  expect_order<3>(Shape::round, 2, 0, 1);
}

TEST(Convergence, IsOptimalOnACubeWithFlatIterations)
{
  expect_order<3>(Shape::box, 1, 1, 2);
  expect_order<3>(Shape::box, 2, 1, 2);
}

TEST(Convergence, OnASquareNeedsNoGrading)
{
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::box, 4);
  Elasticity<2> model(mesh, 3);
  const auto field = assemble_smeared_force(model, Shape::box);
  const auto plain = model.exterior();
  EXPECT_EQ(plain.surface().n_patches(), 4U * 32);
  model.solve(plain);
  const double error = model.error(field);
  ExteriorSolid<2>::AdditionalData data;
  data.grading_levels = 20;
  model.solve(model.exterior(rock, data));
  EXPECT_NEAR(model.error(field), error, 0.1 * error);
}

template <int dim>
double simplex_error(const unsigned int degree, const unsigned int n)
{
  Triangulation<dim> mesh;
  GridGenerator::subdivided_hyper_cube_with_simplices(mesh, n, -1, 1);
  Elasticity<dim> model(mesh, MappingFE<dim>(FE_SimplexP<dim>(1)),
                        FESystem<dim>(FE_SimplexP<dim>(degree), dim));
  if (n <= 4)
    expect_undisturbed(model);
  return solve_smeared_force(model, Shape::box).inside;
}

TEST(Convergence, IsOptimalWithSimplices)
{
  EXPECT_GT(std::log2(simplex_error<2>(1, 16) / simplex_error<2>(1, 32)), 1.9);
  EXPECT_GT(std::log2(simplex_error<2>(2, 16) / simplex_error<2>(2, 32)), 2.9);
  EXPECT_GT(std::log2(simplex_error<3>(2, 2) / simplex_error<3>(2, 4)), 2.);
}

TEST(HangingNodes, OnACurvedInterfaceLowerTheError)
{
  const auto errors = [](auto &&mesh, const unsigned int level, const unsigned int degree)
  {
    make_mesh(mesh, Shape::round, level);
    Elasticity coarse(mesh, degree);
    const double before = solve_smeared_force(coarse, Shape::round).inside;
    refine_one_side(mesh);
    Elasticity fine(mesh, degree);
    EXPECT_GT(fine.constraints.n_constraints(), 0U);
    EXPECT_LT(solve_smeared_force(fine, Shape::round).inside, before);
  };
  errors(Triangulation<2>(), 2, 2);
  errors(Triangulation<3>(), 0, 2);
  errors(Triangulation<3>(), 1, 1);
}

template <int dim, typename Algebra>
void expect_eshelby(const unsigned int level, const Material &inside, const Material &outside,
                    const double tolerance)
{
  SCOPED_TRACE("E = " + std::to_string(inside.young_modulus()));
  Triangulation<dim> mesh;
  make_mesh(mesh, Shape::round, level);
  Elasticity<dim, Algebra> model(mesh, 2);
  model.assemble({inside});
  const auto response = model.solve(model.exterior(outside), remote_stress(general_stress<dim>()));
  EXPECT_LT(model.error(eshelby<dim>(inside, outside)), tolerance);
  EXPECT_LE(response.statistics().iterations, 40U);
}

TEST(Inclusion, MatchesEshelbyAtExtremeContrasts)
{
  for (const double young : {1e-3, 1e3})
  {
    const Material inside = Material::from_young_poisson(young, 0.2);
    expect_eshelby<2, Serial>(3, inside, rock, 2e-6);
    expect_eshelby<3, Trilinos>(1, inside, rock, 2e-4);
  }
}

TEST(Inclusion, MatchesEshelbyInAnIncompressibleSolid)
{
  const Material rubber = Material::from_young_poisson(0.2, 0.5);
  expect_eshelby<2, Serial>(3, rock, rubber, 2e-6);
  expect_eshelby<3, Trilinos>(1, rock, rubber, 2e-4);
}

TEST(Inclusion, TractionIsContinuousAcrossTheInterface)
{
  const Material inside = Material::from_young_poisson(5, 0.1);
  Triangulation<2> mesh;
  make_mesh(mesh, Shape::round, 3);
  Elasticity<2> model(mesh, 3);
  model.assemble({inside});
  const auto outside = model.solve(model.exterior(), remote_stress(general_stress<2>())).solution();
  const auto strain = exact::eshelby_strain(general_stress<2>(), inside, rock);
  const auto stress = 2 * inside.shear_modulus() * strain +
                      lambda_of(inside, 2) * trace(strain) * unit_symmetric_tensor<2>();
  for (const auto &patch : outside.on_patches(2))
    for (const auto &value : patch.values)
    {
      EXPECT_LT((value.traction - stress * value.normal).norm(), 1e-3);
      EXPECT_LT((value.displacement - strain * value.position).norm(), 1e-6);
    }
  EXPECT_FALSE(outside.evaluate({Point<2>(0.5, 0)})[0].in_material);
}
} // namespace
