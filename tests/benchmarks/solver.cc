// Whole solves outside the star-shaped torus under a remote stress, at degree 4 and tolerance 1e-6,
// one after the other with about the given numbers of nodes. Give them in ascending order:
//
//   benchmark_solver 5e4 5e5

#include "benchmarks/stopwatch.h"
#include "support/solving.h"

#include <cstdio>

namespace
{
using namespace StringBEM;
using Testing::best_time;

void solve_on(const double n_nodes)
{
  const unsigned int around = std::lround(std::sqrt(n_nodes / 25 / 2.5));
  const unsigned int along = std::lround(n_nodes / 25 / around);
  const Surface<3> surface(shapes::star_torus(around, along, shapes::Cells::quadrilaterals, 4),
                           Domain::exterior, {4});
  std::optional<TractionSolver<3>> solver;
  std::optional<Solution<3>> solution;
  const double set_up = best_time(1, [&] { solver.emplace(surface, solving::material(0.25)); });
  const double solve =
      best_time(1, [&] { solution = solver->solve(remote_stress(exact::tension<3>(2))); });
  const double fields = best_time(1, [&] { solution->estimated_error(); });
  const unsigned int iterations = solution->statistics().iterations;
  std::printf(
      "%zu nodes: set-up %.2f s, %u iterations %.2f s, surface fields %.2f s, together %.2f "
      "times ten iterations; estimated error %.1e, peak memory %.2f GB\n",
      surface.n_nodes(), set_up, iterations, solve, fields,
      (set_up + fields) / (10 * solve / iterations), solution->estimated_error(),
      Testing::peak_gigabytes());
}
} // namespace

int main(int argc, char **argv)
{
  if (argc < 2 ||
      std::any_of(argv + 1, argv + argc, [](const char *n) { return !(std::atof(n) >= 1e3); }))
  {
    std::fputs("usage: benchmark_solver NODES..., each at least 1000\n", stderr);
    return 2;
  }
  for (int k = 1; k < argc; ++k)
    solve_on(std::atof(argv[k]));
}
