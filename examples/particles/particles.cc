// The effective moduli of a composite, from a cloud of 100 stiff particles in an unbounded matrix.
//
//   particles [VOLUME FRACTION]

#include <stringbem/stringbem.h>

#include <algorithm>
#include <iostream>
#include <random>

namespace
{
using namespace dealii;
using namespace StringBEM;

constexpr unsigned int n_particles = 100;

struct Moduli
{
  double bulk, shear;
};
constexpr Moduli matrix = {2, 1}, glass = {15, 10};

Material material_of(const Moduli &moduli)
{
  return Material::from_lame(moduli.bulk - 2 * moduli.shear / 3, moduli.shear);
}

// Unit spheres in a ball, at least half a radius apart. Each is the six faces of a cube, blown up.
SurfaceMesh<3> scatter(const double cloud_radius)
{
  std::mt19937 random(1);
  std::vector<Point<3>> centres;
  while (centres.size() < n_particles)
  {
    Point<3> x;
    for (int d = 0; d < 3; ++d)
      x[d] = cloud_radius * (2. * random() / std::mt19937::max() - 1);
    if (x.norm() < cloud_radius &&
        std::all_of(centres.begin(), centres.end(),
                    [&](const Point<3> &y) { return x.distance(y) > 2.5; }))
      centres.push_back(x);
  }
  constexpr unsigned int degree = 4, n = degree + 1;
  SurfaceMesh<3> mesh;
  for (unsigned int face = 0; face < 6 * n_particles; ++face)
  {
    mesh.cells.push_back({CellShape::quadrilateral, degree, {}, 0});
    for (unsigned int k = 0; k < n * n; ++k)
    {
      const auto tangent = [](const unsigned int i)
      {
        return std::tan(numbers::PI / 4 * (2. * i / degree - 1));
      };
      Point<3> direction;
      direction[face % 3] = face % 2 == 0 ? 1 : -1;
      direction[(face + 1) % 3] = tangent(k % n);
      direction[(face + 2) % 3] = tangent(k / n);
      const Point<3> x = centres[face / 6] + direction / direction.norm();
      mesh.cells.back().points.push_back(mesh.points.size());
      mesh.points.push_back({x[0], x[1], x[2]});
    }
  }
  return mesh;
}

// The mean strain in the particles is the integral of u n over their surfaces, over their volume.
SymmetricTensor<2, 3> mean_strain(const Solution<3> &solution)
{
  const Surface<3> &walls = solution.surface();
  SymmetricTensor<2, 3> integral;
  double volume = 0;
  // An interface has nodes for both of its sides.
  std::vector<Point<3>> points;
  for (std::size_t k = 0; k < walls.n_nodes(); ++k)
    points.push_back(walls.node(k).position);
  const std::vector<FieldValue<3>> values = solution.evaluate(points);
  for (std::size_t k = 0; k < points.size(); ++k)
    if (const Surface<3>::Node node = walls.node(k); node.zone == 1)
    {
      integral += node.weight * symmetrize(outer_product(values[k].displacement, node.normal));
      volume += node.weight * (node.position * node.normal) / 3;
    }
  return integral / volume;
}

// Hashin and Shtrikman's stiffnesses of what surrounds a sphere.
Moduli restraint(const Moduli &m)
{
  return {4 * m.shear / 3, m.shear * (9 * m.bulk + 8 * m.shear) / (6 * (m.bulk + 2 * m.shear))};
}

bool run(const double fraction)
{
  // One zone fills what lies just inside all closed surfaces with the material id 0.
  Surface<3>::AdditionalData data;
  data.degree = 3;
  data.zones = {{"particles", {0}}};
  const Surface<3> walls(scatter(std::cbrt(n_particles / fraction)), Domain::exterior, data);
  Solid<3> solid(material_of(matrix));
  solid.fill("particles", material_of(glass));
  SolverSettings settings;
  settings.tolerance = 1e-3;
  const TractionSolver<3> solver(walls, solid, settings);

  // One set-up serves a tension all round and the five independent shears.
  Moduli ratio = {0, 0};
  for (const SymmetricTensor<2, 3> &stress :
       {SymmetricTensor<2, 3>({1, 1, 1, 0, 0, 0}), SymmetricTensor<2, 3>({1, -1, 0, 0, 0, 0}),
        SymmetricTensor<2, 3>({1, 1, -2, 0, 0, 0}), SymmetricTensor<2, 3>({0, 0, 0, 1, 0, 0}),
        SymmetricTensor<2, 3>({0, 0, 0, 0, 1, 0}), SymmetricTensor<2, 3>({0, 0, 0, 0, 0, 1})})
  {
    const double compliance =
        mean_strain(solver.solve(remote_stress(stress))) * stress / (stress * stress);
    if (trace(stress) > 0)
      ratio.bulk = 3 * matrix.bulk * compliance;
    else
      ratio.shear += 2 * matrix.shear * compliance / 5;
  }

  std::cout.precision(5);
  std::cout << n_particles << " particles, " << walls.n_nodes() << " nodes\n";
  bool is_right = true;
  for (const auto &[name, of] :
       {std::pair("bulk", &Moduli::bulk), std::pair("shear", &Moduli::shear)})
  {
    // Maxwell's way: from afar, the cloud acts like one ball of the effective material.
    const double soft = matrix.*of, stiff = glass.*of, around = restraint(matrix).*of;
    const double added = fraction * (stiff - soft) * ratio.*of;
    const double effective = soft + added / (1 - added / (soft + around));
    const auto bound = [&](const double spring)
    {
      return 1 / (fraction / (stiff + spring) + (1 - fraction) / (soft + spring)) - spring;
    };
    const double lower = bound(around), upper = bound(restraint(glass).*of),
                 dilute = (soft + around) / (stiff + around);
    std::cout << name << " modulus " << effective << ", bounds " << lower << " and " << upper
              << "; strain in the particles " << ratio.*of << ", dilute limit " << dilute << '\n';
    // The lower bound is nearly reached, so the check allows for the error of the mesh.
    is_right = is_right && effective > lower - 2e-3 * (lower - soft) && effective < upper &&
               std::abs(ratio.*of / dilute - 1) < 2e-3 + fraction / 2;
  }
  return is_right;
}
} // namespace

int main(const int argc, char **argv)
{
  const double fraction = argc > 1 ? std::atof(argv[1]) : 0.05;
  if (argc > 2 || !(fraction >= 1e-6 && fraction <= 0.15))
  {
    std::cerr << "usage: particles [VOLUME FRACTION], from 1e-6 to 0.15\n";
    return 2;
  }
  try
  {
    if (run(fraction))
      return 0;
    std::cerr << "The moduli miss their bounds or their dilute limit.\n";
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
  }
  return 1;
}
