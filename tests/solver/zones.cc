#include "support/errors.h"
#include "support/solving.h"

#include <stringbem/io/read_mesh.h>

#include <deal.II/base/quadrature_lib.h>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using testing::HasSubstr;

template <int dim>
Surface<dim> with_zones(const SurfaceMesh<dim> &mesh, const Domain domain,
                        const std::vector<Zone> &zones,
                        const std::optional<unsigned int> degree = {})
{
  typename Surface<dim>::AdditionalData data;
  data.degree = degree;
  data.zones = zones;
  return {mesh, domain, data};
}

Material with_shear_modulus(const double mu, const double nu)
{
  return Material::from_young_poisson(2 * mu * (1 + nu), nu);
}

SymmetricTensor<4, 3> stiffness(const Material &solid)
{
  const double mu = solid.shear_modulus(), nu = solid.poisson_ratio();
  return 2 * mu *
         (identity_tensor<3>() +
          nu / (1 - 2 * nu) *
              outer_product(unit_symmetric_tensor<3>(), unit_symmetric_tensor<3>()));
}

/** Eshelby's stress in an ellipsoid, from Hill's tensor as an integral over the directions. */
SymmetricTensor<2, 3> eshelby(const Point<3> &axes, const Material &host, const Material &inclusion,
                              const SymmetricTensor<2, 3> &remote)
{
  constexpr int n = 40;
  const QGauss<1> rule(n);
  SymmetricTensor<4, 3> hill;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < 2 * n; ++j)
    {
      const double z = 2 * rule.point(i)[0] - 1, r = std::sqrt(1 - z * z),
                   angle = numbers::PI * j / n;
      Point<3> xi(r * std::cos(angle) / axes[0], r * std::sin(angle) / axes[1], z / axes[2]);
      xi /= xi.norm();
      const auto along = symmetrize(outer_product(xi, xi));
      SymmetricTensor<4, 3> term = -outer_product(along, along) / (2 * (1 - host.poisson_ratio()));
      for (int d = 0; d < 3; ++d)
      {
        const auto shear = symmetrize(outer_product(xi, Point<3>::unit_vector(d)));
        term += outer_product(shear, shear);
      }
      hill += rule.weight(i) / (2 * n * host.shear_modulus()) * term;
    }
  return stiffness(inclusion) *
         (invert(identity_tensor<3>() + hill * (stiffness(inclusion) - stiffness(host))) *
          (invert(stiffness(host)) * remote));
}

TEST(Inclusion, HasEshelbysStressAtAnyContrast)
{
  const Point<3> axes(1.5, 1.2, 1);
  const SymmetricTensor<2, 3> remote({3, 2, 1, 0.5, 0.3, -0.4});
  const auto surface =
      with_zones(shapes::ellipsoid(axes, {2, 2, 2}), Domain::exterior, {{"grain", {0}}}, 6);
  for (const double contrast : {1e-3, 3., 1e3})
  {
    const Material grain = with_shear_modulus(contrast, 0.2);
    const Solution<3> solution =
        TractionSolver<3>(surface, Solid<3>(material(0.3)).fill("grain", grain))
            .solve(remote_stress(remote));
    const auto expected = eshelby(axes, material(0.3), grain, remote);
    const FieldValue<3> inside = solution.evaluate({{0.3, 0.2, -0.1}})[0];
    EXPECT_EQ(inside.zone, 1U);
    EXPECT_LT((inside.stress - expected).norm(), 1e-5 * expected.norm()) << contrast;
    EXPECT_LE(solution.statistics().iterations, 50U) << contrast;
  }
}

/** The radial stress in a core of radius 1, in a coat up to `outer`, under a unit tension all
 * round. */
double stress_in_core(const std::array<Material, 3> &layers, const double outer)
{
  // Each layer has u = a r + b / r^2 and the radial stress s - 4 mu b / r^3, with a = s / (3 K).
  const auto compliance = [](const Material &m)
  {
    return (1 - 2 * m.poisson_ratio()) / m.young_modulus();
  };
  double mean = 1, b = 0;
  for (int k = 0; k < 2; ++k)
  {
    const double cube = k == 0 ? 1 : std::pow(outer, 3), stiff = 4 * layers[k + 1].shear_modulus();
    const double strain = mean * compliance(layers[k]) + b / cube,
                 stress = mean - 4 * layers[k].shear_modulus() * b / cube;
    mean = (stress + stiff * strain) / (1 + stiff * compliance(layers[k + 1]));
    b = cube * (strain - mean * compliance(layers[k + 1]));
  }
  return 1 / mean;
}

TEST(CoatedSphere, HasItsClosedFormAtAnyContrastAndAtOneHalf)
{
  const auto mesh = shapes::joined(shapes::sphere(2), shapes::placed(shapes::sphere(2), 1.4), 1);
  const auto surface = with_zones(mesh, Domain::exterior, {{"core", {0}}, {"coat", {1}}}, 5);
  for (const auto &layers :
       {std::array{with_shear_modulus(1, 0.2), with_shear_modulus(1e-3, 0.3), material(0.3)},
        std::array{with_shear_modulus(1e-3, 0.5), with_shear_modulus(1e3, 0.2), material(0.3)},
        std::array{with_shear_modulus(5, 0.1), with_shear_modulus(0.3, 0.5), material(0.5)}})
  {
    Solid<3> solid(layers[2]);
    solid.fill("core", layers[0]).fill("coat", layers[1]);
    const Solution<3> solution =
        TractionSolver<3>(surface, solid).solve(remote_stress(unit_symmetric_tensor<3>()));
    const double expected = stress_in_core(layers, 1.4);
    EXPECT_NEAR(solution.stress({0.2, 0.1, 0.3})[0][0], expected, 1e-5 * expected);
    EXPECT_LE(solution.statistics().iterations, 50U);
  }
}

/** Unit cubes on each other from z = 0 up, each with all its faces and with its number as their id.
 */
SurfaceMesh<3> stacked_cubes(const unsigned int n)
{
  SurfaceMesh<3> mesh;
  for (unsigned int k = 0; k < n; ++k)
  {
    mesh = shapes::joined(
        mesh,
        shapes::placed(shapes::box({1, 1, 1}, {1, 1, 1}, shapes::Cells::quadrilaterals), 1,
                       {0, 0, k + 0.5}),
        k + 1);
    mesh.groups.push_back({int(k + 1), "layer " + std::to_string(k + 1), {k + 1}});
  }
  return mesh;
}

TEST(Layers, OfAConfinedColumnBearTheWeightAboveThem)
{
  auto mesh = stacked_cubes(3);
  add_group(mesh, "mould",
            [](const std::array<double, 3> &x)
            { return std::max(std::abs(x[0]), std::abs(x[1])) == 0.5 || x[2] == 0; });
  Solid<3> solid(with_shear_modulus(1, 0.25).with_density(1));
  solid.fill("layer 1", with_shear_modulus(30, 0.1).with_density(3))
      .fill("layer 2", with_shear_modulus(2, 0.5).with_density(2))
      .fill("layer 3", solid.implementation().host)
      .hold("mould", material_ids(mesh, "mould"), Support<3>::roller());
  const Solution<3> solution =
      TractionSolver<3>(with_zones(mesh, Domain::interior, solid.zones(), 2), solid)
          .solve(Loads<3>().add_gravity(Point<3>(0, 0, -1)));
  for (const auto &[z, weight, nu] :
       {std::tuple(2.5, 0.5, 0.25), {1.5, 2., 0.5}, {0.999, 3.003, 0.1}})
  {
    const auto stress = solution.stress({0.1, 0.2, z});
    EXPECT_NEAR(stress[2][2], -weight, 2e-5);
    EXPECT_NEAR(stress[0][0], -weight * nu / (1 - nu), 2e-5);
  }
  // The confined modulus is 2 mu (1 - nu) / (1 - 2 nu).
  EXPECT_NEAR(solution.displacement({0, 0, 3})[2], -0.5 / 3 - 4.5 / 67.5, 2e-6);
  EXPECT_LT((solution.reactions().at("mould").force - Point<3>(0, 0, 6)).norm(), 2e-5);
  EXPECT_TRUE(std::isfinite(solution.peak_stress().von_mises));
}

TEST(Lining, TakesItsShareOfTheRockPressureInEachReferenceState)
{
  // The radial displacement per pressure of the rock, of the lining, and of the rock in the
  // lining's place.
  const double nu = 0.2, mu = 8, inner = 0.8, of_rock = 0.5;
  const double of_ring = (1 - 2 * nu + inner * inner) / (2 * mu * (1 - inner * inner));
  const auto mesh = shapes::joined(shapes::ellipse(inner, inner, 12), shapes::ellipse(1, 1, 12), 1);
  const auto pressure = [&](const ReferenceState state, const InitialStress initial)
  {
    Solid<2> solid(material(0.25));
    solid.fill("lining", with_shear_modulus(mu, nu), initial);
    const Solution<2> solution =
        TractionSolver<2>(with_zones(mesh, Domain::exterior, {{"lining", {1}}}), solid,
                          with_tolerance(1e-9))
            .solve(remote_stress<2>(-unit_symmetric_tensor<2>()).set_reference_state(state));
    EXPECT_FALSE(solution.evaluate({{0.5, 0}})[0].in_material);
    for (const PatchValues<2> &patch : solution.on_patches(1))
      if (patch.is_interface)
      {
        EXPECT_NEAR(patch.values[0].traction * patch.values[0].normal,
                    solution.stress({1, 0})[0][0], 1e-6);
      }
    return -solution.stress({1, 0})[0][0];
  };
  const double of_stressed_ring = (1 - 2 * nu) / (2 * mu), of_remote = (1 - 2 * 0.25) / 2;
  EXPECT_NEAR(pressure(ReferenceState::in_situ, InitialStress::none), of_rock / (of_rock + of_ring),
              1e-7);
  EXPECT_NEAR(pressure(ReferenceState::in_situ, InitialStress::remote),
              (of_rock + of_stressed_ring) / (of_rock + of_ring), 1e-7);
  EXPECT_NEAR(pressure(ReferenceState::unstressed, InitialStress::remote),
              (of_rock + of_remote) / (of_rock + of_ring), 1e-7);
}

TEST(HeavyBall, LoadsTheRockByTheWeightThatTheStressInSituDoesNotBear)
{
  const auto surface = with_zones(shapes::sphere(1), Domain::exterior, {{"ore", {0}}}, 6);
  const TractionSolver<3> solver(
      surface, Solid<3>(material(0.25)).fill("ore", material(0.25).with_density(5)));
  Loads<3> loads;
  loads.add_gravity(Point<3>(0, 0, -1))
      .add_remote_stress([](const Point<3> &x)
                         { return 2 * (x[2] - 100) * unit_symmetric_tensor<3>(); });
  EXPECT_THAT(message_of([&] { solver.solve(loads); }),
              HasSubstr("Set the Reference state to in situ"));
  // At the centre of a ball of body force b, Kelvin's solution adds up to b (5 - 6 nu) / (12 mu (1
  // - nu)).
  EXPECT_NEAR(solver.solve(loads.set_reference_state(ReferenceState::in_situ)).displacement({})[2],
              -3 * 3.5 / 9, 1e-3);
}

TEST(BadZones, AreRefusedWithTheirPlace)
{
  const auto refusal = [](const SurfaceMesh<3> &mesh, const std::vector<Zone> &zones)
  {
    return message_of([&] { with_zones(mesh, Domain::interior, zones); });
  };
  auto cubes = stacked_cubes(2);
  EXPECT_THAT(refusal(cubes, {{"layer 3"}}), HasSubstr("'layer 3' names no region"));
  EXPECT_THAT(refusal(cubes, {{"layer 1"}, {"layer 2"}, {"again", {2}}}),
              HasSubstr("'layer 2' and 'again' fill the same region"));
  add_group(cubes, "top", [](const std::array<double, 3> &x) { return x[2] == 2; });
  EXPECT_THAT(refusal(cubes, {{"layer 1"}, {"top"}}), HasSubstr("'top' is not closed"));
  for (const auto &other :
       {shapes::box({1, 1, 1}), shapes::box({1, 1, 1}, {2, 3, 1}), shapes::box({0.5, 0.5, 1})})
    EXPECT_THAT(refusal(shapes::joined(stacked_cubes(1), shapes::placed(other, 1, {0, 0, 1.5}), 2),
                        {{"layer 1"}}),
                HasSubstr("does not conform"));
  const auto surface = with_zones(cubes, Domain::interior, {{"layer 1"}});
  EXPECT_THAT(message_of([&] { TractionSolver<3>(surface, material(0.3)); }),
              HasSubstr("'layer 1' has no material"));
}
} // namespace
