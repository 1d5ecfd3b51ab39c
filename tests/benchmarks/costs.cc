// What some parts of a solve cost beside others, on a torus at a tolerance of 1e-6.
//
//   benchmark_costs sums     the direct equation's sum against the indirect one's
//   benchmark_costs facets   flat and long cells against curved ones, by the node
//   benchmark_costs grid     the fields at a million points against a sum of that size

#include "benchmarks/stopwatch.h"
#include "summation/summation.h"
#include "support/point_clouds.h"
#include "support/solving.h"

#include <stringbem/io/write_vtu.h>

#include <cstdio>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;
using Testing::best_time;

template <typename From, typename To>
double time_of_sum(const std::vector<From> &sources, const std::vector<To> &targets,
                   const std::vector<double> &strengths, const Quantity quantity)
{
  const auto sum = make_summation(
      sources, targets,
      {{Kernel::loaded, 0.25}, quantity, 1e-6, SummationMethod::fast_multipole, 1, {}});
  return best_time(3, [&] { sum->apply(strengths); });
}

void sums()
{
  const Testing::Cloud<3> cloud = Testing::torus(2e5, 0.25);
  const std::vector<double> density = cloud.smooth_strengths();
  const double indirect = time_of_sum(cloud.sources, cloud.targets, density, Quantity::traction);

  // A row's string is a fifth of its node's distance from the rim of its patch.
  std::vector<LayerPoint<3>> points;
  std::vector<Source<3>> rows;
  for (const auto &[position, normal, length] : cloud.sources)
  {
    points.push_back({position, normal});
    rows.push_back({position, normal, 0.2 * length});
  }
  for (const double single_layer : {0., 1.})
  {
    std::vector<double> layers;
    for (std::size_t k = 0; k < 2 * density.size(); ++k)
      layers.push_back((k % 6 < 3 ? single_layer : 1) * density[k / 6 * 3 + k % 3]);
    const double direct = time_of_sum(points, rows, layers, Quantity::displacement_and_traction);
    std::printf("%zu points, %s: direct %.2f s, indirect %.2f s, ratio %.2f\n", points.size(),
                single_layer > 0 ? "held" : "free", direct, indirect, direct / indirect);
  }
}

void facets()
{
  using shapes::Cells;
  const auto per_node =
      [](const char *name, const SurfaceMesh<3> &mesh, const Formulation formulation)
  {
    SolverSettings settings;
    settings.formulation = formulation;
    const Surface<3> wall(mesh, Domain::exterior, {4});
    const double seconds = best_time(1,
                                     [&]
                                     {
                                       TractionSolver<3>(wall, solving::material(0.25), settings)
                                           .solve(remote_stress(exact::tension<3>(2)))
                                           .estimated_error();
                                     });
    std::printf("%-36s %zu nodes, %.0f us each\n", name, wall.n_nodes(),
                1e6 * seconds / wall.n_nodes());
  };
  const auto curved = shapes::star_torus(16, 40, Cells::quadrilaterals, 4);
  per_node("curved quadrilaterals, indirect", curved, Formulation::indirect);
  const std::pair<const char *, SurfaceMesh<3>> meshes[] = {
      {"curved quadrilaterals", curved},
      {"flat quadrilaterals", shapes::star_torus(16, 40, Cells::quadrilaterals, 1)},
      {"flat quadrilaterals, 8 times as long",
       shapes::star_torus(45, 14, Cells::quadrilaterals, 1)},
      {"curved triangles", shapes::star_torus(15, 36, Cells::triangles, 4)},
      {"flat triangles", shapes::star_torus(15, 36, Cells::triangles, 1)},
      {"flat triangles, 8 times as long", shapes::star_torus(42, 13, Cells::triangles, 1)}};
  for (const auto &[name, mesh] : meshes)
    per_node(name, mesh, Formulation::direct);
}

void grid()
{
  const Testing::Cloud<3> cloud = Testing::torus(1e6, 0.25);
  const double sum =
      time_of_sum(cloud.sources, cloud.targets, cloud.smooth_strengths(), Quantity::traction);
  const Surface<3> wall(shapes::star_torus(28, 71, shapes::Cells::quadrilaterals, 4),
                        Domain::exterior, {4});
  const auto points = SampleGrid<3>{
      {-7, -7, -3.5},
      {{dealii::Point<3>(14, 0, 0), 125},
       {dealii::Point<3>(0, 14, 0), 125},
       {dealii::Point<3>(0, 0, 7),
        62}}}.points();
  for (const Formulation formulation : {Formulation::indirect, Formulation::direct})
  {
    SolverSettings settings;
    settings.formulation = formulation;
    const Solution<3> solution = TractionSolver<3>(wall, solving::material(0.25), settings)
                                     .solve(remote_stress(exact::tension<3>(2)));
    solution.estimated_error();
    const double seconds = best_time(1, [&] { solution.evaluate(points); });
    std::printf("%s, %zu nodes: %zu points in %.1f s = %.1f sums of %.1f s\n",
                formulation == Formulation::direct ? "direct" : "indirect", wall.n_nodes(),
                points.size(), seconds, seconds / sum, sum);
  }
}
} // namespace

int main(int argc, char **argv)
{
  const std::map<std::string, void (*)()> benchmarks = {
      {"sums", sums}, {"facets", facets}, {"grid", grid}};
  if (argc != 2 || benchmarks.count(argv[1]) == 0)
  {
    std::fputs("usage: benchmark_costs sums | facets | grid\n", stderr);
    return 2;
  }
  benchmarks.at(argv[1])();
}
