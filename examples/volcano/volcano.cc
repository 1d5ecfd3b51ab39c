// A magma chamber under a volcano: the uplift with its topography, beside Mogi's for level ground.

#include <stringbem/stringbem.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <cstdio>
#include <iostream>

namespace
{
using namespace dealii;
using namespace StringBEM;

// Metres and pascals, with z up from the plain around the volcano.
constexpr double radius = 500, depth = 3000, pressure = 20e6;
constexpr double shear_modulus = 10e9, poisson = 0.25;

double height(const Point<2> &x)
{
  return 1500 * std::exp(-x.square() / (3000. * 3000.));
}

// The uplift above a point source, at the distance r from its axis.
double mogi(const double r, const double source_depth)
{
  return (1 - poisson) * pressure * std::pow(radius, 3) / shear_modulus * source_depth /
         std::pow(std::hypot(r, source_depth), 3);
}

Solution<3> inflate(const Ground<3> &ground)
{
  Triangulation<2, 3> chamber;
  GridGenerator::hyper_sphere(chamber, Point<3>(0, 0, -depth), radius);
  chamber.refine_global(1);

  // Only the chamber is meshed. The ground is added.
  Surface<3>::AdditionalData data;
  data.degree = 4;
  data.ground = ground;
  const Surface<3> surface(MappingQ<2, 3>(4), chamber, Domain::ground, data);

  SolverSettings settings;
  settings.tolerance = 1e-4;
  const Material rock = Material::from_young_poisson(2 * (1 + poisson) * shear_modulus, poisson);
  return TractionSolver<3>(surface, rock, settings).solve(Loads<3>().add_pressure(pressure));
}

bool run()
{
  // For a real volcano: ground.topography = read_topography<3>("elevation.tif").
  Ground<3> ground;
  ground.topography = Topography<3>::from_function(height, {-12000, -12000}, {12000, 12000});
  const Solution<3> level = inflate({}), volcano = inflate(ground);
  write_vtu(volcano, "volcano.vtu");

  const std::vector<Point<2>> stations = {{0, 0}, {1000, 0}, {2000, 0}, {4000, 0}, {8000, 0}};
  const auto on_level = level.on_ground(stations), on_volcano = volcano.on_ground(stations);
  std::printf("%zu nodes, estimated error %.1e\n", volcano.surface().n_nodes(),
              volcano.estimated_error());
  std::printf("distance  height    Mogi   level  volcano  tilt   (m, mm, microradians)\n");
  bool is_right = on_volcano[0].displacement[2] < on_level[0].displacement[2];
  for (std::size_t k = 0; k < stations.size(); ++k)
  {
    const double r = stations[k][0], uplift = on_level[k].displacement[2];
    std::printf("%8.0f %7.0f %7.3f %7.3f %8.3f %5.2f\n", r, on_volcano[k].position[2],
                1e3 * mogi(r, depth), 1e3 * uplift, 1e3 * on_volcano[k].displacement[2],
                1e6 * on_volcano[k].tilt[0]);

    // McTigue's correction for the chamber's size leaves an error of (radius / depth)^5.
    const double correction =
        std::pow(radius / depth, 3) / (7 - 5 * poisson) *
        (15 * (2 - poisson) / 4 * depth * depth / (r * r + depth * depth) - (1 + poisson) / 2);
    is_right =
        is_right && std::abs(uplift - mogi(r, depth) * (1 + correction)) < 1e-3 * mogi(0, depth);
  }
  return is_right;
}
} // namespace

int main()
{
  try
  {
    if (run())
      return 0;
    std::cerr << "The uplift misses McTigue's, or the volcano does not lessen it.\n";
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
  }
  return 1;
}
