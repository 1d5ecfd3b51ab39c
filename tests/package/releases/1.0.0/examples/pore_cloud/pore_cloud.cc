// The effective moduli of a porous solid, from a cloud of 200 spherical pores in an unbounded one.
//
//   pore_cloud [POROSITY]

#include <stringbem/io/write_vtu.h>
#include <stringbem/stringbem.h>

#include <algorithm>
#include <iostream>
#include <random>

namespace
{
using namespace dealii;
using namespace StringBEM;

constexpr unsigned int n_pores = 200;
constexpr double nu = 0.25;

// The centres of unit pores, scattered in a ball, with at least half a radius between any two.
std::vector<Point<3>> scatter(const double cloud_radius)
{
  std::mt19937 random(1);
  std::vector<Point<3>> centres;
  while (centres.size() < n_pores)
  {
    Point<3> x;
    for (int d = 0; d < 3; ++d)
      x[d] = cloud_radius * (2. * random() / std::mt19937::max() - 1);
    const auto is_close = [&](const Point<3> &other)
    {
      return x.distance(other) < 2.5;
    };
    if (x.norm() < cloud_radius && std::none_of(centres.begin(), centres.end(), is_close))
      centres.push_back(x);
  }
  return centres;
}

// A pore is the six faces of a cube, blown up. Cells may repeat their points and face either way:
// the Surface joins and orients them.
void add_pore(const Point<3> &centre, SurfaceMesh<3> &mesh)
{
  const unsigned int degree = 6;
  for (int face = 0; face < 6; ++face)
  {
    std::vector<unsigned int> indices;
    for (unsigned int j = 0; j <= degree; ++j)
      for (unsigned int i = 0; i <= degree; ++i)
      {
        Tensor<1, 3> direction;
        direction[face % 3] = face < 3 ? 1 : -1;
        direction[(face + 1) % 3] = std::tan(numbers::PI / 4 * (2. * i / degree - 1));
        direction[(face + 2) % 3] = std::tan(numbers::PI / 4 * (2. * j / degree - 1));
        const Point<3> x = centre + direction / direction.norm();
        indices.push_back(mesh.points.size());
        mesh.points.push_back({x[0], x[1], x[2]});
      }
    mesh.cells.push_back({CellShape::quadrilateral, degree, indices, 0});
  }
}

// The strain that the pores add, times the volume that it is spread over: the integral of the
// walls' whole displacement times the normal out of the pores.
SymmetricTensor<2, 3> pore_strain(const Solution<3> &solution,
                                  const SymmetricTensor<2, 3> &remote_strain)
{
  const Surface<3> &walls = solution.surface();
  std::vector<Point<3>> points(walls.n_nodes());
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k] = walls.node(k).position;
  const std::vector<FieldValue<3>> values = solution.evaluate(points);

  SymmetricTensor<2, 3> integral;
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    const Surface<3>::Node node = walls.node(k);
    const Tensor<1, 3> displacement = values[k].displacement + remote_strain * node.position;
    integral -= node.weight * symmetrize(outer_product(displacement, node.normal));
  }
  return integral;
}

bool run(const double porosity)
{
  SurfaceMesh<3> mesh;
  for (const Point<3> &centre : scatter(std::cbrt(n_pores / porosity)))
    add_pore(centre, mesh);
  const Surface<3> walls(mesh, Domain::exterior, {4});

  // At this size the solver chooses the fast multipole method by itself.
  SolverSettings settings;
  settings.tolerance = 1e-4;
  const TractionSolver<3> solver(walls, Material::from_young_poisson(1, nu), settings);

  // A tension along z changes both the volume and the shape, so it yields both moduli.
  SymmetricTensor<2, 3> stress;
  stress[2][2] = 1;
  const SymmetricTensor<2, 3> strain = (1 + nu) * stress - nu * unit_symmetric_tensor<3>();
  const Solution<3> solution = solver.solve(remote_stress(stress));
  write_vtu(solution, "pore_cloud.vtu");

  // The compliances grow by these factors times the porosity.
  const SymmetricTensor<2, 3> added =
      pore_strain(solution, strain) / (n_pores * 4 * numbers::PI / 3);
  const double bulk = trace(added) / trace(strain);
  const double shear = deviator(added) * stress / (deviator(strain) * stress);
  const double dilute_bulk = 3 * (1 - nu) / (2 * (1 - 2 * nu));
  const double dilute_shear = 15 * (1 - nu) / (7 - 5 * nu);

  std::cout.precision(4);
  std::cout << n_pores << " pores, " << walls.n_nodes() << " nodes, "
            << solution.statistics().iterations << " iterations\n"
            << "K / K_effective   = 1 + " << bulk << " porosity, dilute limit " << dilute_bulk
            << '\n'
            << "mu / mu_effective = 1 + " << shear << " porosity, dilute limit " << dilute_shear
            << '\n'
            << "peak von Mises stress " << solution.peak_stress().von_mises << '\n';

  // The pores feel each other in proportion to the porosity.
  return std::max(std::abs(bulk / dilute_bulk - 1), std::abs(shear / dilute_shear - 1)) <
         2e-3 + 2 * porosity;
}
} // namespace

int main(const int argc, char **argv)
{
  const double porosity = argc > 1 ? std::atof(argv[1]) : 1e-3;
  if (argc > 2 || !(porosity >= 1e-9 && porosity <= 0.15))
  {
    std::cerr << "usage: pore_cloud [POROSITY], with a porosity from 1e-9 to 0.15\n";
    return 2;
  }
  try
  {
    if (run(porosity))
      return 0;
    std::cerr << "The moduli miss their dilute limit.\n";
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
  }
  return 1;
}
