// A spherical chamber deep in rock, first empty and then full of gas. One solver serves both loads.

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

// Metres and megapascals, with z up. Tension is positive, so the stress in situ is negative.
constexpr double radius = 10;
constexpr double nu = 0.25;
constexpr double horizontal = -15, vertical = -30;
constexpr double gas_pressure = 12;

// The closed forms are sums of two: Lamé's for a pressure and the all-round stress `horizontal`,
// and Goodier's for what is left of the vertical stress. This one is the vertical stress at a
// distance r from the centre, at the centre's level.
double exact_beside(const double r, const double pressure)
{
  const double q = radius / r, q3 = q * q * q;
  return horizontal + (horizontal + pressure) * q3 / 2 +
         (vertical - horizontal) * (1 + (4 - 5 * nu + 9 * q * q) * q3 / (14 - 10 * nu));
}

// The horizontal stress at the top of the wall.
double exact_at_crown(const double pressure)
{
  return horizontal + (horizontal + pressure) / 2 -
         (vertical - horizontal) * (3 + 15 * nu) / (14 - 10 * nu);
}

// The wall is 24 curved quadrilaterals. A Surface copies what it needs, so the mesh may go. For a
// shape of your own, pass read_mesh<3>("chamber.msh") in place of the mapping and the mesh.
Surface<3> make_wall()
{
  Triangulation<2, 3> mesh;
  GridGenerator::hyper_sphere(mesh, Point<3>(), radius);
  mesh.refine_global(1);
  Surface<3>::AdditionalData data;
  data.degree = 6;
  return {MappingQ<2, 3>(8), mesh, Domain::exterior, data};
}

// Prints the stress at the crown and along a level borehole, and tells whether it is right.
bool report(const Solution<3> &solution, const double pressure)
{
  std::printf("pressure %g MPa: %u iterations, estimated error %.0e\n", pressure,
              solution.statistics().iterations, solution.estimated_error());
  bool right = true;
  const auto compare = [&](const char *name, const Point<3> &x, double found, double exact)
  {
    std::printf("  %s at (%4.1f, 0, %2.0f) %9.4f, closed form %9.4f\n", name, x[0], x[2], found,
                exact);
    right = right && std::abs(found - exact) < 1e-4 * std::abs(vertical);
  };

  const Point<3> crown(0, 0, radius);
  compare("sxx", crown, solution.stress(crown)[0][0], exact_at_crown(pressure));

  // Many points are much faster in one call than one by one. They may lie on the wall, just behind
  // it or far away.
  std::vector<Point<3>> borehole;
  for (const double depth : {0., 0.1, 2., 10., 50.})
    borehole.emplace_back(radius + depth, 0, 0);
  const std::vector<FieldValue<3>> values = solution.evaluate(borehole);
  for (std::size_t k = 0; k < borehole.size(); ++k)
    compare("szz", borehole[k], values[k].stress[2][2], exact_beside(borehole[k][0], pressure));
  return right;
}

// Writes the wall, and a vertical section through the rock. With a failure criterion both get a
// strength factor, which is below 1 where the elastic stress is more than the rock bears.
void write_results(const Solution<3> &solution)
{
  VtuSettings settings;
  settings.failure_criterion = FailureCriterion::mohr_coulomb(/* cohesion */ 6, /* degrees */ 35);
  write_vtu(solution, "cavity_wall.vtu", settings);

  SampleGrid<3> section;
  section.origin = Point<3>(0, 0, -2 * radius);
  section.edges = {{Point<3>(2.5 * radius, 0, 0), 50}, {Point<3>(0, 0, 4 * radius), 80}};
  write_vtu(solution, section, "cavity_section.vtu", settings);
}

bool run()
{
  const TractionSolver<3> solver(make_wall(), Material::from_young_poisson(30e3, nu));

  SymmetricTensor<2, 3> in_situ;
  in_situ[0][0] = in_situ[1][1] = horizontal;
  in_situ[2][2] = vertical;

  // Loads add up. Each could also be a function of the position, such as a stress that grows with
  // depth. A solution keeps the loads as they were when it was made.
  Loads<3> loads;
  loads.add_remote_stress(in_situ);
  const Solution<3> empty = solver.solve(loads);
  loads.add_pressure(gas_pressure);
  const Solution<3> full = solver.solve(loads);

  write_results(empty);
  const bool empty_is_right = report(empty, 0);
  return report(full, gas_pressure) && empty_is_right;
}
} // namespace

int main()
{
  try
  {
    if (run())
      return 0;
    std::fprintf(stderr, "A stress misses its closed form by 1e-4 of the vertical stress.\n");
  }
  catch (const std::exception &error)
  {
    std::fprintf(stderr, "%s\n", error.what());
  }
  return 1;
}
