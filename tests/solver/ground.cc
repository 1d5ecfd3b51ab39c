#include "support/errors.h"
#include "support/under_ground.h"

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <complex>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using testing::HasSubstr;
using numbers::PI;

template <int dim>
Surface<dim> under(const Ground<dim> &ground, const SurfaceMesh<dim> &mesh,
                   const std::optional<unsigned int> degree = {})
{
  typename Surface<dim>::AdditionalData data;
  data.degree = degree;
  data.ground = ground;
  return {mesh, Domain::ground, data};
}

/** The tractions of a force in the air or in a void, on the mesh and on the ground. */
template <int dim>
Loads<dim> loads_of(const exact::Kelvin<dim> &kelvin)
{
  return exact::loads_of<dim>(kelvin).add_traction(
      [=](const Point<dim> &x, const Tensor<1, dim> &n) { return kelvin(x) * n; }, ground_id);
}

TEST(Ground, AboveAChamberMovesAsPublished)
{
  for (const auto &chamber : under_ground::chambers)
  {
    const Solution<3> solution =
        solve(under_ground::surface_of(chamber), Loads<3>().add_pressure(1), 0.25, 1e-5);
    EXPECT_LT(under_ground::error_of(chamber, solution), 1e-4) << chamber.depth;
    EXPECT_NEAR(solution.on_ground({{0, 0}})[0].stress[0][0], chamber.stress_above,
                5e-3 * chamber.stress_above);
    EXPECT_LE(solution.statistics().iterations, 30U);
    EXPECT_FALSE(solution.evaluate({{0, 0, 0.1}})[0].in_material);
  }
}

TEST(Ground, AboveJefferysTunnelHasHisStressAndTilt)
{
  for (const double depth : {3., 1.05})
  {
    const auto result = solve_adaptively(
        under<2>({}, shapes::placed(shapes::ellipse(1, 1, 12), 1, {0, -depth}), 15), material(0.25),
        Loads<2>().add_pressure(1), aiming_at(1e-9));
    // The foci of the bipolar coordinates lie at a depth f. The displacement is that of Verruijt's
    // potentials (1998).
    const double f = std::sqrt(depth * depth - 1);
    for (const double x : {0., 0.3, 2.})
    {
      const double square = x * x + f * f;
      const GroundValue<2> value = result.solution.on_ground({Point<1>(x)})[0];
      EXPECT_NEAR(value.stress[0][0], 4 * (f * f - x * x) / (square * square), 1e-8 * 4 / (f * f));
      EXPECT_LT((value.displacement - 1.5 / square * Point<2>(x, depth)).norm(), 1e-8 * 1.5 / f);
      EXPECT_NEAR(value.tilt[0], -3 * depth * x / (square * square), 1e-6 / (f * f));
    }
  }
}

TEST(Ground, OverATunnelUnderGravityHasTheStressOfAFitOfMelansForces)
{
  constexpr int n = 40;
  const double depth = 2, kappa = 2;
  using Complex = std::complex<double>;
  const Complex i(0, 1);
  // Kolosov and Muskhelishvili's potentials of a force at z0 and its images, for the stress at z.
  const auto melan = [&](const Complex z, const Complex z0, const Complex force)
  {
    const Complex a = -force / (2 * PI * (1 + kappa)), r = z - z0, s = z - std::conj(z0),
                  gap = z0 - std::conj(z0);
    const auto phi = [&](const Complex to_source, const Complex to_image)
    {
      return a / to_source + kappa * a / to_image + std::conj(a) * gap / (to_image * to_image);
    };
    const Complex slope =
        -a / (r * r) - kappa * a / (s * s) - 2. * std::conj(a) * gap / (s * s * s);
    // A free ground continues phi into the air.
    const Complex psi = -phi(r, s) - std::conj(phi(std::conj(s), std::conj(r))) - z * slope,
                  deviator = std::conj(z) * slope + psi;
    return SymmetricTensor<2, 2>({2 * phi(r, s).real() - deviator.real(),
                                  2 * phi(r, s).real() + deviator.real(), deviator.imag()});
  };
  const auto on_circle = [&](const double radius, const int k)
  {
    return radius * std::exp(2 * PI * k / n * i) - depth * i;
  };
  const auto source = [&](const int j)
  {
    return on_circle(0.5, j / 2);
  };
  FullMatrix<double> matrix(2 * n, 2 * n);
  Vector<double> tractions(2 * n), forces(2 * n);
  for (int k = 0; k < 2 * n; ++k)
  {
    const Complex z = on_circle(1, k / 2);
    const Point<2> normal(z.real(), z.imag() + depth);
    tractions[k] = -z.imag() * normal[k % 2];
    for (int j = 0; j < 2 * n; ++j)
      matrix(k, j) = (melan(z, source(j), j % 2 == 0 ? 1 : i) * normal)[k % 2];
  }
  matrix.gauss_jordan();
  matrix.vmult(forces, tractions);

  const Loads<2> loads = Loads<2>().add_remote_stress(
      [](const Point<2> &x) { return x[1] * unit_symmetric_tensor<2>(); });
  Ground<2> ground;
  ground.reference_distance = 60;
  const Solution<2> solution =
      solve(under<2>(ground, shapes::placed(shapes::ellipse(1, 1, 12), 1, {0, -depth})), loads,
            0.25, 1e-8);
  for (const Point<2> &x : {Point<2>(0, -0.5), Point<2>(1, -2), Point<2>(3, 0), Point<2>(2, -5)})
  {
    SymmetricTensor<2, 2> expected = x[1] * unit_symmetric_tensor<2>();
    for (int j = 0; j < 2 * n; ++j)
      expected += forces[j] * melan({x[0], x[1]}, source(j), j % 2 == 0 ? 1 : i);
    EXPECT_LT((solution.stress(x) - expected).norm(), 1e-6 * depth);
  }
  // The tunnel's buoyancy is pi.
  EXPECT_NEAR(solution.on_ground({Point<1>(6000)})[0].displacement[1], -0.75 * std::log(100.),
              1e-4);
}

TEST(Footprint, UnderPressureSettlesAsLovesDisc)
{
  const Surface<3> surface = under<3>({}, under_ground::bowl(0), 5);
  const Solid<3> solid(material(0.25));
  const Loads<3> loads = Loads<3>().add_pressure(1);
  const Solution<3> solution =
      TractionSolver<3>(graded_for(surface, solid, loads), solid, with_tolerance(1e-5))
          .solve(loads);
  const auto values = solution.on_ground({{0, 0}, {0.5, 0}, {0, 2}});
  EXPECT_NEAR(values[0].displacement[2], -0.75, 1e-4 * 0.75);
  EXPECT_NEAR(values[1].displacement[2], -0.75 * 2 / PI * std::comp_ellint_2(0.5), 1e-4 * 0.75);
  EXPECT_NEAR(values[2].displacement[1], -0.5 / 8, 1e-4 * 0.75);
  EXPECT_NEAR(solution.stress({0, 0, -1})[2][2], std::pow(2, -1.5) - 1, 1e-4);
}

TEST(Footprint, OfARigidPunchHasBoussinesqsStiffness)
{
  AdaptiveSettings settings = aiming_at(2e-2);
  settings.tolerance = 1e-4;
  const auto result = solve_adaptively(
      under<3>({}, under_ground::bowl(0), 4),
      Solid<3>(material(0.25)).hold("punch", {}, Support<3>::roller(-1)), {}, settings);
  EXPECT_NEAR(result.solution.reactions().at("punch").force[2], -4 / 0.75, 2e-3 * 4 / 0.75);
}

TEST(Ground, WithAPitOrAHillConvergesToTheFieldOfASourceInTheAir)
{
  const auto kelvin = force_at<3>({0.3, 0.2, 2.5});
  Ground<3> hill{0.,
                 Topography<3>::from_function([](const Point<2> &x)
                                              { return 0.6 * std::exp(-x.square()); },
                                              {-4, -4}, {4, 4}),
                 3e-2};
  for (const auto &[ground, mesh] :
       {std::pair(Ground<3>(), under_ground::bowl(0.7)), std::pair(hill, SurfaceMesh<3>())})
  {
    const auto error = [&, &ground = ground, &mesh = mesh](const unsigned int degree)
    {
      return exact::point_errors<3>(
                 solve(under(ground, mesh, degree), loads_of(kelvin), 0.25, 1e-5), kelvin,
                 {{0, 0, -1}, {1.5, 0.3, -0.3}})
          .largest;
    };
    const double coarse = error(3), fine = error(5);
    EXPECT_LT(fine, coarse / 4);
    EXPECT_LT(fine, 1e-3);
  }
}

TEST(Ground, InAPlaneBearsAProfileACuttingAndAFootingOfAnotherMaterial)
{
  // One force alone would load the distant ground too much.
  const exact::StressField<2> pair = [](const Point<2> &x)
  {
    return force_at<2>({0.5, 4})(x) - force_at<2>({-1, 3})(x);
  };
  const Loads<2> loads = exact::loads_of<2>(pair).add_traction(
      [=](const Point<2> &x, const Tensor<1, 2> &n) { return pair(x) * n; }, ground_id);
  auto cutting = shapes::polygon({{-1, 0}, {-0.5, -1}, {0.5, -1}, {1, 0}});
  cutting.cells.pop_back();
  const Ground<2> ridge{
      0., Topography<2>::from_points({{-9, 0}, {-2, 0}, {2, 0}, {4, 1.5}, {5, 1}, {9, 0}})};
  const auto result =
      solve_adaptively(under(ridge, cutting), material(0.25), loads, aiming_at(1e-5));
  EXPECT_LT(exact::point_errors<2>(result.solution, pair, {{0, -1.2}, {4, 1}}).largest, 1e-4);
  EXPECT_NEAR(result.solution.on_ground({Point<1>(4)})[0].position[1], 1.5, 1e-2);

  // A block of the soil's own material, flush with the ground, leaves Flamant's strip as it is.
  Surface<2>::AdditionalData data;
  data.zones = {{"footing", {0}}};
  const auto block = shapes::polygon({{-1, -1}, {1, -1}, {1, 0}, {-1, 0}});
  const auto strip = solve_adaptively<2>({block, Domain::ground, data},
                                         Solid<2>(material(0.3)).fill("footing", material(0.3)),
                                         Loads<2>().add_pressure(1), aiming_at(1e-4));
  EXPECT_NEAR(strip.solution.stress({0, -2})[1][1], -(2 * std::atan(0.5) + 0.8) / PI, 1e-4);
}

TEST(Ground, IsRefinedUnderItsLoad)
{
  const Ground<3> flat{{}, Topography<3>::from_grid({-10, -10}, {10, 10}, {2, 2}, {5, 5, 5, 5})};
  const Loads<3> loads =
      Loads<3>().add_pressure([](const Point<3> &x, const Tensor<1, 3> &)
                              { return std::exp(-std::pow(x[0] - 3, 2) - x[1] * x[1]); },
                              ground_id);
  const Solid<3> solid(material(0.25));
  const Solution<3> solution =
      TractionSolver<3>(graded_for(under<3>(flat, {}), solid, loads), solid, with_tolerance(1e-5))
          .solve(loads);
  EXPECT_NEAR(solution.displacement({3, 0, 5})[2], -0.75 * std::sqrt(PI) / 2, 1e-3);
}

TEST(BadGround, IsRefusedWithItsPlace)
{
  const auto at_height = [](const SurfaceMesh<3> &mesh, const double z)
  {
    return message_of([&] { under<3>({}, shapes::placed(mesh, 1, {0, 0, z})); });
  };
  EXPECT_THAT(at_height(shapes::sphere(2), -0.5), HasSubstr("crosses or touches the ground"));
  EXPECT_THAT(at_height(shapes::sphere(2), 3), HasSubstr("lies above the ground"));
  EXPECT_THAT(at_height(under_ground::bowl(1), -0.25),
              HasSubstr("misses the ground by up to 0.25"));

  const TractionSolver<2> solver(under<2>({}, shapes::placed(shapes::ellipse(1, 1, 8), 1, {0, -3})),
                                 material(0.3));
  EXPECT_THAT(message_of([&] { solver.solve(remote_stress(exact::tension<2>(1))); }),
              HasSubstr("leaves a traction of (0, 1) on the level ground"));
  EXPECT_THAT(message_of([&] { solver.solve(Loads<2>().add_pressure(1, ground_id)); }),
              HasSubstr("does not die out"));

  std::vector<double> heights(900, 1);
  heights[100] = NAN;
  EXPECT_THAT(Topography<3>::from_grid({0, 0}, {29, 29}, {30, 30}, heights).warnings(),
              testing::Contains(HasSubstr("1 of its 900")));
  for (int row = 10; row < 20; ++row)
    std::fill_n(heights.begin() + 30L * row + 10, 10, NAN);
  EXPECT_THAT(message_of(
                  [&] {
                    Topography<3>::from_grid({0, 0}, {29, 29}, {30, 30}, heights);
                  }),
              HasSubstr("too wide to fill, at (1"));
}
} // namespace
