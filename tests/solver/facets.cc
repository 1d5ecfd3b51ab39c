#include "support/errors.h"
#include "support/solving.h"

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using exact::surface_errors;
using exact::tension;
using testing::Contains;
using testing::HasSubstr;

double area_of(const Surface<3> &surface)
{
  double area = 0;
  for (std::size_t k = 0; k < surface.n_nodes(); ++k)
    area += surface.node(k).weight;
  return area;
}

std::vector<Point<2>> star(const unsigned int n_points, const double inner_radius)
{
  std::vector<Point<2>> corners;
  for (unsigned int k = 0; k < 2 * n_points; ++k)
  {
    const double radius = k % 2 == 0 ? 1 : inner_radius, angle = k * numbers::PI / n_points;
    corners.emplace_back(radius * std::cos(angle), radius * std::sin(angle));
  }
  return corners;
}

/** A cube with a facet along an edge that is `width` wide, as exporters leave them. */
SurfaceMesh<3> cube_with_needle(const double width)
{
  return shapes::prism({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}, 2, {0.3, width - 1});
}

void expect_uniform_tension(const Surface<3> &surface)
{
  const auto uniform = [](const Point<3> &)
  {
    return tension<3>(0);
  };
  const Solution<3> solution = solve(surface, exact::loads_of<3>(uniform), 0.25, 1e-6);
  EXPECT_LT(surface_errors<3>(solution, uniform).largest, 1e-4);
  EXPECT_NEAR(solution.peak_stress().von_mises, 1, 1e-3);
  EXPECT_THAT(solution.warnings(), testing::IsEmpty());
}

TEST(Remeshing, KeepsTheShapeAndSaysWhatItChanged)
{
  const auto disc = shapes::prism(star(30, 1), 0.05);
  const Surface<3> kept(disc, Domain::interior), changed = remeshed(disc);
  EXPECT_EQ(kept.n_patches(), disc.cells.size());
  EXPECT_NEAR(area_of(changed), area_of(kept), 1e-12);
  EXPECT_THAT(changed.repairs(), Contains(HasSubstr("plane faces anew")));
  const auto cube = shapes::box({1, 1, 1});
  EXPECT_EQ(remeshed(cube).n_patches(), cube.cells.size());
}

TEST(Remeshing, LeavesNoNeedleToSpoilTheStress)
{
  for (const double width : {1e-3, 1e-5, 1e-7})
    expect_uniform_tension(remeshed(cube_with_needle(width)));
}

TEST(Remeshing, ASlabABarAndAStarHaveTheirUniformStress)
{
  expect_uniform_tension(remeshed(shapes::box({15, 1, 8})));
  expect_uniform_tension(remeshed(shapes::box({40, 1, 1})));
  expect_uniform_tension(remeshed(shapes::prism(star(5, 0.4), 0.5)));
}

TEST(Remeshing, AThinSleeveUnderPressureHasThatPressureEverywhere)
{
  const Surface<3> sleeve =
      remeshed(shapes::revolved({{1, 0}, {1.05, 0}, {1.05, 0.5}, {1, 0.5}}, 16));
  const Solution<3> solution = solve(sleeve, Loads<3>().add_pressure(1), 0.25, 1e-6);
  EXPECT_LT(
      surface_errors<3>(solution, [](const Point<3> &) { return -unit_symmetric_tensor<3>(); })
          .largest,
      1e-4);
}

TEST(Remeshing, LeavesTheStripsOfALongTubeWhole)
{
  const auto tube = shapes::revolved({{0.8, 0}, {1, 0}, {1, 24}, {0.8, 24}}, 48);
  EXPECT_LT(remeshed(tube).n_patches(), tube.cells.size());
}

TEST(Remeshing, GradesABoxCavityTowardItsEdges)
{
  // The indirect equation is accurate away from the edges, and shares no unknown with the direct
  // one.
  const auto box = shapes::box({2, 1, 0.8}, {1, 1, 1}, shapes::Cells::quadrilaterals);
  SolverSettings settings = with_tolerance(1e-4);
  settings.formulation = Formulation::indirect;
  const Loads<3> loads = remote_stress(tension<3>(2));
  const Point<3> x(1.6, 0, 0);
  const auto expected =
      TractionSolver<3>(Surface<3>(box, Domain::exterior).graded(3), material(0.25), settings)
          .solve(loads)
          .displacement(x);
  const auto found = solve(remeshed(shapes::box({2, 1, 0.8}), Domain::exterior), loads, 0.25, 1e-4)
                         .displacement(x);
  EXPECT_LT((found - expected).norm(), 1e-2 * expected.norm());
}

TEST(Facets, CutIntoKitesKeepTheStressJustBelowThem)
{
  const Surface<3> bar = Surface<3>(shapes::box({3, 1, 1}), Domain::interior, {4}).graded(1);
  const Solution<3> solution = solve(bar, Loads<3>().add_pressure(1), 0.25, 1e-6);
  std::vector<Point<3>> points(200);
  for (int k = 0; k < 200; ++k)
    points[k] = {1.4 * std::sin(k), 0.45 * std::cos(3.7 * k), 0.5 - 0.02 * (1 + k % 5)};
  for (const FieldValue<3> &value : solution.evaluate(points))
    EXPECT_LT((value.stress + unit_symmetric_tensor<3>()).norm(), 1e-4);
}

TEST(Facets, OfAnyAspectKeepTheUniformStress)
{
  for (const double length : {7., 12., 16.})
    for (const unsigned int degree : {2, 4})
      expect_uniform_tension({shapes::box({length, 1, 1}, {1, 1, 1}, shapes::Cells::quadrilaterals),
                              Domain::interior,
                              {degree}});
}

TEST(Facets, AreWarnedOfWhereTheirKinksDecideTheStress)
{
  const auto polygon = shapes::polygon(star(12, 1));
  const auto solve_hole = [&](const double smoothing_angle)
  {
    return solve(Surface<2>(polygon, Domain::exterior, {9, MPI_COMM_SELF, smoothing_angle}),
                 remote_stress(tension<2>(0)), 0.3, 1e-6);
  };
  const Solution<2> faceted = solve_hole(0), rounded = solve_hole(30);
  EXPECT_THAT(faceted.warnings(), Contains(HasSubstr("flat and meet at up to 15 degrees")));
  EXPECT_GT(faceted.peak_stress().estimated_error,
            (faceted.peak_stress().von_mises - rounded.peak_stress().von_mises) /
                faceted.peak_stress().von_mises);
  EXPECT_THAT(rounded.warnings(), testing::IsEmpty());
  EXPECT_NEAR(rounded.stress({0, 1})[0][0], 3, 0.02);
}

TEST(Facets, APointOnTheTrueWallGetsTheWallsValue)
{
  const Solution<2> disc = solve(Surface<2>(shapes::polygon(star(12, 1)), Domain::interior),
                                 Loads<2>().add_pressure(1), 0.3, 1e-6);
  const Point<2> between(std::cos(numbers::PI / 24), std::sin(numbers::PI / 24));
  EXPECT_NEAR(disc.stress(between)[0][0], -1, 1e-4);
  EXPECT_FALSE(disc.evaluate({1.05 * between})[0].in_material);
}
} // namespace
