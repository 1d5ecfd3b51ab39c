#include "support/errors.h"
#include "support/exact.h"
#include "support/shapes.h"

#include <stringbem/operators/boundary_operator.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>

#include <random>

namespace
{
using namespace StringBEM;
using namespace dealii;
using shapes::Cells;

template <int dim, typename F>
Vector<double> at_nodes(const Surface<dim> &surface, const F &field)
{
  Vector<double> values(dim * surface.n_nodes());
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = field(surface.node(k / dim))[k % dim];
  return values;
}

/** In an incompressible body the density n causes no displacement, and the traction 2 n. */
template <int dim>
void check_normal_density(const Surface<dim> &surface, const double tolerance)
{
  OperatorSettings settings;
  settings.tolerance = tolerance;
  const Material rubber = Material::from_lame(HUGE_VAL, 1);
  const auto density = at_nodes(surface, [](const auto &node) { return node.normal; });
  Vector<double> result(density.size());
  TractionOperator<dim>(surface, rubber, settings).vmult(result, density);
  result.add(-2, density);
  EXPECT_LT(result.linfty_norm(), 2 * tolerance) << "traction, degree " << surface.degree();
  DisplacementOperator<dim>(surface, rubber, settings).vmult(result, density);
  EXPECT_LT(result.linfty_norm(), tolerance) << "displacement, degree " << surface.degree();
}

TEST(BoundaryOperator, MeetsTheToleranceWhereTheDensityIsExact)
{
  const auto shear = [](const Point<3> &x)
  {
    return Point<3>(x[0] + x[1] / 2, x[1], x[2] / 10);
  };
  const auto slab = shapes::mapped<3>(shapes::cube({2, 3, 1}, Cells::mixed), shear);
  const auto polygon = shapes::polygon({{0, 0}, {2, 0}, {1, 0.3}, {0.2, 1}}, 3);
  for (const double tolerance : {1e-3, 1e-6, 1e-10})
  {
    for (const unsigned int degree : {1, 4})
      check_normal_density(Surface<3>(slab, Domain::interior, {degree}), tolerance);
    for (const unsigned int degree : {1, 7, 20})
      check_normal_density(Surface<2>(polygon, Domain::interior, {degree}), tolerance);
  }
  check_normal_density(Surface<3>(shapes::cube({1, 1, 1}, Cells::mixed), Domain::interior, {12}),
                       1e-6);
}

template <int dim>
void check_dense_matrix(const BoundaryOperator<dim> &op)
{
  std::mt19937 random(1);
  Vector<double> x(op.n()), by_sum(op.m()), by_matrix(op.m());
  for (double &entry : x)
    entry = std::normal_distribution<>()(random);
  op.vmult(by_sum, x);
  const FullMatrix<double> matrix = op.dense_matrix();
  matrix.vmult(by_matrix, x);
  by_matrix -= by_sum;
  EXPECT_LT(by_matrix.l2_norm(), 1e-12 * by_sum.l2_norm());

  op.Tvmult(by_sum, x);
  matrix.Tvmult(by_matrix, x);
  by_matrix -= by_sum;
  EXPECT_LT(by_matrix.l2_norm(), 1e-12 * by_sum.l2_norm()) << "the transpose";
}

TEST(BoundaryOperator, DenseMatrixActsLikeTheSum)
{
  const auto ball = shapes::sphere(1, Cells::mixed, 4);
  const Surface<3> shell(shapes::joined(shapes::placed(ball, 3), ball), Domain::interior, {2});
  const Surface<2> hole(shapes::star(20), Domain::exterior, {3});
  const Material material = Material::from_young_poisson(7, 0.48);
  for (const Kernel kernel : {Kernel::loaded, Kernel::balanced})
  {
    OperatorSettings settings;
    settings.kernel = kernel;
    settings.summation = SummationMethod::direct;
    check_dense_matrix(TractionOperator<3>(shell, material, settings));
    check_dense_matrix(DisplacementOperator<3>(shell, material, settings));
    check_dense_matrix(TractionOperator<2>(hole, material, settings));
    check_dense_matrix(DisplacementOperator<2>(hole, material, settings));
  }
}

TEST(BoundaryOperator, TheTransposeIsFastAndFollowsBentStrings)
{
  const Material material = Material::from_young_poisson(7, 0.3);
  OperatorSettings bent;
  bent.strings = Strings::bent({{0, 0}});
  bent.summation = SummationMethod::direct;
  check_dense_matrix(
      DisplacementOperator<2>({shapes::star(20), Domain::exterior, {3}}, material, bent));

  OperatorSettings fast;
  fast.summation = SummationMethod::fast_multipole;
  const Surface<3> wall(shapes::sphere(4), Domain::exterior, {2});
  const TractionOperator<3> op(wall, material, fast);
  const auto x = at_nodes(wall, [](const auto &node) { return node.position + Point<3>(1, 2, 3); });
  const auto y = at_nodes(wall, [](const auto &node)
                          { return node.position[0] * node.normal + Point<3>(1, 0, 0); });
  Vector<double> forward(x.size()), backward(x.size());
  op.vmult(forward, x);
  op.Tvmult(backward, y);
  EXPECT_NEAR(forward * y, backward * x, 1e-6 * forward.l2_norm() * y.l2_norm());
}

TEST(BoundaryOperator, DealIISolversRecoverKelvinsDisplacement)
{
  const Surface<3> wall(shapes::placed(shapes::sphere(2), 5), Domain::exterior, {6});
  const exact::Kelvin<3> kelvin{{0.2, 0.1, 0}, Point<3>(1, 2, 3), 0.3, 40};
  const Material material = Material::from_young_poisson(2 * 40 * 1.3, 0.3);
  const TractionOperator<3> traction(wall, material);
  const DisplacementOperator<3> displacement(wall, material);
  const auto load =
      at_nodes(wall, [&](const auto &node) { return kelvin(node.position) * node.normal; });
  const auto expected =
      at_nodes(wall, [&](const auto &node) { return kelvin.displacement(node.position); });

  ReductionControl control(50, 0, 1e-7, false, false);
  SolverGMRES<Vector<double>> gmres(control);
  const auto neumann_to_dirichlet =
      linear_operator<Vector<double>>(displacement) *
      inverse_operator(linear_operator<Vector<double>>(traction), gmres, PreconditionIdentity());
  Vector<double> result(load.size());
  neumann_to_dirichlet.vmult(result, load);
  result -= expected;
  EXPECT_LT(result.linfty_norm(), 1e-5 * expected.linfty_norm());

  Vector<double> too_short(3);
  EXPECT_THROW(traction.vmult(result, too_short), InputError);
}

TEST(Strings, ALengthThatReachesTheMaterialIsRefusedWithThePlace)
{
  const Material material = Material::from_young_poisson(1, 0.25);
  const auto refusal = [&](const auto &surface, const double length)
  {
    OperatorSettings settings;
    settings.strings = Strings::normal(length);
    return message_of([&] { return TractionOperator(surface, material, settings); });
  };
  const auto ball = shapes::sphere(2, Cells::triangles, 4);
  const Surface<3> cavity(shapes::placed(ball, 10), Domain::exterior, {2});
  EXPECT_EQ(refusal(cavity, 15), "");
  EXPECT_THAT(refusal(cavity, 21), testing::ContainsRegex("reaches the material.*near \\("));
  EXPECT_THAT(refusal(cavity, -1), testing::HasSubstr("string length is -1"));
  const Surface<3> pair(shapes::joined(ball, shapes::placed(ball, 1, {2.2, 0, 0})),
                        Domain::interior, {2});
  EXPECT_THAT(refusal(pair, 0.3), testing::HasSubstr("reaches the material"));
  const Surface<2> slit(shapes::ellipse(1, 0.05, 20), Domain::exterior);
  EXPECT_THAT(refusal(slit, 0.2), testing::HasSubstr("reaches the material"));
}
} // namespace
