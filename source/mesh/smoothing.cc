#include "mesh/smoothing.h"

#include "mesh/embedding.h"

#include <boost/pending/disjoint_sets.hpp>

namespace StringBEM::internal
{
namespace
{
/** A facet this many times larger than its tilted neighbours is a flat wall, and stays one. */
constexpr double wall_ratio = 8;

template <int dim>
double angle_between(const Vec<dim> &a, const Vec<dim> &b)
{
  return std::acos(std::clamp(dot(unit(a), unit(b)), -1., 1.));
}

/** The inner Bezier point of the arc that leaves along `tangent`, relative to its start. */
template <int dim>
Vec<dim> handle(const Vec<dim> &chord, const Vec<dim> &tangent)
{
  return (2 * norm(chord) / (3 * (1 + dot(unit(chord), unit(tangent))))) * unit(tangent);
}

/** The tangent toward `ahead` of the circle through the origin and two points, if it is gentle. */
template <int dim>
Vec<dim> curve_tangent(const Vec<dim> &ahead, const Vec<dim> &behind, const double angle)
{
  if (angle_between(ahead, -1. * behind) > angle || norm(ahead) > wall_ratio * norm(behind))
    return ahead;
  if (norm(behind) > wall_ratio * norm(ahead))
    return -1. * behind;
  return ahead / dot(ahead, ahead) - behind / dot(behind, behind);
}

/** For each edge, the handles at its first and its second vertex. Others are straight. */
template <int dim>
using Handles = std::map<Edge, std::array<Vec<dim>, 2>>;

template <int dim>
std::array<Vec<dim>, 4> bezier_points(const CellComplex<dim> &complex, const Handles<dim> &handles,
                                      const unsigned int from, const unsigned int to)
{
  const Vec<dim> &a = complex.vertices[from], &b = complex.vertices[to];
  const auto found = handles.find(make_edge(from, to));
  if (found == handles.end())
    return {a, a + (b - a) / 3, b + (a - b) / 3, b};
  return {a, a + found->second[from > to], b + found->second[from < to], b};
}

/** Adds the handles of the edges of curves, given as the neighbours of each vertex along them. */
template <int dim>
void add_curve_handles(const CellComplex<dim> &complex,
                       const std::map<unsigned int, std::vector<unsigned int>> &neighbours,
                       const double angle, Handles<dim> &handles)
{
  for (const auto &[vertex, others] : neighbours)
    for (std::size_t k = 0; k < others.size(); ++k)
    {
      const Vec<dim> &here = complex.vertices[vertex];
      const Vec<dim> chord = complex.vertices[others[k]] - here;
      handles[make_edge(vertex, others[k])][vertex > others[k]] =
          handle(chord, others.size() == 2
                            ? curve_tangent(chord, complex.vertices[others[1 - k]] - here, angle)
                            : chord);
    }
}

Handles<2> find_handles(const CellComplex<2> &complex, const double angle)
{
  std::map<unsigned int, std::vector<unsigned int>> neighbours;
  for (const auto &vertices : complex.cell_vertices)
    for (int k = 0; k < 2; ++k)
      neighbours[vertices[k]].push_back(vertices[1 - k]);
  Handles<2> handles;
  add_curve_handles(complex, neighbours, angle, handles);
  return handles;
}

/** The normal that the given corners, as 4 * cell + corner, share at their vertex. */
Vec<3> sector_normal(const CellComplex<3> &complex, const std::vector<std::size_t> &corners)
{
  // Max's weights are exact if the neighbours lie on a sphere.
  Vec<3> sum{};
  std::vector<Vec<3>> areas;
  for (const std::size_t index : corners)
  {
    const Patch<3> &cell = complex.cells[index / 4];
    const int k = index % 4, n = n_corners(cell.shape());
    const Vec<3> a = cell.corners[(k + 1) % n] - cell.corners[k];
    const Vec<3> b = cell.corners[(k + n - 1) % n] - cell.corners[k];
    areas.push_back(cross(a, b));
    sum += areas.back() / (dot(a, a) * dot(b, b) + 1e-300);
  }
  const auto smaller = [](const Vec<3> &a, const Vec<3> &b)
  {
    return norm(a) < norm(b);
  };
  const Vec<3> largest = *std::max_element(areas.begin(), areas.end(), smaller);
  const bool is_wall = std::all_of(areas.begin(), areas.end(),
                                   [&](const Vec<3> &area) {
                                     return wall_ratio * norm(area) < norm(largest) ||
                                            angle_between(area, largest) < 1e-4;
                                   });
  return unit(is_wall ? largest : sum);
}

Handles<3> find_handles(const CellComplex<3> &complex, const double angle)
{
  const auto corner_at = [&](const Side &side, const unsigned int vertex) -> std::size_t
  {
    const int end = side_end(complex.cells[side.cell].shape(), side.index);
    return 4 * side.cell + (complex.cell_vertices[side.cell][end] == vertex ? end : side.index);
  };
  const auto is_whole = [&](const Side &side)
  {
    const auto &vertices = complex.cell_vertices[side.cell];
    const int end = side_end(complex.cells[side.cell].shape(), side.index);
    return side.edge == make_edge(vertices[side.index], vertices[end]);
  };
  const auto normal_of = [&](const Side &side)
  {
    return complex.cells[side.cell].map.jet(centroid(complex.cells[side.cell].shape())).normal();
  };

  boost::disjoint_sets_with_storage<> sectors(4 * complex.cells.size());
  std::map<unsigned int, std::vector<unsigned int>> creases;
  std::vector<Side> smooth_sides;
  for_each_edge(complex.sides(),
                [&](const Side *sides, const std::size_t count)
                {
                  const auto [a, b] = sides->edge;
                  if (!std::all_of(sides, sides + count, is_whole))
                    return;
                  if (count != 2 || complex.is_on_rim(sides->edge) ||
                      angle_between(normal_of(sides[0]), normal_of(sides[1])) > angle)
                  {
                    creases[a].push_back(b);
                    return creases[b].push_back(a);
                  }
                  for (const unsigned int vertex : {a, b})
                    sectors.union_set(corner_at(sides[0], vertex), corner_at(sides[1], vertex));
                  smooth_sides.push_back(sides[0]);
                });
  std::vector<std::vector<std::size_t>> members(4 * complex.cells.size());
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    for (int k = 0; k < n_corners(complex.cells[c].shape()); ++k)
      members[sectors.find_set(4 * c + k)].push_back(4 * c + k);
  std::vector<Vec<3>> normals(members.size());
  for (std::size_t sector = 0; sector < members.size(); ++sector)
    if (!members[sector].empty())
      normals[sector] = sector_normal(complex, members[sector]);

  Handles<3> handles;
  add_curve_handles(complex, creases, angle, handles);
  for (const Side &side : smooth_sides)
    for (int end = 0; end < 2; ++end)
    {
      const std::array vertices = {side.edge.first, side.edge.second};
      const Vec<3> chord = complex.vertices[vertices[1 - end]] - complex.vertices[vertices[end]];
      const Vec<3> &normal = normals[sectors.find_set(corner_at(side, vertices[end]))];
      // The tip of a cone has no tangent plane.
      const bool is_tip = !(angle_between(normal, normal_of(side)) <= angle);
      handles[side.edge][end] = handle(chord, is_tip ? chord : chord - dot(chord, normal) * normal);
    }
  return handles;
}

template <int dim>
Vec<dim> on_curve(const std::array<Vec<dim>, 4> &b, const double t)
{
  const double s = 1 - t;
  return (s * s * s) * b[0] + (3 * s * s * t) * b[1] + (3 * s * t * t) * b[2] + (t * t * t) * b[3];
}

/** The cubic cell with the given sides: a Coons patch, or a triangle that reproduces quadratics. */
template <int dim>
Patch<dim> curved_cell(const CellComplex<dim> &complex, const Handles<dim> &handles,
                       const std::size_t c)
{
  const Patch<dim> &flat = complex.cells[c];
  const CellShape shape = flat.shape();
  const int n = n_corners(shape);
  std::array<std::array<Vec<dim>, 4>, 4> sides{};
  for (int k = 0; k < n; ++k)
    sides[k] = bezier_points(complex, handles, complex.cell_vertices[c][k],
                             complex.cell_vertices[c][(k + 1) % n]);
  const auto bulge = [&](const int k, const double t)
  {
    return on_curve(sides[k], t) - ((1 - t) * sides[k][0] + t * sides[k][3]);
  };

  std::vector<Vec<dim>> offsets;
  for (const Ref &at : lattice(shape, 3))
  {
    const double s = (1 + at[0]) / 2, t = (1 + at[1]) / 2;
    Vec<dim> offset = flat.map.value(at) - flat.centre;
    if (shape == CellShape::segment)
      offset += bulge(0, s);
    else if (shape == CellShape::quadrilateral)
      offset +=
          (1 - t) * bulge(0, s) + s * bulge(1, t) + t * bulge(2, 1 - s) + (1 - s) * bulge(3, 1 - t);
    else
    {
      const std::array<double, 3> weights = {1 - s - t, s, t};
      for (int k = 0; k < 3; ++k)
        if (const double along = (1 + weights[(k + 1) % 3] - weights[k]) / 2;
            std::abs(along - 0.5) < 0.49)
          offset += (weights[k] * weights[(k + 1) % 3] / (along * (1 - along))) * bulge(k, along);
    }
    offsets.push_back(offset);
  }
  Patch<dim> cell({shape, 3, flat.centre, offsets}, flat.cell, flat.material_id);
  cell.in_cell = flat.in_cell;
  cell.component = flat.component;
  return cell;
}
} // namespace

template <int dim>
void smooth(CellComplex<dim> &complex, const double angle)
{
  for (const Patch<dim> &cell : complex.cells)
    if (cell.map.degree() > 1)
      throw InputError("smoothing is for flat facets, but the mesh has a curved cell near " +
                       complex.frame.describe(cell.centre) + ". Turn smoothing off.");
  Handles<dim> handles = find_handles(complex, angle);
  // The ground has been joined to the rim as it is.
  for (const Side &side : complex.sides())
    if (complex.is_on_rim(side.edge))
      handles.erase(side.edge);

  // A sliver folds if its sides bulge by more than its width. Those stay straight.
  std::vector<Patch<dim>> cells;
  for (std::size_t n_curved = handles.size() + 1; handles.size() < n_curved;)
  {
    n_curved = handles.size();
    cells.clear();
    for (std::size_t c = 0; c < complex.cells.size(); ++c)
      if (find_fold(cells.emplace_back(curved_cell(complex, handles, c))))
        for (int k = 0, n = n_corners(cells[c].shape()); k < n; ++k)
          handles.erase(
              make_edge(complex.cell_vertices[c][k], complex.cell_vertices[c][(k + 1) % n]));
  }
  complex.cells = std::move(cells);
}

template void smooth(CellComplex<2> &, double);
template void smooth(CellComplex<3> &, double);
} // namespace StringBEM::internal
