#include "support/errors.h"
#include "support/held_parts.h"
#include "support/solving.h"

#include <stringbem/io/read_mesh.h>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using testing::HasSubstr;

/** A box about the origin, whose faces at the low and high end of axis d have the ids 2 d + 1 and 2
 * d + 2. */
template <int dim>
SurfaceMesh<dim> block(const Point<dim> &sides)
{
  SurfaceMesh<dim> mesh;
  if constexpr (dim == 2)
    mesh = shapes::mapped<2>(shapes::polygon({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}),
                             [&](const Point<2> &x)
                             { return Point<2>(x[0] * sides[0], x[1] * sides[1]) / 2; });
  else
    mesh = shapes::box(sides, {1, 1, 1}, shapes::Cells::quadrilaterals);
  for (auto &cell : mesh.cells)
    for (int d = 0; d < dim; ++d)
      if (const double first = mesh.points[cell.points[0]][d];
          std::all_of(cell.points.begin(), cell.points.end(),
                      [&](const unsigned int k) { return mesh.points[k][d] == first; }))
        cell.material_id = 2 * d + (first > 0 ? 2 : 1);
  return mesh;
}

TEST(Cantilever, HasTheDeflectionOfFiniteElementsAndBearsItsLoad)
{
  const auto [deflection, result] = held_parts::cantilever(3e-3);
  EXPECT_TRUE(result.target_met()) << result.shortfall;
  EXPECT_NEAR(deflection, 4004.1, 2e-3 * 4004.1);
  const Reaction<3> &root = result.solution.reactions().at("root");
  EXPECT_LT((root.force - Point<3>(0, 0, -1)).norm(), 5e-3);
  EXPECT_LT((root.moment - Point<3>(0, 5, 0)).norm(), 5e-3 * 5);
  EXPECT_GE(result.solution.estimated_error(), result.solution.statistics().reaction_mismatch);

  const PeakStress<3> peak = result.solution.peak_stress();
  EXPECT_EQ(peak.von_mises, HUGE_VAL);
  EXPECT_NEAR(peak.position[0], -5, 1e-9);
  ASSERT_TRUE(peak.away);
  EXPECT_NEAR(peak.away->von_mises, 6 * (10 - peak.away->distance), 0.06 * 60);
}

TEST(PublishedValues, OfNafemsAndCookAreMet)
{
  const auto le1 = held_parts::nafems_le1(1e-4);
  EXPECT_NEAR(le1.value, 92.7, 1e-3 * 92.7);
  EXPECT_NEAR(le1.solve.solution.peak_stress().von_mises, 92.7, 1e-3 * 92.7);
  EXPECT_NEAR(held_parts::cooks_membrane(1e-4).value, 23.96, 2e-3 * 23.96);
  EXPECT_NEAR(held_parts::nafems_le10(2e-2).value, -5.38, 1e-2 * 5.38);
}

template <int dim>
void expect_field_of_mixed_supports(const double nu, const SolverMethod method)
{
  Point<dim> sides, source;
  for (int d = 0; d < dim; ++d)
    std::tie(sides[d], source[d]) = std::pair(1 + 0.2 * d, 2.5 - 0.3 * d);
  const auto kelvin = force_at<dim>(source, nu);
  const auto field = [&](const Point<dim> &x, const Tensor<1, dim> &)
  {
    return kelvin.displacement(x);
  };
  Solid<dim> solid(material(nu));
  solid.hold("clamp", 1, Support<dim>::displacement(field))
      .hold("slide", 2, Support<dim>::displacement(field, std::set{1U}))
      .hold("roller", 3,
            Support<dim>::roller([&](const Point<dim> &x, const Tensor<1, dim> &n)
                                 { return field(x, n) * n; }))
      .hold("bed", 4, Support<dim>::spring(3, 0.5));
  Loads<dim> loads = exact::loads_of<dim>(kelvin);
  loads.add_traction([&](const Point<dim> &x, const Tensor<1, dim> &n)
                     { return 0.5 * field(x, n) + 2.5 * (field(x, n) * n) * n; },
                     4);
  SolverSettings settings = with_tolerance(dim == 2 ? 1e-9 : 1e-6);
  settings.method = method;
  const Solution<dim> solution =
      TractionSolver<dim>({block(sides), Domain::interior}, solid, settings).solve(loads);
  const Point<dim> x = 0.2 * sides;
  const double allowed = dim == 2 ? 1e-6 : 2e-3;
  EXPECT_LT((solution.displacement(x) - kelvin.displacement(x)).norm(),
            allowed * kelvin.displacement(x).norm());
  EXPECT_LT(exact::surface_errors<dim>(solution, kelvin).root_mean_square, 10 * allowed);
}

TEST(Supports, OfAllKindsTogetherGiveKelvinsField)
{
  for (const double nu : {0.3, 0.5})
  {
    expect_field_of_mixed_supports<2>(nu, SolverMethod::iterative);
    expect_field_of_mixed_supports<2>(nu, SolverMethod::factorised);
    expect_field_of_mixed_supports<3>(nu, SolverMethod::iterative);
  }
}

TEST(Supports, OnSpringsAHeavyBlockSinksByItsWeightAndTheBedBearsIt)
{
  Solid<3> solid(Material::from_young_poisson(100, 0).with_density(2));
  solid.hold("bed", 5, Support<3>::spring(40, 0));
  const Solution<3> solution =
      TractionSolver<3>({shapes::placed(block<3>({1, 2, 3}), 1, {4, 0, 0}), Domain::interior},
                        solid)
          .solve(Loads<3>().add_gravity(Point<3>(0, 0, -10)));
  EXPECT_LT((solution.displacement({4.2, 0.3, -1.5}) - Point<3>(0, 0, -60. / 40)).norm(), 1e-5);
  EXPECT_NEAR(solution.stress({4.1, 0, 0})[2][2], -30, 1e-3);
  EXPECT_LT((solution.reactions().at("bed").force - Point<3>(0, 0, 120)).norm(), 1e-3);
  EXPECT_LT((solution.reactions().at("bed").moment - Point<3>(0, -480, 0)).norm(), 4e-3);
}

TEST(Supports, ThatOverlapShareTheirReactionByDirection)
{
  Solid<2> solid(material(0));
  solid.hold("across", 1, Support<2>::displacement(Point<2>(), std::set{1U}))
      .hold("along", 1, Support<2>::roller());
  const Loads<2> loads = Loads<2>().add_force(Point<2>(3, 1), 2);
  const Solution<2> solution =
      TractionSolver<2>(graded_for<2>({block<2>({2, 1}), Domain::interior}, solid, loads), solid)
          .solve(loads);
  EXPECT_LT((solution.reactions().at("along").force - Point<2>(-3, 0)).norm(), 1e-3);
  EXPECT_LT((solution.reactions().at("across").force - Point<2>(0, -1)).norm(), 1e-3);
}

TEST(Supports, OnACavityMoveARigidSphereWithItsKnownForce)
{
  for (const double nu : {0.25, 0.5})
  {
    Solid<3> solid(material(nu));
    solid.hold("wall", {}, Support<3>::displacement(Point<3>(0, 0, 1)));
    const Solution<3> solution =
        TractionSolver<3>({shapes::sphere(2), Domain::exterior, {5}}, solid).solve({});
    const double force = 24 * numbers::PI * (1 - nu) / (5 - 6 * nu);
    EXPECT_NEAR(solution.reactions().at("wall").force[2], force, 1e-5 * force);
  }
}

TEST(Supports, ACurvedRollerExpandsAHoleAndThePlaneFollowsAClamp)
{
  const Surface<2> hole(shapes::ellipse(1, 1, 12), Domain::exterior);
  const auto solve_with = [&](const Support<2> &support)
  {
    return TractionSolver<2>(hole, Solid<2>(material(0.3)).hold("wall", {}, support),
                             with_tolerance(1e-9))
        .solve({});
  };
  EXPECT_LT((solve_with(Support<2>::roller(-1)).displacement({2, 0}) - Point<2>(0.5, 0)).norm(),
            1e-7);
  const Solution<2> moved = solve_with(Support<2>::displacement(Point<2>(1, 2)));
  EXPECT_LT((moved.displacement({50, 7}) - Point<2>(1, 2)).norm(), 1e-6);
  EXPECT_LT(moved.reactions().at("wall").force.norm(), 1e-6);
}

TEST(Heat, LeavesAFreeBodyWithoutStressInBothEquations)
{
  const Material steel = material(0.3).with_thermal_expansion(2e-3);
  const Loads<3> loads =
      Loads<3>().add_temperature_change([](const Point<3> &x) { return 20 + 5 * x[2]; });
  for (const auto &mesh : {shapes::sphere(1), block<3>({2, 2, 2})})
  {
    const Solution<3> solution =
        TractionSolver<3>({mesh, Domain::interior, {4}}, steel).solve(loads);
    EXPECT_LT(solution.stress({0.3, 0.2, 0.5}).norm(), 1e-9);
    const Tensor<1, 3> stretch =
        solution.displacement({0.5, 0, 0.4}) - solution.displacement({-0.5, 0, 0.4});
    EXPECT_LT((stretch - Point<3>(2e-3 * 22, 0, 0)).norm(), 1e-9);
    EXPECT_LT(solution.estimated_error(), 1e-6);
  }
}

TEST(Heat, StressesABarBetweenWallsAndNoneThatCanExpand)
{
  const Material steel = Material::from_young_poisson(200, 0.3).with_thermal_expansion(1e-3);
  const Surface<2> bar(block<2>({3, 1}), Domain::interior);
  const Loads<2> loads = Loads<2>().add_temperature_change(10);
  const Solution<2> held =
      TractionSolver<2>(bar, Solid<2>(steel).hold("walls", {1, 2}, Support<2>::roller()))
          .solve(loads);
  const auto stress = held.full_stress(held.stress({0.2, 0.1}), {0.2, 0.1});
  EXPECT_NEAR(stress[0][0], -2 / 0.7, 1e-5);
  EXPECT_NEAR(stress[2][2], -2 / 0.7, 1e-5);

  const auto free =
      solve_adaptively(bar, Solid<2>(steel).hold("corner", {1, 3}, Support<2>::roller()), loads);
  EXPECT_EQ(free.solves, 1U);
  EXPECT_LT(free.solution.stress({0.2, 0.1}).norm(), 1e-5);
}

TEST(BadSupports, AreRefusedWithTheirPlace)
{
  const Surface<3> cube(block<3>({2, 2, 2}), Domain::interior, {2});
  const auto refusal = [&](const Solid<3> &solid, const Loads<3> &loads = {})
  {
    return message_of([&] { TractionSolver<3>(cube, solid).solve(loads); });
  };
  const Solid<3> plain(material(0.3).with_density(1).with_thermal_expansion(1));
  const auto lifted = Support<3>::displacement(Point<3>(0, 0, 1));
  EXPECT_THAT(refusal(Solid<3>(plain).hold("a", 5, Support<3>::roller()).hold("b", 5, lifted)),
              HasSubstr("'a' and 'b' conflict"));
  EXPECT_THAT(refusal(Solid<3>(plain).hold("a", 1, Support<3>::clamp()).hold("b", 6, lifted)),
              HasSubstr("where they meet, at (-1, "));
  EXPECT_THAT(refusal(Solid<3>(plain).hold("a", 9, lifted)),
              HasSubstr("the support 'a' acts on material id 9"));
  EXPECT_THAT(refusal(Solid<3>(material(0.5)).hold("mould", {}, Support<3>::roller())),
              HasSubstr("pressure is undetermined"));

  const Solid<3> on_table = Solid<3>(plain).hold("table", 5, Support<3>::roller());
  EXPECT_THAT(refusal(on_table, Loads<3>().add_gravity(Point<3>(1, 0, -1))),
              HasSubstr("a translation along (1, 0, 0)"));
  EXPECT_THAT(refusal(on_table,
                      Loads<3>().add_force(Point<3>(0, 1, 0), 2).add_force(Point<3>(0, -1, 0), 1)),
              HasSubstr("a rotation about the axis along (0, 0, 1) through (0, 0, 0)"));
  EXPECT_THAT(refusal(plain, Loads<3>().add_gravity(Point<3>(0, 0, -1))),
              HasSubstr("its net force is (0, 0, -8)"));
  EXPECT_THAT(refusal(plain, Loads<3>().add_temperature_change([](const Point<3> &x)
                                                               { return x[0] * x[1]; })),
              HasSubstr("not linear"));
}
} // namespace
