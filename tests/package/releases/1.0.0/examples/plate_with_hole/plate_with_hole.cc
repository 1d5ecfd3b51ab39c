// A round hole in a large, thin plate under tension. The program takes the three steps of every
// StringBEM program: from a mesh to a Surface, to a TractionSolver, to a Solution.

#include <stringbem/io/write_vtu.h>
#include <stringbem/solver/traction_solver.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <cmath>
#include <cstdio>
#include <vector>

namespace
{
using namespace dealii;
using namespace StringBEM;

// Any consistent units will do. These are millimetres and megapascals.
constexpr double radius = 10;
constexpr double young = 70e3;
constexpr double tension = 100;

// Kirsch's stress, turned from polar to Cartesian components.
SymmetricTensor<2, 2> kirsch(const Point<2> &x)
{
  const double q = radius * radius / x.norm_square(), angle = 2 * std::atan2(x[1], x[0]);
  const double radial = 1 - q + (1 - 4 * q + 3 * q * q) * std::cos(angle);
  const double hoop = 1 + q - (1 + 3 * q * q) * std::cos(angle);
  const double shear = -(1 + 2 * q - 3 * q * q) * std::sin(angle);
  const Tensor<1, 2> r = x / x.norm(), t({-r[1], r[0]});
  return tension / 2 *
         symmetrize(radial * outer_product(r, r) + hoop * outer_product(t, t) +
                    2 * shear * outer_product(r, t));
}

Solution<2> solve(const unsigned int degree)
{
  // Only the edge of the hole has a mesh, here of eight cells. They are as round as the mapping
  // makes them.
  Triangulation<1, 2> mesh;
  GridGenerator::hyper_sphere(mesh, Point<2>(), radius);
  mesh.refine_global(1);
  const MappingQ<1, 2> mapping(10);

  // The material lies outside the curve, and reaches to infinity. The degree is that of the
  // unknown on each cell. It has a default, but we want to see what it does.
  Surface<2>::AdditionalData data;
  data.degree = degree;
  const Surface<2> edge(mapping, mesh, Domain::exterior, data);

  // The solver does all the work that does not depend on the load. Its default tolerance of 1e-6
  // would hide what the higher degrees gain.
  SolverSettings settings;
  settings.tolerance = 1e-11;
  const auto aluminium = Material::from_young_poisson(young, 0.33, PlaneModel::stress);
  const TractionSolver<2> solver(edge, aluminium, settings);

  // A remote stress is the one that the plate would have without its hole. The edge is free of
  // traction unless a load says otherwise.
  SymmetricTensor<2, 2> stress;
  stress[0][0] = tension;
  return solver.solve(remote_stress(stress));
}

// The largest error of the stress, relative to the tension, along a spiral that starts on the edge.
// A solution can be evaluated at any point of the material, however close to the edge.
double largest_error(const Solution<2> &solution)
{
  std::vector<Point<2>> points;
  for (int k = 0; k < 100; ++k)
  {
    const double r = radius * (1 + std::pow(k / 70., 3));
    points.emplace_back(r * std::cos(k), r * std::sin(k));
  }
  const std::vector<FieldValue<2>> values = solution.evaluate(points);

  double largest = 0;
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    // A point outside the material gets NaN, which std::max would drop.
    if (!values[k].in_material)
      throw std::runtime_error("a point is not in the plate.");
    largest = std::max(largest, (values[k].stress - kirsch(points[k])).norm() / tension);
  }
  return largest;
}

bool run()
{
  // On a smooth curve the error falls exponentially with the degree. The estimate needs no closed
  // form, so it is what to look at in a problem of your own.
  std::printf("degree  nodes  estimated error  largest error\n");
  for (const unsigned int degree : {3, 5, 7, 9})
  {
    const Solution<2> solution = solve(degree);
    std::printf("%6u %6zu %16.1e %14.1e\n", degree, solution.surface().n_nodes(),
                solution.estimated_error(), largest_error(solution));
  }

  // The stress is the total one. The displacement is only what the hole adds to the uniform
  // stretch: in plane stress, 2 tension radius / young at the ends of the hole.
  const Solution<2> solution = solve(9);
  const double peak = solution.peak_stress().von_mises;
  const double opening = solution.displacement(Point<2>(radius, 0))[0];
  const double exact_opening = 2 * tension * radius / young;
  std::printf("peak stress  %.6f MPa, Kirsch %.6f\n", peak, 3 * tension);
  std::printf("displacement %.8f mm, Kirsch %.8f\n", opening, exact_opening);

  // The plate has no mesh, so for a picture we choose a grid: a corner, and two edges with their
  // numbers of cells.
  SampleGrid<2> grid;
  grid.origin = Point<2>(-4 * radius, -2.5 * radius);
  grid.edges = {{Point<2>(8 * radius, 0), 240}, {Point<2>(0, 5 * radius), 150}};
  write_vtu(solution, grid, "plate_with_hole.vtu");

  return largest_error(solution) < 1e-7 && std::abs(peak / (3 * tension) - 1) < 1e-7 &&
         std::abs(opening / exact_opening - 1) < 1e-7;
}
} // namespace

// StringBEM reports bad input by exceptions, in release builds too.
int main()
{
  try
  {
    if (run())
      return 0;
    std::fprintf(stderr, "The result is not within 1e-7 of Kirsch's.\n");
  }
  catch (const std::exception &error)
  {
    std::fprintf(stderr, "%s\n", error.what());
  }
  return 1;
}
