#include "support/solving.h"

#include <gtest/gtest.h>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;

TEST(Points, ADenseLineFindsEachSideOfAThinWall)
{
  const auto ball = shapes::sphere(2, shapes::Cells::quadrilaterals, 6);
  const double outer = 1.2;
  const Surface<3> shell(shapes::joined(shapes::placed(ball, outer), ball, 1), Domain::interior,
                         {4});
  const Solution<3> solution = solve(shell, Loads<3>().add_pressure(1, 1), 0.3, 1e-4);
  const Point<3> direction(2. / 7, 3. / 7, 6. / 7);
  std::vector<Point<3>> points;
  for (int k = -200; k < 200; ++k)
    points.push_back((k + 0.5) / 100 * direction);
  const auto values = solution.evaluate(points);
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    const double r = points[k].norm();
    ASSERT_EQ(values[k].in_material, r > 1 && r < outer) << r;
    if (values[k].in_material)
    {
      EXPECT_NEAR(direction * values[k].stress * direction,
                  (1 - std::pow(outer / r, 3)) / (std::pow(outer, 3) - 1), 1e-2);
    }
  }
}

TEST(Points, LoadsFarBeyondTheRangeOfSinglePrecisionKeepTheirDigits)
{
  const TractionSolver<3> solver(Surface<3>(shapes::sphere(2), Domain::exterior, {4}),
                                 material(0.3), with_tolerance(1e-4));
  for (const double pressure : {1e-60, 1e60})
  {
    const Solution<3> solution = solver.solve(Loads<3>().add_pressure(pressure));
    for (const double r : {1., 1.1})
      EXPECT_NEAR(solution.stress({0, 0.6 * r, 0.8 * r})[0][0] / pressure, 0.5 / std::pow(r, 3),
                  1e-3);
  }
}
} // namespace
