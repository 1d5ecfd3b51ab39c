#include "quadrature/line_rule.h"

#include <gtest/gtest.h>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;

/** A skewed piece of the paraboloid z = -(x^2 + y^2) / 4. */
Patch<3> curved_patch(const CellShape shape)
{
  std::vector<Vec<3>> points;
  for (const Ref &at : lattice(shape, 2))
  {
    const double x = 0.4 * at[0] + 0.15 * at[1], y = 0.3 * at[1];
    points.push_back({{x, y, -(x * x + y * y) / 4}});
  }
  return {PolynomialMap<3>(shape, 2, {}, points), 0, 0};
}

/** A cubic density times a kernel as singular as the traction's. */
double integrand(const Patch<3> &patch, const Ref &at, const Vec<3> &target)
{
  const Jet<3> jet = patch.map.jet(at);
  const Vec<3> r = jet.position - target;
  return (1 + at[0] * at[0] * at[1]) * norm(jet.area_normal()) * r[0] * r[1] * r[1] /
         std::pow(norm(r), 5) / (2 * pi);
}

/** By Gauss's rule on squares that are no wider than the target is far. */
double reference(const Patch<3> &patch, const Vec<3> &target)
{
  constexpr int n = 30;
  double sum = 0;
  for (int k = 0; k < n * n; ++k)
    for (const auto &[x, x_weight] : gauss_rule(8))
      for (const auto &[y, y_weight] : gauss_rule(8))
      {
        const int row = k / n;
        const double s = (k % n + (1 + x) / 2) / n, t = (row + (1 + y) / 2) / n;
        const double width = patch.shape() == CellShape::triangle ? 1 - t : 1;
        sum += width * x_weight * y_weight / (n * n) *
               integrand(patch, {{2 * s * width - 1, 2 * t - 1}}, target);
      }
  return sum;
}

TEST(LineRule, MeetsItsToleranceBesideAndBelowACurvedPatchWithFewPoints)
{
  Rule rule;
  for (const CellShape shape : {CellShape::quadrilateral, CellShape::triangle})
  {
    const Patch<3> patch = curved_patch(shape);
    std::vector<Vec<3>> targets = {patch.map.value({{-0.3, -0.4}}) - Vec<3>{{0, 0, 0.04}}};
    for (const Ref &at : {Ref{{0.2, -1.1}}, Ref{{-1.1, -1.1}}, Ref{{-1.15, 0.7}}, Ref{{1.1, -0.9}}})
      targets.push_back(patch.map.value(at));
    for (const Vec<3> &target : targets)
    {
      const double exact = reference(patch, target);
      for (const double tolerance : {1e-3, 1e-6, 1e-9})
      {
        const auto origin = line_rule(patch, {0.2, {}}, target, {3, -std::log(tolerance)}, rule);
        ASSERT_TRUE(origin);
        double sum = 0;
        for (std::size_t k = 0; k < rule.size(); ++k)
          sum += rule.weights[k] * integrand(patch, *origin + Ref{{rule.u[k], rule.v[k]}}, target);
        EXPECT_NEAR(sum, exact, tolerance);
        EXPECT_LT(rule.size(), 1000);
      }
    }
  }
}

TEST(LineRule, DeclinesATargetAmongTheStrings)
{
  const Patch<3> patch = curved_patch(CellShape::quadrilateral);
  Rule rule;
  const Vec<3> above{{0, 0, 0.25}};
  EXPECT_FALSE(line_rule(patch, {0.2, {}}, above, {3, 10}, rule));
  EXPECT_TRUE(line_rule(patch, {}, above, {3, 10}, rule));
}
} // namespace
