#include "mesh/cell_complex.h"

#include "geometry/element.h"

#include <tuple>

namespace StringBEM::internal
{
namespace
{
constexpr unsigned int max_geometry_degree = 20;

template <int dim>
void check_data(const SurfaceMesh<dim> &mesh)
{
  const auto check_point = [&](const std::string &user, const unsigned int point)
  {
    if (point >= mesh.points.size())
      throw InputError(user + " of the mesh refers to point " + std::to_string(point) +
                       ", but there are only " + std::to_string(mesh.points.size()) + ".");
    if (!(norm(Vec<dim>{mesh.points[point]}) < 1e50))
      throw InputError(user + " of the mesh has a point at " + format(mesh.points[point]) +
                       ". Coordinates must be numbers below 1e50.");
  };
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
  {
    const auto &cell = mesh.cells[c];
    const std::string name = "cell " + std::to_string(c);
    if ((cell.shape == CellShape::segment) != (dim == 2))
      throw InputError(name + " of the mesh has a shape that a " + std::to_string(dim) +
                       "D boundary cannot have.");
    if (cell.degree < 1 || cell.degree > max_geometry_degree)
      throw InputError(name + " of the mesh has degree " + std::to_string(cell.degree) +
                       ", but it must be from 1 to " + std::to_string(max_geometry_degree) + ".");
    const std::size_t size = lattice_size(cell.shape, cell.degree);
    if (cell.points.size() != size)
      throw InputError(name + " of the mesh has " + std::to_string(cell.points.size()) +
                       " points, but its shape and degree need " + std::to_string(size) + ".");
    for (const unsigned int point : cell.points)
      check_point(name, point);
  }
  for (const auto &split : mesh.split_edges)
    for (const unsigned int point : split)
      check_point("a split edge", point);
}

template <int dim>
double area(const PolynomialMap<dim> &map)
{
  const Element &element =
      Element::get(map.shape(), std::min(3 * map.degree() - 2, dim == 2 ? 15 : 6));
  double sum = 0;
  for (std::size_t k = 0; k < element.size(); ++k)
    sum += element.weights[k] * norm(map.jet(element.nodes[k]).area_normal());
  return sum;
}
} // namespace

template <int dim>
CellComplex<dim> make_cell_complex(const SurfaceMesh<dim> &mesh)
{
  if (mesh.cells.empty())
    throw InputError("the mesh has no cells.");
  return make_partial_complex(mesh, mesh.cells.size(), {});
}

template <int dim>
CellComplex<dim> make_partial_complex(const SurfaceMesh<dim> &mesh, const std::size_t n_own,
                                      const Ranks &holders)
{
  holders.together([&] { check_data(mesh); });
  CellComplex<dim> complex;
  Box<dim> box;
  for (const auto &cell : mesh.cells)
    for (const unsigned int point : cell.points)
      box.include({mesh.points[point]});
  for (int d = 0; d < dim; ++d)
  {
    box.lower[d] = holders.min(box.lower[d]);
    box.upper[d] = holders.max(box.upper[d]);
  }
  complex.frame.centre = box.centre();
  complex.first_inner_cell = mesh.cells.size();

  std::vector<PolynomialMap<dim>> maps;
  double total_area = 0;
  for (const auto &cell : mesh.cells)
  {
    const Vec<dim> origin{mesh.points[cell.points[0]]};
    std::vector<Vec<dim>> offsets;
    offsets.reserve(cell.points.size());
    for (const unsigned int point : cell.points)
      offsets.push_back(Vec<dim>{mesh.points[point]} - origin);
    maps.emplace_back(cell.shape, cell.degree, origin - box.centre(), offsets);
    if (maps.size() <= n_own)
      total_area += area(maps.back());
  }
  total_area = holders.sum(total_area);
  if (!(total_area > 1e-100))
    throw GeometryError("all cells of the mesh have zero size.");
  complex.frame.length = std::pow(total_area / area_in_frame(dim), 1. / (dim - 1));

  for (const auto &point : mesh.points)
    complex.vertices.push_back(complex.frame.from_user({point}));
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
  {
    const auto &cell = mesh.cells[c];
    maps[c].scale(1 / complex.frame.length);
    complex.cells.emplace_back(std::move(maps[c]), c, cell.material_id);
    auto &vertices = complex.cell_vertices.emplace_back();
    for (int k = 0; k < 4; ++k)
      vertices[k] = cell.points[lattice_corner(cell.shape, cell.degree, k % n_corners(cell.shape))];
  }
  for (const auto &[a, b, middle] : mesh.split_edges)
    complex.split_edges[make_edge(a, b)] = middle;
  return complex;
}

template <int dim>
std::vector<Side> CellComplex<dim>::sides() const
{
  std::vector<Side> result;
  std::vector<std::pair<unsigned int, unsigned int>> pieces;
  for (unsigned int c = 0; c < cells.size(); ++c)
    for (int k = 0; k < n_corners(cells[c].shape()); ++k)
    {
      pieces = {{cell_vertices[c][k], cell_vertices[c][side_end(cells[c].shape(), k)]}};
      for (std::size_t n_splits = 0; !pieces.empty();)
      {
        const auto [a, b] = pieces.back();
        pieces.pop_back();
        if (dim == 2)
          result.push_back({{a, a}, c, k, 2 * k - 1});
        else if (const auto split = split_edges.find(make_edge(a, b)); split != split_edges.end())
        {
          if (++n_splits > split_edges.size())
            throw InputError("the split edges of the mesh refer to each other in a circle.");
          pieces.insert(pieces.end(), {{a, split->second}, {split->second, b}});
        }
        else if (a != b)
          result.push_back({make_edge(a, b), c, k, a < b ? 1 : -1});
      }
    }
  std::sort(result.begin(), result.end(),
            [](const Side &a, const Side &b)
            { return std::tie(a.edge, a.cell, a.index) < std::tie(b.edge, b.cell, b.index); });
  return result;
}

template <int dim>
void CellComplex<dim>::report(const std::string &verb, const std::size_t count,
                              const std::string &one, const std::string &many)
{
  if (count > 0)
    repairs.push_back(verb + " " + std::to_string(count) + " " + (count == 1 ? one : many) + ".");
}

template struct CellComplex<2>;
template struct CellComplex<3>;
template CellComplex<2> make_cell_complex(const SurfaceMesh<2> &);
template CellComplex<3> make_cell_complex(const SurfaceMesh<3> &);
template CellComplex<3> make_partial_complex(const SurfaceMesh<3> &, std::size_t, const Ranks &);
} // namespace StringBEM::internal
