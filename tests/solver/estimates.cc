#include "support/errors.h"
#include "support/solving.h"

#include <stringbem/kernels/stress_measures.h>

#include <random>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using exact::surface_errors;
using exact::tension;
using shapes::Cells;
using testing::HasSubstr;

TEST(Estimate, IsWithinItsFactorsOnASeededSweepOfPlatesBarsAndSleeves)
{
  std::mt19937 engine(1);
  const auto between = [&](const double low, const double high)
  {
    return low * std::pow(high / low, std::ldexp(engine(), -32));
  };
  constexpr int n_cases = 15;
  int n_too_high = 0, n_judged = 0;
  for (int k = 0; k < n_cases; ++k)
  {
    const double ratio = k < 3 ? 100 : between(2, 100);
    const Cells cells = k % 2 == 0 ? Cells::quadrilaterals : Cells::triangles;
    const unsigned int n = between(1.5, 4.5);
    const auto mesh = k % 3 == 0   ? shapes::box({ratio, 0.7 * ratio, 1}, {n, n, 1}, cells)
                      : k % 3 == 1 ? shapes::box({ratio, 1, 1.3}, {3 * n, 1, 1}, cells)
                                   : shapes::revolved({{ratio / 2, 0},
                                                       {ratio / 2 + 1, 0},
                                                       {ratio / 2 + 1, ratio / 4},
                                                       {ratio / 2, ratio / 4}},
                                                      4 + n);
    const auto kelvin = force_at<3>(ratio * Point<3>(0.1, 0.2, between(0.7, 2)), between(0.1, 0.5));
    const Solution<3> solution =
        solve_directly<3>({mesh, Domain::interior}, kelvin, kelvin.nu, with_tolerance(1e-5));
    const double error = surface_errors<3>(solution, kelvin).root_mean_square;
    if (testing::Matches(testing::Contains(HasSubstr("too thin")))(solution.warnings()))
      continue;
    EXPECT_GT(3 * solution.estimated_error(), error) << "case " << k << ", ratio " << ratio;
    n_too_high += solution.estimated_error() > 10 * error;
    ++n_judged;
  }
  EXPECT_GT(n_judged, n_cases / 2);
  EXPECT_LE(n_too_high, n_judged / 5);
}

TEST(Estimate, SaysThatABodyIsTooThinForItsPatches)
{
  const Surface<3> bar(shapes::box({100, 1, 1}), Domain::interior);
  const Solution<3> solution = solve_directly<3>(bar, force_at<3>({3, 2, 30}), 0.25);
  EXPECT_THAT(solution.warnings(), testing::Contains(HasSubstr("too thin")));
}

TEST(PeakStress, IsRefinedForAndHasAnHonestEstimate)
{
  const auto kelvin = force_at<3>({0.8, 0.7, 0.75});
  const Point<3> corner(0.5, 0.5, 0.5);
  const double exact_peak = von_mises(kelvin(corner));
  const Surface<3> cube(shapes::box({1, 1, 1}, {1, 1, 1}, Cells::quadrilaterals), Domain::interior);
  const PeakStress<3> coarse = solve_directly<3>(cube, kelvin, 0.25).peak_stress();
  EXPECT_GT(3 * coarse.estimated_error * coarse.von_mises, std::abs(coarse.von_mises - exact_peak));

  const auto result =
      solve_adaptively(cube, material(0.25), exact::loads_of<3>(kelvin), aiming_at(1e-2));
  const PeakStress<3> peak = result.solution.peak_stress();
  EXPECT_TRUE(result.target_met()) << result.shortfall;
  EXPECT_LE(peak.estimated_error, 1e-2);
  EXPECT_NEAR(peak.von_mises, exact_peak, 1e-2 * exact_peak);
  EXPECT_LT(peak.position.distance(corner), 1e-2);
}

TEST(PeakStress, IsUnboundedAtTheTipOfAConicalVoidButNotOfACone)
{
  // The facets meet at 22 degrees, and so do those of the rounded end.
  std::vector<Point<2>> profile = {{0, 2}};
  for (int k = 0; k < 5; ++k)
    profile.emplace_back(std::cos(numbers::PI * (1 - k) / 6 * 0.75),
                         std::sin(numbers::PI * (1 - k) / 6 * 0.75));
  profile.emplace_back(0, -1);
  const auto drop = shapes::revolved(profile, 14);
  const PeakStress<3> in_void =
      solve(Surface<3>(drop, Domain::exterior), remote_stress(tension<3>(0)), 0.3, 1e-4)
          .peak_stress();
  EXPECT_EQ(in_void.von_mises, HUGE_VAL);
  EXPECT_LT(in_void.position.distance({0, 0, 2}), 1e-9);

  const auto uniform = exact::loads_of<3>([](const Point<3> &) { return tension<3>(0); });
  EXPECT_NEAR(solve(Surface<3>(drop, Domain::interior), uniform, 0.3, 1e-5).peak_stress().von_mises,
              1, 1e-3);
}

TEST(Adaptivity, KeepsItsBestResultWhenALaterSolveFails)
{
  AdaptiveSettings settings = aiming_at(1e-6);
  const Surface<2> hole(shapes::polygon({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}), Domain::exterior);
  const Loads<2> loads = remote_stress(tension<2>(0));
  settings.max_iterations =
      TractionSolver<2>(hole, material(0.3), settings).solve(loads).statistics().iterations + 1;
  const auto result = solve_adaptively(hole, material(0.3), loads, settings);
  EXPECT_THAT(result.shortfall, HasSubstr("on finer patches, GMRES did not converge"));
  EXPECT_LT(result.solution.estimated_error(), 0.1);
}
} // namespace
