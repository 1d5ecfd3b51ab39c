#pragma once

#include "base/vec.h"

#include <stringbem/geometry/surface_mesh.h>

namespace StringBEM::internal
{
/**
 * The image of the reference point (u, v) under a cell's map. Silvester's factors give the Lagrange
 * polynomials on an equispaced lattice as products, with one for each barycentric coordinate.
 */
template <int dim>
Vec<dim> cell_point(const SurfaceMesh<dim> &mesh, const typename SurfaceMesh<dim>::Cell &cell,
                    const double u, const double v)
{
  const int q = cell.degree;
  const auto factor = [q](const int index, const double coordinate)
  {
    double product = 1;
    for (int m = 0; m < index; ++m)
      product *= (q * coordinate - m) / (m + 1);
    return product;
  };
  const bool triangle = cell.shape == CellShape::triangle;
  const Vec<dim> origin{mesh.points.at(cell.points.at(0))};
  Vec<dim> offset{};
  std::size_t k = 0;
  for (int j = 0; j <= (dim == 2 ? 0 : q); ++j)
    for (int i = 0; i <= (triangle ? q - j : q); ++i)
    {
      const double rest = triangle   ? factor(q - i - j, 1 - u - v)
                          : dim == 2 ? factor(q - i, 1 - u)
                                     : factor(q - i, 1 - u) * factor(q - j, 1 - v);
      offset += factor(i, u) * factor(j, v) * rest *
                (Vec<dim>{mesh.points.at(cell.points.at(k++))} - origin);
    }
  return origin + offset;
}

template <int dim>
Vec<dim> cell_centre(const SurfaceMesh<dim> &mesh, const typename SurfaceMesh<dim>::Cell &cell)
{
  const double middle = cell.shape == CellShape::triangle ? 1. / 3 : 0.5;
  return cell_point(mesh, cell, middle, middle);
}
} // namespace StringBEM::internal
