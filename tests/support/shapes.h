#pragma once

#include <stringbem/geometry/surface.h>

#include <functional>

/** Meshes of known shapes, for tests and benchmarks. */
namespace shapes
{
using StringBEM::CellShape;
using StringBEM::SurfaceMesh;
template <int dim>
using Map = std::function<dealii::Point<dim>(const dealii::Point<dim> &)>;

enum class Cells
{
  quadrilaterals,
  triangles,
  mixed
};

/** The closed curve through `position(t)` for t in [0, 2 pi], in `n` cells. */
SurfaceMesh<2> curve(const std::function<dealii::Point<2>(double)> &position, unsigned int n,
                     unsigned int degree = 15);

SurfaceMesh<2> ellipse(double a, double b, unsigned int n);

/** The curve r = 1 + 0.3 cos(5 t). */
SurfaceMesh<2> star(unsigned int n);

/** The "cavity" of Hoskins, Lindsay and Rachh: a crescent about the origin, all but closed at -1.
 */
SurfaceMesh<2> crescent(unsigned int n);

/** Their star with 25 random modes, scaled so that the radius departs from 1 by at most 1/2. */
SurfaceMesh<2> random_star(unsigned int n);

/** A polygon with `n` cells on each side. */
SurfaceMesh<2> polygon(const std::vector<dealii::Point<2>> &corners, unsigned int n = 1);

/** The surface of [-1, 1]^3, with n[d] cells along axis d. */
SurfaceMesh<3> cube(const std::array<unsigned int, 3> &n, Cells cells = Cells::quadrilaterals,
                    unsigned int degree = 1);

/** The box with the given sides, about the origin. */
SurfaceMesh<3> box(const dealii::Point<3> &sides, const std::array<unsigned int, 3> &n = {1, 1, 1},
                   Cells cells = Cells::triangles);

/** The polygon, which must be in sight of `centre`, drawn out from z = 0 to `height`, with fans at
 * its ends. */
SurfaceMesh<3> prism(const std::vector<dealii::Point<2>> &corners, double height,
                     const dealii::Point<2> &centre = {});

/**
 * The closed polygon of points (r, z), turned about the z axis in `n` steps, in flat triangles as
 * an exporter makes them. Points may lie on the axis.
 */
SurfaceMesh<3> revolved(const std::vector<dealii::Point<2>> &profile, unsigned int n);

/** The torus with the radii 2 and 1 about the z axis, in curved quadrilaterals. */
SurfaceMesh<3> torus(unsigned int around, unsigned int along, unsigned int degree = 6);

/** A cube with n[d] cells along axis d, blown up to the ellipsoid with the given half-axes. */
SurfaceMesh<3> ellipsoid(const dealii::Point<3> &axes, const std::array<unsigned int, 3> &n,
                         Cells cells = Cells::quadrilaterals, unsigned int degree = 8);

/** The unit sphere in 6 n^2 quadrilaterals, or twice as many triangles. */
SurfaceMesh<3> sphere(unsigned int n, Cells cells = Cells::quadrilaterals, unsigned int degree = 8);

/** The star-shaped torus of Hoskins, Lindsay and Rachh, with `around` x `along` quadrilaterals,
 * whose rows wind `twists` times around the tube. */
SurfaceMesh<3> star_torus(unsigned int around, unsigned int along,
                          Cells cells = Cells::quadrilaterals, unsigned int degree = 6,
                          int twists = 0);

/** The mesh with each point moved by `map`. */
template <int dim>
SurfaceMesh<dim> mapped(SurfaceMesh<dim> mesh, const Map<dim> &map)
{
  for (auto &point : mesh.points)
  {
    dealii::Point<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = point[d];
    x = map(x);
    for (int d = 0; d < dim; ++d)
      point[d] = x[d];
  }
  return mesh;
}

template <int dim>
SurfaceMesh<dim> placed(const SurfaceMesh<dim> &mesh, const double scale,
                        const dealii::Point<dim> &centre = {})
{
  return mapped<dim>(mesh, [&](const dealii::Point<dim> &x) { return centre + scale * x; });
}

/** Both meshes in one. The cells of the second get `material_id`. */
template <int dim>
SurfaceMesh<dim> joined(SurfaceMesh<dim> mesh, const SurfaceMesh<dim> &other,
                        const unsigned int material_id = 0)
{
  for (auto cell : other.cells)
  {
    for (unsigned int &point : cell.points)
      point += mesh.points.size();
    cell.material_id = material_id;
    mesh.cells.push_back(cell);
  }
  mesh.points.insert(mesh.points.end(), other.points.begin(), other.points.end());
  return mesh;
}
} // namespace shapes
