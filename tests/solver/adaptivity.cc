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

/** Solves for a Kelvin field to the target, which the stress at `points` must then meet. */
template <int dim>
Solution<dim> check_target(const Surface<dim> &surface, const exact::Kelvin<dim> &kelvin,
                           const double target, const std::vector<Point<dim>> &points)
{
  const AdaptiveResult<dim> result = solve_adaptively(
      surface, material(kelvin.nu), exact::loads_of<dim>(kelvin), aiming_at(target));
  EXPECT_TRUE(result.target_met()) << result.shortfall;
  EXPECT_LE(result.solution.estimated_error(), target);
  EXPECT_LT(point_errors<dim>(result.solution, kelvin, points).largest, 3 * target);
  return result.solution;
}

SurfaceMesh<2> square()
{
  return shapes::polygon({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}});
}

SurfaceMesh<2> ell()
{
  return shapes::polygon({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}});
}

TEST(Adaptivity, ASquareHoleReachesNineDigitsInUnderFiftyIterations)
{
  const auto kelvin = force_at<2>({0.1, 0.2});
  const Solution<2> solution =
      check_target<2>({square(), Domain::exterior}, kelvin, 1e-9, {{1, 0.3}});
  EXPECT_LT(point_errors<2>(solution, kelvin, {{1.1, 0}, {1.2, 1.2}, {-3, 2}}).largest, 1e-9);
  EXPECT_LT(solution.statistics().iterations, 50U);
}

TEST(Adaptivity, CornersOfBothSignsAndSharpWedgesInThePlane)
{
  for (const double nu : {0.25, 0.5})
  {
    check_target<2>({ell(), Domain::interior}, force_at<2>({1.6, 1.7}, nu), 1e-7,
                    {{0.8, 0.8}, {2, 0.5}});
    check_target<2>({ell(), Domain::exterior}, force_at<2>({0.5, 0.6}, nu), 1e-7,
                    {{1.2, 1.2}, {2, 0.5}});
  }
  const auto wedge = shapes::polygon({{0, 0}, {4, -0.5}, {4, 0.5}});
  check_target<2>({wedge, Domain::exterior}, force_at<2>({3.5, 0}), 1e-6, {{-0.2, 0}, {2, 0.3}});
  check_target<2>({wedge, Domain::interior}, force_at<2>({3, 2}), 1e-6, {{1, 0}, {3, 0.1}});
}

TEST(Corners, DoNotPolluteTheFieldOfADensityAndTheEstimateTracksWhatIsLeft)
{
  // Collocation alone leaves 2e-3 at two levels, by the net force that it loses at each corner.
  const auto kelvin = force_at<2>({1.6, 1.7});
  const Surface<2> body = Surface<2>(ell(), Domain::interior, {11}).refined(2);
  const auto solution = [&](const unsigned int levels)
  {
    SolverSettings settings = with_tolerance(1e-11);
    settings.formulation = Formulation::indirect;
    return TractionSolver<2>(body.graded(levels), material(0.25), settings)
        .solve(exact::loads_of<2>(kelvin));
  };
  const std::vector<Point<2>> points = {{0.8, 0.8}, {1.9, 0.5}};
  EXPECT_LT(point_errors<2>(solution(2), kelvin, points).largest, 1e-4);
  // On coarser meshes the surface's own error is the larger one.
  for (const unsigned int levels : {10, 14, 18})
  {
    const Solution<2> graded = solution(levels);
    const double error = point_errors<2>(graded, kelvin, points).largest;
    EXPECT_LT(std::abs(std::log10(graded.estimated_error() / error)), 1) << levels;
  }
}

TEST(NeighbouringHoles, StressInTheLigamentMatchesZimmerman)
{
  // Under an all-round tension, the stress in a ligament of `gap` diameters tends to 1.94 /
  // sqrt(gap).
  const auto circle = shapes::ellipse(1, 1, 16);
  const double gap = 1e-5;
  const Surface<2> holes(shapes::joined(circle, shapes::placed(circle, 1, {2 + 2 * gap, 0})),
                         Domain::exterior);
  const auto result = solve_adaptively(holes, material(0.25),
                                       remote_stress(unit_symmetric_tensor<2>()), aiming_at(1e-6));
  EXPECT_NEAR(result.solution.stress({1, 0})[1][1] * std::sqrt(gap), 1.94, 0.005);
}

TEST(Adaptivity, GapsAndVoidsOfAHundredthOfTheRadius)
{
  const auto circle = shapes::ellipse(1, 1, 12);
  const auto pair = shapes::joined(circle, shapes::placed(circle, 1, {2.01, 0}));
  check_target<2>({pair, Domain::exterior}, force_at<2>({0.2, 0.1}), 1e-7, {{1.005, 0}, {1, 0.5}});
  check_target<2>({pair, Domain::interior}, force_at<2>({1, 2}), 1e-7, {{0.99, 0}, {2, 0.5}});
  for (const double nu : {0., 0.4})
  {
    const Surface<2> slit(shapes::ellipse(1, 0.01, 16), Domain::exterior);
    const auto result =
        solve_adaptively(slit, material(nu), remote_stress(tension<2>(1)), aiming_at(1e-7));
    EXPECT_TRUE(result.target_met()) << result.shortfall;
    EXPECT_NEAR(result.solution.stress({1, 0})[1][1], 201, 201e-5);
  }
}

TEST(Adaptivity, ABoxOfTwelveFacetsIsStretchedAlongItsEdges)
{
  const Surface<3> box(shapes::cube({1, 1, 1}, Cells::triangles), Domain::exterior);
  const auto result =
      solve_adaptively(box, material(0.25), remote_stress(tension<3>(2)), aiming_at(1e-2));
  EXPECT_TRUE(result.target_met());
  double longest = 0;
  for (const auto &patch : result.solution.on_patches(1))
  {
    const double a = patch.values[0].position.distance(patch.values[1].position);
    const double b = patch.values[0].position.distance(patch.values[2].position);
    longest = std::max({longest, a / b, b / a});
  }
  EXPECT_GT(longest, 4);
  EXPECT_EQ(result.solution.peak_stress().von_mises, HUGE_VAL);
  check_target<3>(box, force_at<3>({0.1, 0.05, 0}), 3e-3,
                  {{1, 0.2, 0.3}, {1.3, 1.3, 0}, {2, 2, 2}});
}

TEST(Adaptivity, ABodyWithConvexAndReentrantEdges)
{
  const auto notch = [](const Point<3> &x)
  {
    return Point<3>(x[0], x[1], x[2] - (1 + x[2]) / 4 * (1 - std::abs(x[0])));
  };
  const Surface<3> body(shapes::mapped<3>(shapes::cube({2, 1, 1}), notch), Domain::interior);
  check_target<3>(body, force_at<3>({0, 0.5, 3}), 3e-3, {{0, 0, 0}, {0.5, 0.6, -0.7}});
}

TEST(Geometry, ASlenderTunnelOfSliverFacetsHasKirschsStressInItsMiddle)
{
  // 100 radii long, with facets 30 times as long as wide, which smoothing makes round.
  const auto to_tunnel = [](const Point<3> &x)
  {
    const Point<2> p(std::tan(numbers::PI / 4 * x[0]), std::tan(numbers::PI / 4 * x[1]));
    const double scale = std::max(std::abs(x[0]), std::abs(x[1])) / std::max(p.norm(), 1e-300);
    return Point<3>(scale * p[0], scale * p[1], 50 * x[2]);
  };
  const Surface<3> tunnel(shapes::mapped<3>(shapes::cube({4, 4, 8}, Cells::triangles), to_tunnel),
                          Domain::exterior, {3, MPI_COMM_SELF, 30});
  // Plane strain adds nu times the plane stresses along the axis, and so does this load.
  const Solution<3> solution =
      solve(tunnel, remote_stress(tension<3>(0) + 0.25 * tension<3>(2)), 0.25, 1e-4);
  EXPECT_NEAR(solution.stress({0, 1, 3})[0][0], 3, 0.03);
  EXPECT_NEAR(solution.stress({0, 2, 3})[0][0], exact::kirsch({0, 2})[0][0], 3e-3);
}

TEST(Adaptivity, LowersADefaultDegreeForALooseTargetButNotAChosenOne)
{
  const SurfaceMesh<3> mesh = shapes::sphere(4);
  const auto degree_for = [&](const Surface<3> &cavity)
  {
    const auto result =
        solve_adaptively(cavity, material(0.25), remote_stress(tension<3>(2)), aiming_at(1e-3));
    EXPECT_TRUE(result.target_met()) << result.shortfall;
    EXPECT_NEAR(result.solution.stress({1, 0, 0})[2][2], 23.25 / 11.5, 1e-3);
    return result.solution.surface().degree();
  };
  const Surface<3> by_default(mesh, Domain::exterior);
  EXPECT_LT(degree_for(by_default), by_default.degree());
  EXPECT_EQ(degree_for(Surface<3>(mesh, Domain::exterior, {5})), 5U);
}

TEST(Adaptivity, KeepsTheBestResultWhenTheSizeLimitComesFirst)
{
  AdaptiveSettings settings = aiming_at(1e-10);
  settings.max_nodes = 400;
  const Surface<2> hole(square(), Domain::exterior);
  const Loads<2> loads = remote_stress(tension<2>(0));
  const auto result = solve_adaptively(hole, material(0.25), loads, settings);
  EXPECT_THAT(result.shortfall, testing::HasSubstr("limit of 400 nodes"));
  EXPECT_LE(result.solution.surface().n_nodes(), 400U);
  EXPECT_LT(result.solution.estimated_error(),
            solve(hole, loads, 0.25, 1e-6).estimated_error() / 5);
}

TEST(PeakStress, IsUnboundedOnlyAtAReentrantCornerThatTheLoadExcites)
{
  const auto uniform = exact::loads_of<2>([](const Point<2> &) { return tension<2>(0); });
  for (const unsigned int levels : {0, 3, 12})
  {
    const Surface<2> hole = Surface<2>(square(), Domain::exterior).graded(levels);
    const PeakStress<2> peak = solve(hole, remote_stress(tension<2>(0)), 0, 1e-8).peak_stress();
    EXPECT_EQ(peak.von_mises, HUGE_VAL);
    EXPECT_NEAR(peak.position.norm(), std::sqrt(2), 1e-12);
  }
  const Surface<2> body = Surface<2>(ell(), Domain::interior).graded(6);
  EXPECT_NEAR(solve(body, uniform, 0, 1e-8).peak_stress().von_mises, 1, 0.05);
}

TEST(Smoothing, TakesTheFacetsOutOfTheSurfaceStress)
{
  const auto facets = shapes::sphere(5, Cells::triangles, 1);
  const auto error = [&](const double angle)
  {
    const Surface<3> cavity(facets, Domain::exterior, {3, MPI_COMM_SELF, angle});
    const auto goodier = [](const Point<3> &x)
    {
      return exact::goodier(x / x.norm(), tension<3>(2), 0.25);
    };
    return surface_errors<3>(solve(cavity, remote_stress(tension<3>(2)), 0.25, 1e-4), goodier);
  };
  EXPECT_GT(error(0).largest, 0.2);
  EXPECT_LT(error(30).largest, 0.01);
}
} // namespace
