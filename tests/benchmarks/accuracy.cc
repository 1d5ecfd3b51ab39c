// Hard geometry against exact fields, and what it costs.
//
//   benchmark_accuracy [square | box | loaded_box | thin | holes | spheres | smoothing | estimate |
//   scan | equations | held | ground]...

#include "benchmarks/stopwatch.h"
#include "support/held_parts.h"
#include "support/under_ground.h"

#include <sys/resource.h>

#include <cstdio>
#include <random>

namespace
{
using namespace StringBEM;
using namespace solving;
using dealii::Point;
using shapes::Cells;

/** The exact field is that of a force in the cavity. */
template <int dim>
void reach(const char *name, const SurfaceMesh<dim> &mesh, const exact::Kelvin<dim> &kelvin,
           const double target, const std::vector<Point<dim>> &points)
{
  std::optional<AdaptiveResult<dim>> result;
  const double seconds = Testing::best_time(1,
                                            [&]
                                            {
                                              result = solve_adaptively<dim>(
                                                  {mesh, Domain::exterior}, material(kelvin.nu),
                                                  exact::loads_of<dim>(kelvin), aiming_at(target));
                                            });
  const Solution<dim> &solution = result->solution;
  std::printf("%s to %.0e: %.1f s, %u solves, %zu nodes, %u iterations, estimated error %.1e, "
              "largest error at points %.1e %s\n",
              name, target, seconds, result->solves, solution.surface().n_nodes(),
              solution.statistics().iterations, solution.estimated_error(),
              exact::point_errors<dim>(solution, kelvin, points).largest,
              result->shortfall.c_str());
  if (solution.surface().graded(1).n_patches() == solution.surface().n_patches())
    std::printf("  error on the surface, root mean square %.1e\n",
                exact::surface_errors<dim>(solution, kelvin).root_mean_square);
}

void square()
{
  reach<2>("square hole", shapes::polygon({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}),
           force_at<2>({0.1, 0.2}), 1e-9, {{1, 0.3}, {-0.5, 1}, {1.1, 0}, {1.1, 1.1}, {-3, 2}});
}

void box()
{
  reach<3>("box of 12 facets", shapes::cube({1, 1, 1}, Cells::triangles),
           force_at<3>({0.1, 0.05, 0}), 1e-3,
           {{1, 0.2, 0.3}, {0.5, -0.6, 1}, {1.1, 0, 0}, {1.1, 1.1, 0}, {1.1, 1.1, 1.1}, {3, 2, 1}});
}

void loaded_box()
{
  const Surface<3> cavity(shapes::cube({1, 1, 1}, Cells::triangles), Domain::exterior);
  const Loads<3> loads = remote_stress(exact::tension<3>(2));
  std::optional<AdaptiveResult<3>> result;
  const double seconds = Testing::best_time(
      1, [&] { result = solve_adaptively(cavity, material(0.25), loads, aiming_at(1e-3)); });
  std::printf(
      "the same under a remote stress: %.1f s, %u solves, %zu nodes, estimated error %.1e %s\n",
      seconds, result->solves, result->solution.surface().n_nodes(),
      result->solution.estimated_error(), result->shortfall.c_str());
}

void thin()
{
  const Surface<2> slit(shapes::ellipse(1, 0.01, 16), Domain::exterior);
  for (const double nu : {0., 0.5})
  {
    const auto result =
        solve_adaptively(slit, material(nu), remote_stress(exact::tension<2>(1)), aiming_at(1e-4));
    std::printf("an ellipse of 1 by 0.01 at nu = %.1f: %zu nodes, %u iterations, peak stress %.4f "
                "for Inglis's 201 %s\n",
                nu, result.solution.surface().n_nodes(), result.solution.statistics().iterations,
                result.solution.stress({1, 0})[1][1], result.shortfall.c_str());
  }
}

void holes()
{
  const auto circle = shapes::ellipse(1, 1, 16);
  for (const double gap : {1e-2, 1e-3, 1e-4, 1e-5})
  {
    const Surface<2> pair(shapes::joined(circle, shapes::placed(circle, 1, {2 + 2 * gap, 0})),
                          Domain::exterior);
    const auto factor = [&](const dealii::SymmetricTensor<2, 2> &remote)
    {
      return solve_adaptively(pair, material(0.25), remote_stress(remote), aiming_at(1e-6))
                 .solution.stress({1, 0})[1][1] *
             std::sqrt(gap);
    };
    std::printf("two holes %.0e diameters apart: concentration times the gap's root %.4f all "
                "round, %.4f across\n",
                gap, factor(dealii::unit_symmetric_tensor<2>()), factor(exact::tension<2>(1)));
  }
}

void spheres()
{
  const auto ball = shapes::sphere(2);
  const auto pair = shapes::joined(ball, shapes::placed(ball, 1, {2.02, 0, 0}));
  for (const double target : {1e-4, 1e-6})
    reach<3>("two spheres 0.02 apart", pair, force_at<3>({0.2, 0.1, 0}), target,
             {{1.01, 0, 0}, {1.001, 0, 0}, {1.01, 0.1, 0}, {1, 0.3, 0.2}, {0, 1.1, 0}, {3, 2, 1}});
}

void scan()
{
  // A lumpy cavity in map coordinates, whose vertices scatter along and off the surface.
  std::mt19937 random(1);
  std::uniform_real_distribution<> noise(-1, 1);
  const Point<3> centre(4e5, 5.2e6, -800);
  const auto roughen = [&](Point<3> x)
  {
    for (int d = 0; d < 3; ++d)
      x[d] += 4e-3 * noise(random);
    x *= (1 + 0.1 * std::sin(5 * x[0]) * std::cos(4 * x[1] + 3 * x[2]) + 1e-3 * noise(random)) /
         x.norm();
    return centre + Point<3>(20 * x[0], 12 * x[1], 15 * x[2]);
  };
  const auto mesh = shapes::mapped<3>(shapes::sphere(65, Cells::triangles, 1), roughen);
  const auto kelvin = force_at<3>(centre + Point<3>(2, 1, 0));
  std::optional<Solution<3>> solution;
  const double seconds = Testing::best_time(
      1,
      [&]
      {
        solution = solve<3>({mesh, Domain::exterior}, exact::loads_of<3>(kelvin), kelvin.nu, 1e-3);
        solution->estimated_error();
      });
  const std::vector<Point<3>> points = {centre + Point<3>(24, 0, 0), centre + Point<3>(0, 15, 3)};
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("scan of %zu facets at tolerance 1e-3: %.1f s, %zu nodes, %u iterations, estimated "
              "error %.1e, largest error at points %.1e, peak memory %.2f GB\n",
              mesh.cells.size(), seconds, solution->surface().n_nodes(),
              solution->statistics().iterations, solution->estimated_error(),
              exact::point_errors<3>(*solution, kelvin, points).largest, 1024e-9 * usage.ru_maxrss);
}

/** Both equations on the same nodes, for a force on the other side of the surface. */
void compare_equations(const char *name, const Surface<3> &surface, const exact::Kelvin<3> &kelvin)
{
  std::printf("| %s | %zu |", name, surface.n_nodes());
  for (const Formulation formulation : {Formulation::indirect, Formulation::direct})
  {
    SolverSettings settings;
    settings.formulation = formulation;
    std::optional<Solution<3>> solution;
    const double seconds =
        Testing::best_time(1,
                           [&]
                           {
                             solution = TractionSolver<3>(surface, material(kelvin.nu), settings)
                                            .solve(exact::loads_of<3>(kelvin));
                             solution->estimated_error();
                           });
    std::printf(" %.1e | %.1e | %u | %.1f |",
                exact::surface_errors<3>(*solution, kelvin).root_mean_square,
                solution->estimated_error(), solution->statistics().iterations, seconds);
  }
  std::puts("");
}

void equations()
{
  const auto ellipsoid = shapes::ellipsoid({3, 2, 1.5}, {4, 4, 4});
  const auto cube = shapes::box({1, 1, 1}, {2, 2, 2});
  compare_equations("an ellipsoidal cavity", {ellipsoid, Domain::exterior, {5}},
                    force_at<3>({0.3, 0.2, 0.1}));
  compare_equations("an ellipsoidal body", {ellipsoid, Domain::interior, {5}},
                    force_at<3>({3, 2, 3}));
  for (const double nu : {0.3, 0.5})
    compare_equations(nu < 0.5 ? "a ring-shaped cavity, nu = 0.3" : "the same, nu = 0.5",
                      {shapes::torus(6, 12), Domain::exterior, {5}}, force_at<3>({2, 0, 0}, nu));
  compare_equations("a cubic cavity", {cube, Domain::exterior, {4}}, force_at<3>({0.05, 0.02, 0}));
  compare_equations("a cube", {cube, Domain::interior, {4}}, force_at<3>({1, 0.8, 1.2}));
  compare_equations("a plate of 20 : 1", remeshed(shapes::box({20, 14, 1})),
                    force_at<3>({2, 4, 20}));
}

template <int dim>
void report_held(const char *name, held_parts::Result<dim> (*problem)(double), const double target,
                 const double expected)
{
  std::optional<held_parts::Result<dim>> result;
  const double seconds = Testing::best_time(1, [&] { result = problem(target); });
  const Solution<dim> &solution = result->solve.solution;
  std::printf("%s to %.0e: %.6g for %.6g, %zu nodes, %u solves, %u iterations, reactions off by "
              "%.1e, %.1f s %s\n",
              name, target, result->value, expected, solution.surface().n_nodes(),
              result->solve.solves, solution.statistics().iterations,
              solution.statistics().reaction_mismatch, seconds, result->solve.shortfall.c_str());
}

void held()
{
  report_held("cantilever", held_parts::cantilever, 3e-3, 4004.1);
  report_held("NAFEMS LE1", held_parts::nafems_le1, 1e-4, 92.7);
  report_held("NAFEMS LE10", held_parts::nafems_le10, 2e-2, -5.38);
  report_held("Cook's membrane", held_parts::cooks_membrane, 1e-4, 23.96);
}

void ground()
{
  for (const auto &[degree, tolerance] : {std::pair(4U, 1e-4), std::pair(8U, 1e-7)})
    for (const auto &chamber : under_ground::chambers)
    {
      std::optional<Solution<3>> solution;
      const double seconds =
          Testing::best_time(1,
                             [&, degree = degree, tolerance = tolerance]
                             {
                               solution = solve(under_ground::surface_of(chamber, degree),
                                                Loads<3>().add_pressure(1), 0.25, tolerance);
                             });
      std::printf("a chamber %g radii deep, degree %u, tolerance %.0e: error %.1e, %zu nodes, %u "
                  "iterations, %.1f s\n",
                  chamber.depth, degree, tolerance, under_ground::error_of(chamber, *solution),
                  solution->surface().n_nodes(), solution->statistics().iterations, seconds);
    }
}

void smoothing()
{
  const auto remote = exact::tension<3>(2);
  const auto goodier = [&](const Point<3> &x)
  {
    return exact::goodier(x / x.norm(), remote, 0.25);
  };
  for (const unsigned int n : {5, 10})
    for (const double angle : {0., 30.})
    {
      const Surface<3> cavity(shapes::sphere(n, Cells::triangles, 1), Domain::exterior,
                              {3, MPI_COMM_SELF, angle});
      const auto errors =
          exact::surface_errors<3>(solve(cavity, remote_stress(remote), 0.25, 1e-5), goodier);
      std::printf("sphere of %zu facets, smoothing angle %.0f: surface stress error %.1e largest, "
                  "%.1e root mean square\n",
                  cavity.n_patches(), angle, errors.largest, errors.root_mean_square);
    }
}

template <int dim>
void compare_estimate(const char *name, const Surface<dim> &surface, const Loads<dim> &loads,
                      const exact::StressField<dim> &stress)
{
  const Solution<dim> solution = solve(surface, loads, 0.25, dim == 2 ? 1e-12 : 1e-7);
  std::printf("%s, degree %u, %zu nodes: estimated %.1e, true %.1e\n", name, surface.degree(),
              surface.n_nodes(), solution.estimated_error(),
              exact::surface_errors<dim>(solution, stress).root_mean_square);
}

void estimate()
{
  compare_estimate<2>("Kirsch", {shapes::ellipse(1, 1, 8), Domain::exterior, {5}},
                      remote_stress(exact::tension<2>(0)), exact::kirsch);
  const auto in_plane = force_at<2>({2, 1});
  compare_estimate<2>("Kelvin in the star", {shapes::star(30), Domain::interior, {10}},
                      exact::loads_of<2>(in_plane), in_plane);
  const auto remote = exact::tension<3>(2);
  const auto goodier = [&](const Point<3> &x)
  {
    return exact::goodier(x, remote, 0.25);
  };
  for (const Cells cells : {Cells::quadrilaterals, Cells::triangles})
    for (const unsigned int degree : {2, 5})
      compare_estimate<3>(cells == Cells::triangles ? "Goodier on triangles" : "Goodier",
                          {shapes::sphere(3, cells), Domain::exterior, {degree}},
                          remote_stress(remote), goodier);
  const auto outside = force_at<3>({3.1, 3.19, 10.19});
  compare_estimate<3>("Kelvin in the ellipsoid",
                      {shapes::ellipsoid({5.1, 1, 2}, {6, 4, 4}), Domain::interior, {4}},
                      exact::loads_of<3>(outside), outside);
}
} // namespace

int main(const int argc, char **argv)
{
  const std::vector<std::pair<std::string, void (*)()>> benchmarks = {
      {"square", square},       {"box", box},           {"loaded_box", loaded_box},
      {"thin", thin},           {"holes", holes},       {"spheres", spheres},
      {"smoothing", smoothing}, {"estimate", estimate}, {"scan", scan},
      {"equations", equations}, {"held", held},         {"ground", ground}};
  int n_run = 0;
  for (const auto &[name, run] : benchmarks)
    if (argc == 1 || std::count(argv + 1, argv + argc, name) > 0)
    {
      run();
      std::fflush(stdout);
      ++n_run;
    }
  if (n_run >= argc - 1)
    return 0;
  std::fputs("benchmark_accuracy takes any of:", stderr);
  for (const auto &benchmark : benchmarks)
    std::fprintf(stderr, " %s", benchmark.first.c_str());
  std::fputs("\n", stderr);
  return 2;
}
