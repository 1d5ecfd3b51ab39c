#include "support/errors.h"
#include "support/solving.h"

#include <deal.II/base/function.h>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using testing::HasSubstr;

const TractionSolver<2> &square()
{
  static const TractionSolver<2> solver(
      Surface<2>(shapes::polygon({{0, 0}, {2, 0}, {2, 2}, {0, 2}}, 4), Domain::interior),
      material(0.3));
  return solver;
}

std::string refusal(const Loads<2> &loads)
{
  return message_of([&] { return square().solve(loads); });
}

Loads<2> pull(const double imbalance)
{
  return Loads<2>().add_traction([=](const Point<2> &, const Tensor<1, 2> &n)
                                 { return Point<2>(n[0] + imbalance * n[0] * n[0], 0); });
}

TEST(Loads, OneSetUpServesMany)
{
  const Point<2> x(0.7, 1.2);
  EXPECT_NEAR(square().solve(pull(0)).stress(x)[0][0], 1, 1e-4);
  EXPECT_NEAR(square().solve(Loads<2>().add_pressure(3).add_pressure(2)).stress(x)[1][1], -5, 5e-4);
  const Solution<2> rest = square().solve({});
  EXPECT_EQ(rest.stress(x).norm(), 0);
  EXPECT_EQ(rest.estimated_error(), 0);
}

TEST(Loads, OutOfEquilibriumAreRefusedWithTheirResultant)
{
  EXPECT_THAT(refusal(pull(0.01)),
              HasSubstr("net force is (0.04, 0) and its net moment 0 about (1, 1)"));
  const auto twist = [](const Point<2> &, const Tensor<1, 2> &n)
  {
    return Point<2>(-n[1], n[0]);
  };
  EXPECT_THAT(refusal(Loads<2>().add_traction(twist)),
              HasSubstr("net force is (0, 0) and its net moment 8"));
}

TEST(Loads, ASmallImbalanceIsRemovedAndReported)
{
  const Solution<2> solution = square().solve(pull(3e-4));
  EXPECT_NEAR(solution.statistics().removed_imbalance, 3e-4, 1e-8);
  EXPECT_NEAR(solution.stress({1, 1})[0][0], 1, 1e-3);
}

TEST(Loads, ThatMakeNoSenseAreRefused)
{
  const auto root = [](const Point<2> &x, const Tensor<1, 2> &)
  {
    return std::sqrt(x[0] - 1);
  };
  EXPECT_THAT(refusal(Loads<2>().add_pressure(root)), HasSubstr("is NaN at (0"));
  EXPECT_THAT(refusal(Loads<2>().add_pressure(1, 4)), HasSubstr("material id 4"));
  EXPECT_THAT(refusal(remote_stress(exact::tension<2>(0))), HasSubstr("domain is interior"));
}

TEST(Loads, ThatChangeAfterTheSolveAreRefused)
{
  double pressure = 1;
  const auto referring = square().solve(
      Loads<2>().add_pressure([&](const Point<2> &, const Tensor<1, 2> &) { return pressure; }));
  const auto copying = square().solve(
      Loads<2>().add_pressure([=](const Point<2> &, const Tensor<1, 2> &) { return pressure; }));
  EXPECT_NEAR(referring.stress({1, 1})[0][0], -1, 1e-2);
  pressure = 2;
  EXPECT_NEAR(copying.stress({1, 1})[0][0], -1, 1e-2);
  EXPECT_THAT(message_of([&] { return referring.stress({1, 0}); }), HasSubstr("has changed"));
  EXPECT_THROW(referring.peak_stress(), InputError);
  EXPECT_THROW(referring.on_patches(1), InputError);
  EXPECT_THROW(referring.estimated_error(), InputError);
}

TEST(Material, ImpossibleModuliAreRefused)
{
  for (const double nu : {0.5000001, -1., std::nan("")})
    EXPECT_THAT(message_of([&] { return Material::from_young_poisson(1, nu); }),
                HasSubstr("Poisson"));
  for (const double young : {0., -1., HUGE_VAL})
    EXPECT_THAT(message_of([&] { return Material::from_young_poisson(young, 0); }),
                HasSubstr("Young"));
  EXPECT_THROW(Material::from_lame(-1, 1), InputError);
  EXPECT_DOUBLE_EQ(Material::from_lame(2, 2).young_modulus(), 5);
}

TEST(Loads, AFunctionThatIsGoneIsAnError)
{
  const TractionSolver<2> solver(Surface<2>(shapes::ellipse(1, 1, 12), Domain::exterior),
                                 material(0.3));
  auto pressure = std::make_unique<Functions::ConstantFunction<2>>(1.);
  auto traction = std::make_unique<Functions::ZeroFunction<2>>(2);
  const Loads<2> pushed = Loads<2>().add_pressure(*pressure),
                 pulled = Loads<2>().add_traction(*traction);
  const Solution<2> solution = solver.solve(pushed);
  EXPECT_NEAR(solution.stress({2, 0})[0][0], -0.25, 1e-4);
  pressure.reset();
  traction.reset();
  EXPECT_THAT(message_of(
                  [&] {
                    return solution.stress({2, 0});
                  }),
              HasSubstr("pressure has been destroyed"));
  EXPECT_THAT(message_of([&] { return solver.solve(pulled); }),
              HasSubstr("traction has been destroyed"));
}

TEST(Solver, TooFewIterationsAreAnError)
{
  SolverSettings settings;
  settings.max_iterations = 3;
  const TractionSolver<2> solver(Surface<2>(shapes::star(20), Domain::exterior), material(0.3),
                                 settings);
  EXPECT_THAT(message_of<ConvergenceError>([&] { return solver.solve(pull(0)); }),
              HasSubstr("after 3 iterations"));
}

TEST(Solver, ReportsItsProgressToTheEnd)
{
  std::map<std::string, double> reached;
  SolverSettings settings;
  settings.progress = [&](const std::string &step, const double fraction)
  {
    reached[step] = fraction;
  };
  TractionSolver<2>(Surface<2>(shapes::star(20), Domain::exterior), material(0.3), settings)
      .solve(pull(0));
  EXPECT_EQ(reached["Near quadrature"], 1);
  EXPECT_EQ(reached["GMRES"], 1);
}
} // namespace
