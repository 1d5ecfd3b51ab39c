#pragma once

#include "base/vec.h"
#include "io/cell_map.h"

#include <stringbem/geometry/surface_mesh.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <utility>

namespace StringBEM::Tests
{
/** The lattice sites (i, j) of a cell, in the order of its points. */
inline std::vector<std::pair<int, int>> lattice(const CellShape shape, const int q)
{
  std::vector<std::pair<int, int>> sites;
  for (int j = 0; j <= (shape == CellShape::segment ? 0 : q); ++j)
    for (int i = 0; i <= (shape == CellShape::triangle ? q - j : q); ++i)
      sites.emplace_back(i, j);
  return sites;
}

/**
 * The length or area of the polygons through the lattice points, of one group or of all cells. It
 * is exact for flat cells, but only if the points are in the right order: any other makes folds.
 */
template <int dim>
double measure(const SurfaceMesh<dim> &mesh, const std::string &group_name = "")
{
  std::set<unsigned int> ids;
  for (const auto &group : mesh.groups)
    if (group.name == group_name)
      ids = group.material_ids;
  double sum = 0;
  for (const auto &cell : mesh.cells)
  {
    if (!group_name.empty() && ids.count(cell.material_id) == 0)
      continue;
    const auto sites = lattice(cell.shape, cell.degree);
    const auto index = [&](const int i, const int j)
    {
      return std::size_t(std::find(sites.begin(), sites.end(), std::pair(i, j)) - sites.begin());
    };
    const auto at = [&](const std::size_t k)
    {
      return internal::Vec<dim>{mesh.points.at(cell.points.at(k))};
    };
    for (const auto &[i, j] : sites)
      for (const int step : {1, -1})
      {
        const std::size_t a = index(i, j), b = index(i + step, j), c = index(i, j + step);
        if constexpr (dim == 2)
          sum += b < sites.size() ? norm(at(b) - at(a)) / 2 : 0;
        else if (b < sites.size() && c < sites.size())
          sum += norm(cross(at(b) - at(a), at(c) - at(a))) / 2;
      }
  }
  return sum;
}

/** The length of curved cells, to about 1e-8. */
inline double curve_length(const SurfaceMesh<2> &mesh)
{
  constexpr int steps = 1000;
  double sum = 0;
  for (const auto &cell : mesh.cells)
    for (int k = 0; k < steps; ++k)
      sum += norm(internal::cell_point(mesh, cell, (k + 1.) / steps, 0) -
                  internal::cell_point(mesh, cell, double(k) / steps, 0));
  return sum;
}

/** The largest size of a function at some points of each cell, which are no nodes. */
template <int dim, typename Function>
double largest_on(const SurfaceMesh<dim> &mesh, const Function &function)
{
  double largest = 0;
  for (const auto &cell : mesh.cells)
    for (const auto &[u, v] : {std::pair(0.07, 0.11), {0.43, 0.29}, {0.91, 0.03}, {0.13, 0.79}})
      largest = std::max(largest, std::abs(function(internal::cell_point(mesh, cell, u, v))));
  return largest;
}

/** The lower and then the upper corner of the box around the nodes. */
template <int dim>
std::vector<double> bounds(const SurfaceMesh<dim> &mesh)
{
  std::vector<double> corners(dim, HUGE_VAL);
  corners.resize(2 * dim, -HUGE_VAL);
  for (const auto &point : mesh.points)
    for (int d = 0; d < dim; ++d)
    {
      corners[d] = std::min(corners[d], point[d]);
      corners[dim + d] = std::max(corners[dim + d], point[d]);
    }
  return corners;
}

/** Matches the bounds() of a mesh. */
inline auto is_box(const std::vector<double> &corners)
{
  return testing::Pointwise(testing::DoubleNear(1e-9), corners);
}
} // namespace StringBEM::Tests
