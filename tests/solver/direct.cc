#include "support/errors.h"
#include "support/solving.h"

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using exact::point_errors;
using exact::surface_errors;
using exact::tension;
using shapes::Cells;
using testing::HasSubstr;

const std::vector<Point<2>> ell = {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};

/** Tension along x with bending about both other axes, and a shear. */
SymmetricTensor<2, 3> linear_stress(const Point<3> &x)
{
  SymmetricTensor<2, 3> stress = (1 + x[2] - x[1] / 2) * tension<3>(0);
  stress[1][2] = 0.25;
  return stress;
}

TEST(DirectEquation, IsExactForLinearStressUpToEdgesAndCorners)
{
  const Surface<3> bracket(shapes::prism(ell, 1, {0.5, 0.5}), Domain::interior);
  for (const double nu : {0.25, 0.5})
  {
    const Solution<3> solution = solve(bracket, exact::loads_of<3>(linear_stress), nu, 1e-6);
    EXPECT_EQ(solution.statistics().formulation, Formulation::direct);
    EXPECT_LT(surface_errors<3>(solution, linear_stress).largest, 1e-4);
    for (const double depth : {1e-1, 1e-2, 1e-4, 1e-6})
      EXPECT_LT(point_errors<3>(solution, linear_stress,
                                {{depth, 0.7, 0.4},
                                 {depth, 2 * depth, 0.4},
                                 {depth, depth, 3 * depth},
                                 {1 - depth, 1 - depth, 0.5},
                                 {1 + depth, 1 - depth, 1 - depth}})
                    .largest,
                1e-4)
          << depth;
    EXPECT_NEAR(solution.peak_stress().von_mises, std::sqrt(4 + 3. / 16), 1e-3);
  }
}

TEST(DirectEquation, StressConvergesAtTheOrderOfTheDegree)
{
  const auto kelvin = force_at<2>({2.2, 2.3});
  for (const unsigned int degree : {2, 4})
  {
    const Surface<2> body(shapes::polygon(ell, 4), Domain::interior, {degree});
    const auto error = [&](const unsigned int times)
    {
      return surface_errors<2>(
                 solve_directly<2>(body.refined(times), kelvin, 0.25, with_tolerance(1e-10)),
                 kelvin)
          .root_mean_square;
    };
    EXPECT_GT(std::log2(error(0) / error(2)) / 2, degree - 0.3);
  }
  const auto source = force_at<3>({1.5, 0.3, 0.4});
  const auto error = [&](const unsigned int n)
  {
    const Surface<3> cube(shapes::box({1, 1, 1}, {n, n, n}, Cells::mixed), Domain::interior);
    return surface_errors<3>(solve_directly<3>(cube, source, 0.25, with_tolerance(1e-5)), source)
        .root_mean_square;
  };
  EXPECT_GT(std::log2(error(2) / error(4)), 2.7);
}

TEST(DirectEquation, GivesKirschsAndGoodiersFieldsUpToAnIncompressibleSolid)
{
  SolverSettings settings = with_tolerance(1e-9);
  settings.formulation = Formulation::direct;
  for (const double nu : {0., 0.3, 0.4999, 0.5})
  {
    const Solution<2> hole =
        TractionSolver<2>({shapes::ellipse(1, 1, 12), Domain::exterior}, material(nu), settings)
            .solve(remote_stress(tension<2>(0)).add_pressure(0));
    EXPECT_LT(
        point_errors<2>(hole, exact::kirsch, {{0, 1}, {0.6, 0.8001}, {1, 1}, {30, 5}}).largest,
        1e-7)
        << nu;
  }
  settings.tolerance = 1e-5;
  const Surface<3> ball(shapes::sphere(2), Domain::exterior, {5});
  for (const double nu : {0.3, 0.5})
  {
    const Solution<3> cavity =
        TractionSolver<3>(ball, material(nu), settings).solve(remote_stress(tension<3>(2)));
    EXPECT_LT(surface_errors<3>(cavity, [&](const Point<3> &x)
                                { return exact::goodier(x / x.norm(), tension<3>(2), nu); })
                  .root_mean_square,
              2e-3);
    EXPECT_LT(cavity.statistics().iterations, 20U);
  }
}

TEST(DirectEquation, MovesARubberTorusWithTheIterationsOfACompressibleOne)
{
  const Surface<3> ring(shapes::torus(4, 8), Domain::exterior, {4});
  std::vector<double> errors, iterations;
  for (const double nu : {0.3, 0.5})
  {
    const auto kelvin = force_at<3>({2, 0.1, 0}, nu);
    const Solution<3> solution = solve_directly<3>(ring, kelvin, nu, with_tolerance(1e-4));
    errors.push_back(point_errors<3>(solution, kelvin, {{0, 0, 0}, {0, 4, 1}}).largest);
    iterations.push_back(solution.statistics().iterations);
    const Point<3> x(0, 4, 1);
    EXPECT_LT((solution.displacement(x) - kelvin.displacement(x)).norm(),
              3e-2 * kelvin.displacement(x).norm());
  }
  EXPECT_LT(errors[1], 3 * errors[0] + 1e-3);
  EXPECT_LT(iterations[1], 2 * iterations[0]);
}

TEST(DirectEquation, SumsAndFactorsAgree)
{
  const auto compare = [](const auto &surface, const auto &kelvin, const auto &point)
  {
    constexpr int dim = std::decay_t<decltype(point)>::dimension;
    SolverSettings settings = with_tolerance(dim == 2 ? 1e-9 : 1e-6);
    settings.summation = SummationMethod::direct;
    const auto expected = solve_directly<dim>(surface, kelvin, kelvin.nu, settings).stress(point);
    settings.summation = SummationMethod::fast_multipole;
    for (const SolverMethod method : {SolverMethod::iterative, SolverMethod::factorised})
    {
      settings.method = method;
      const Solution<dim> solution = solve_directly<dim>(surface, kelvin, kelvin.nu, settings);
      EXPECT_LT((solution.stress(point) - expected).norm(),
                30 * settings.tolerance * expected.norm());
      EXPECT_EQ(solution.statistics().iterations == 0, method == SolverMethod::factorised);
    }
  };
  compare(Surface<2>(shapes::polygon(ell, 12), Domain::interior), force_at<2>({1.6, 1.7}),
          Point<2>(0.8, 0.8));
  compare(Surface<2>(shapes::polygon(ell, 12), Domain::exterior), force_at<2>({0.5, 0.6}, 0.5),
          Point<2>(2, 2));
  compare(Surface<3>(shapes::box({1, 1, 2}, {2, 2, 3}, Cells::mixed), Domain::exterior, {2}),
          force_at<3>({0, 0.1, 0}, 0.5), Point<3>(1, 0.3, 0));
}

TEST(DirectEquation, SolvesSeparateBodiesApart)
{
  const auto square = shapes::polygon({{0, 0}, {1, 0}, {1, 1}, {0, 1}});
  const Surface<2> pair(shapes::joined(square, shapes::placed(square, 1, {1.0001, 0}), 1),
                        Domain::interior);
  const Solution<2> solution = solve(pair, Loads<2>().add_pressure(1, 1), 0.3, 1e-8);
  EXPECT_LT(solution.stress({0.999, 0.5}).norm(), 1e-7);
  EXPECT_LT((solution.stress({1.001, 0.5}) + unit_symmetric_tensor<2>()).norm(), 1e-6);
}

TEST(DirectEquation, IterationsOnSlenderBodiesAreFewAndFlatUnderRefinement)
{
  const auto kelvin = force_at<3>({3, 2, 12});
  for (const auto &mesh : {shapes::box({20, 20, 1}, {3, 3, 1}, Cells::quadrilaterals),
                           shapes::box({40, 1, 1}, {6, 1, 1}, Cells::quadrilaterals),
                           shapes::prism(ell, 1, {0.5, 0.5})})
    for (const unsigned int times : {0, 1})
      EXPECT_LE(solve_directly<3>(Surface<3>(mesh, Domain::interior).refined(times), kelvin, 0.25)
                    .statistics()
                    .iterations,
                60U);
}

TEST(RingShapedCavity, IsAsAccurateAtOneHalfInBothEquations)
{
  const Surface<3> ring(shapes::torus(4, 12), Domain::exterior, {4});
  for (const Formulation formulation : {Formulation::direct, Formulation::indirect})
  {
    SolverSettings settings = with_tolerance(1e-5);
    settings.formulation = formulation;
    const auto solve_at = [&](const double nu)
    {
      return TractionSolver<3>(ring, material(nu), settings)
          .solve(remote_stress(exact::tension<3>(2)));
    };
    const Solution<3> usual = solve_at(0.3), incompressible = solve_at(0.5);
    EXPECT_LT(incompressible.estimated_error(), 2 * usual.estimated_error());
    EXPECT_LE(incompressible.statistics().iterations, 2 * usual.statistics().iterations);
  }
}

TEST(Formulation, IsChosenByTheSurfaceUnlessTheUserChoosesStrings)
{
  const auto chosen = [](const auto &surface, const double nu, const SolverSettings &settings = {})
  {
    return TractionSolver(surface, material(nu), settings).solve({}).statistics().formulation;
  };
  const Surface<2> oval(shapes::ellipse(2, 1, 12), Domain::exterior),
      corner(shapes::polygon(ell), Domain::interior);
  EXPECT_EQ(chosen(oval, 0.3), Formulation::indirect);
  EXPECT_EQ(chosen(oval, 0.5), Formulation::indirect);
  EXPECT_EQ(chosen(corner, 0.3), Formulation::direct);
  EXPECT_EQ(chosen(Surface<2>(shapes::ellipse(30, 1, 30), Domain::interior), 0.3),
            Formulation::direct);
  EXPECT_EQ(chosen(Surface<3>(shapes::torus(3, 4), Domain::exterior, {1}), 0.5),
            Formulation::indirect);

  SolverSettings settings;
  settings.strings = Strings::normal(1e-4);
  EXPECT_EQ(chosen(corner, 0.3, settings), Formulation::indirect);
  settings.formulation = Formulation::direct;
  EXPECT_THAT(message_of([&] { chosen(corner, 0.3, settings); }),
              HasSubstr("its own kernel and strings"));
}
} // namespace
