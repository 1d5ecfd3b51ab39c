#include "quadrature/near_rule.h"
#include "quadrature/singular_rule.h"

#include <gtest/gtest.h>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;

TEST(Element, IntegratesMonomialsToItsExactnessWithPositiveWeights)
{
  for (int degree = 1; degree <= max_element_degree(3); ++degree)
  {
    const Element &element = Element::get(CellShape::triangle, degree);
    ASSERT_EQ(int(element.size()), (degree + 1) * (degree + 2) / 2);
    EXPECT_GE(element.exactness, 1.6 * degree);
    EXPECT_GT(*std::min_element(element.weights.begin(), element.weights.end()), 0);
    for (int i = 0, j = element.exactness; j >= 0; ++i, --j)
    {
      double sum = 0;
      for (std::size_t k = 0; k < element.size(); ++k)
        sum += element.weights[k] / 4 * std::pow((1 + element.nodes[k][0]) / 2, i) *
               std::pow((1 + element.nodes[k][1]) / 2, j);
      EXPECT_NEAR(sum, std::tgamma(i + 1) * std::tgamma(j + 1) / std::tgamma(i + j + 3), 1e-15);
    }
  }
}

/** The parallelogram or triangle with the sides a and b in the plane z = 0. */
Patch<3> flat_patch(const CellShape shape, const Vec<3> &a, const Vec<3> &b)
{
  return {PolynomialMap<3>(shape, 1, {}, {{}, a, b, a + b}), 0, 0};
}

std::vector<Patch<3>> flat_patches()
{
  std::vector<Patch<3>> patches;
  for (const CellShape shape : {CellShape::quadrilateral, CellShape::triangle})
    for (const Vec<3> &b : {Vec<3>{{0, 1, 0}}, Vec<3>{{0, 1e-3, 0}}, Vec<3>{{0.6, 0.01, 0}}})
      patches.push_back(flat_patch(shape, {{1, 0, 0}}, b));
  return patches;
}

/** The sum of `f(from, to)` over the sides, with their ends relative to the target. */
template <typename F>
double over_sides(const Patch<3> &patch, const Vec<3> &target, const F &f)
{
  double sum = 0;
  for (int k = 0; k < n_corners(patch.shape()); ++k)
    sum += f(patch.corners[k] - target, patch.corners[side_end(patch.shape(), k)] - target);
  return sum;
}

/** The integral of 1/r along a line. */
double line_potential(const Vec<3> &a, const Vec<3> &b)
{
  const Vec<3> along = unit(b - a);
  const double height = norm(cross(a, along));
  return std::asinh(dot(b, along) / height) - std::asinh(dot(a, along) / height);
}

template <typename F>
double integrate(const Rule &rule, const PolynomialMap<3> &map, const Vec<3> &target, const F &f)
{
  double sum = 0;
  for (std::size_t k = 0; k < rule.size(); ++k)
  {
    const Jet<3> jet = map.jet({{rule.u[k], rule.v[k]}});
    sum += rule.weights[k] * norm(jet.area_normal()) * f(jet.position - target);
  }
  return sum;
}

TEST(SingularRule, MeetsItsToleranceOnStretchedAndSkewedPatches)
{
  Rule rule;
  for (const Patch<3> &patch : flat_patches())
    for (const double tolerance : {1e-3, 1e-6, 1e-10})
      for (const double scale : {1., 1e-5})
        for (const Ref &at : Element::get(patch.shape(), 4).nodes)
        {
          const Vec<3> target = patch.map.value(at);
          const PolynomialMap<3> local = patch.map.about(at);
          singular_rule(patch, at, scale, Singularity::principal_value, {0, -std::log(tolerance)},
                        rule);
          // By the divergence theorem, both are sums over the sides.
          const double potential =
              over_sides(patch, target,
                         [](const Vec<3> &a, const Vec<3> &b)
                         { return cross(a, unit(b - a))[2] * line_potential(a, b); });
          const double gradient = over_sides(patch, target,
                                             [](const Vec<3> &a, const Vec<3> &b)
                                             { return unit(b - a)[0] * line_potential(a, b); });
          ASSERT_NEAR(integrate(rule, local, {}, [](const Vec<3> &r) { return 1 / norm(r); }),
                      potential, tolerance * potential);
          ASSERT_NEAR(integrate(rule, local, {},
                                [](const Vec<3> &r) { return r[1] / std::pow(norm(r), 3); }),
                      gradient, 2 * pi * tolerance);
        }
}

TEST(NearRule, GivesTheSolidAngleDownToAMillionthOfThePatch)
{
  Rule rule;
  for (const Patch<3> &patch : flat_patches())
    for (const double tolerance : {1e-3, 1e-6, 1e-9})
      for (const double height : {1., 1e-2, 1e-6})
        for (const Ref &at : {Ref{{-0.3, -0.4}}, Ref{{-1, 0.2}}, Ref{{-1, 1}}, Ref{{-1.01, -1.2}}})
        {
          const Vec<3> target = patch.map.value(at) - Vec<3>{{0, 0, height}};
          const Ref origin = near_rule(patch, {0.1, {}}, target, {0, -std::log(tolerance)}, rule)
                                 .origin.value_or(Ref{});
          // Van Oosterom and Strackee's formula, on a fan of triangles about the target's foot.
          const auto triangle = [](const Vec<3> &from, const Vec<3> &to)
          {
            const Vec<3> a = unit(from), b = unit(to);
            return 2 * std::atan2(cross(a, b)[2], (a[2] + b[2]) + dot(a + b, a + b) / 2);
          };
          ASSERT_NEAR(integrate(rule, patch.map.about(origin), target - patch.map.value(origin),
                                [](const Vec<3> &r) { return r[2] / std::pow(norm(r), 3); }),
                      over_sides(patch, target, triangle), 2 * pi * tolerance);
        }
}

TEST(SingularRule, IntegratesALogarithmAndAPoleOnASegment)
{
  const Patch<2> patch(PolynomialMap<2>(CellShape::segment, 1, {{-1, 0}}, {{}, {{2, 0}}}), 0, 0);
  Rule rule;
  for (const double tolerance : {1e-4, 1e-12})
    for (const double x : {0., -0.98, 0.6})
    {
      singular_rule(patch, {{x, 0}}, 0.3, Singularity::principal_value, {0, -std::log(tolerance)},
                    rule);
      double logarithm = 0, pole = 0;
      for (std::size_t k = 0; k < rule.size(); ++k)
      {
        logarithm += rule.weights[k] * std::log(std::abs(rule.u[k]));
        pole += rule.weights[k] / rule.u[k];
      }
      EXPECT_NEAR(logarithm, (1 + x) * std::log(1 + x) + (1 - x) * std::log(1 - x) - 2, tolerance);
      EXPECT_NEAR(pole, std::log((1 - x) / (1 + x)), tolerance);
    }
}
} // namespace
