// A thick rubber ball with a pressure inside and another outside. Finite elements for the
// displacement lock as Poisson's ratio nears 1/2. Here 1/2 itself is an ordinary input.

#include <stringbem/io/write_vtu.h>
#include <stringbem/solver/traction_solver.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>

#include <cmath>
#include <cstdio>
#include <vector>

namespace
{
using namespace dealii;
using namespace StringBEM;

// Millimetres and megapascals.
constexpr double inner_radius = 10, outer_radius = 20;
constexpr double young = 5;
constexpr double inner_pressure = 0.3, outer_pressure = 0.1;

// The material ids of the surface's cells, by which the loads find their place.
constexpr types::material_id inner_wall = 1, outer_wall = 2;

// Lamé's solution: a uniform mean stress, and a shear that falls with the cube of the radius.
FieldValue<3> lame(const Point<3> &x, const double nu)
{
  const double a3 = std::pow(inner_radius, 3), b3 = std::pow(outer_radius, 3);
  const double mean = (inner_pressure * a3 - outer_pressure * b3) / (b3 - a3);
  const double shear =
      (inner_pressure - outer_pressure) * a3 * b3 / (b3 - a3) / (2 * std::pow(x.norm(), 3));

  FieldValue<3> exact;
  exact.displacement = ((1 - 2 * nu) * mean + (1 + nu) * shear) / young * x;
  exact.stress = (mean + shear) * unit_symmetric_tensor<3>() -
                 3 * shear * symmetrize(outer_product(x, x)) / x.norm_square();
  return exact;
}

// Both walls go into one triangulation. This time the material is inside. The Surface works out
// that one wall lies in the other, and which way each faces.
Surface<3> make_surface()
{
  Triangulation<2, 3> inner, outer, mesh;
  GridGenerator::hyper_sphere(inner, Point<3>(), inner_radius);
  GridGenerator::hyper_sphere(outer, Point<3>(), outer_radius);
  GridGenerator::merge_triangulations(inner, outer, mesh);
  mesh.set_all_manifold_ids(0);
  mesh.set_manifold(0, SphericalManifold<2, 3>());
  for (const auto &cell : mesh.active_cell_iterators())
    cell->set_material_id(cell->vertex(0).norm() < 1.001 * inner_radius ? inner_wall : outer_wall);
  mesh.refine_global(1);

  Surface<3>::AdditionalData data;
  data.degree = 4;
  return {MappingQ<2, 3>(8), mesh, Domain::interior, data};
}

// Root-mean-square errors, relative to the exact fields.
struct Errors
{
  double displacement = 0, stress = 0;
};

// Compares along a spiral from one wall to the other. Nothing holds the ball, and the displacement
// of a free body has no mean translation or rotation over its surface. So the centre stays put.
Errors compare(const Solution<3> &solution)
{
  std::vector<Point<3>> points;
  for (int k = 0; k <= 20; ++k)
  {
    const Point<3> direction(std::cos(k), std::sin(k), k / 10. - 1);
    points.push_back(direction / direction.norm() *
                     (inner_radius + (outer_radius - inner_radius) * k / 20));
  }
  const std::vector<FieldValue<3>> values = solution.evaluate(points);

  Errors error, size;
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    const FieldValue<3> exact = lame(points[k], solution.material().poisson_ratio());
    error.displacement += (values[k].displacement - exact.displacement).norm_square();
    error.stress += std::pow((values[k].stress - exact.stress).norm(), 2);
    size.displacement += exact.displacement.norm_square();
    size.stress += std::pow(exact.stress.norm(), 2);
  }
  return {std::sqrt(error.displacement / size.displacement), std::sqrt(error.stress / size.stress)};
}

// Writes a cut through a quarter of the ball. Cells of the grid outside the rubber are left out.
void write_section(const Solution<3> &solution)
{
  SampleGrid<3> section;
  section.edges = {{Point<3>(outer_radius, 0, 0), 60}, {Point<3>(0, outer_radius, 0), 60}};
  write_vtu(solution, section, "rubber_part.vtu");
}

bool run()
{
  const Surface<3> surface = make_surface();
  std::printf("%zu patches, %zu nodes\n", surface.n_patches(), surface.n_nodes());

  // The loads on a free body must be in equilibrium, or solve() throws. A uniform pressure on a
  // closed wall always is.
  Loads<3> loads;
  loads.add_pressure(inner_pressure, inner_wall).add_pressure(outer_pressure, outer_wall);

  // A solver belongs to one material, but the surface and the loads serve them all.
  bool right = true;
  std::printf("    nu  iterations  inner wall moves  error of displacement  of stress\n");
  for (const double nu : {0.3, 0.49, 0.4999, 0.5})
  {
    const TractionSolver<3> solver(surface, Material::from_young_poisson(young, nu));
    const Solution<3> solution = solver.solve(loads);
    const Errors errors = compare(solution);
    std::printf("%6g %11u %14.5f mm %22.1e %10.1e\n", nu, solution.statistics().iterations,
                solution.displacement(Point<3>(inner_radius, 0, 0))[0], errors.displacement,
                errors.stress);
    right = right && errors.displacement < 1e-4 && errors.stress < 1e-4;
    if (nu == 0.5)
      write_section(solution);
  }
  return right;
}
} // namespace

int main()
{
  try
  {
    if (run())
      return 0;
    std::fprintf(stderr, "A result is not within 1e-4 of the closed form.\n");
  }
  catch (const std::exception &error)
  {
    std::fprintf(stderr, "%s\n", error.what());
  }
  return 1;
}
