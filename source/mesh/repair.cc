#include "mesh/repair.h"

#include <boost/pending/disjoint_sets.hpp>

#include <set>

namespace StringBEM::internal
{
namespace
{
/** The sides that no other cell shares. */
template <int dim>
std::vector<Side> open_sides(const CellComplex<dim> &complex)
{
  std::vector<Side> open;
  for_each_edge(complex.sides(),
                [&](const Side *first, const std::size_t count)
                {
                  if (count == 1)
                    open.push_back(*first);
                });
  return open;
}

/** Vertices to look at, each with the distance within which another is the same. */
using Tolerances = std::map<unsigned int, double>;

template <int dim>
class VertexSearch
{
public:
  VertexSearch(const CellComplex<dim> &complex, const Tolerances &tolerances)
  {
    std::vector<Box<dim>> boxes;
    for (const auto &[vertex, tolerance] : tolerances)
    {
      vertices.push_back(vertex);
      boxes.push_back(Box<dim>().include(complex.vertices[vertex], tolerance));
    }
    tree = BoxTree<dim>(boxes);
  }

  template <typename F>
  void for_each_in(const Box<dim> &box, const F &f) const
  {
    tree.for_each_overlap(box, [&](const unsigned int k) { f(vertices[k]); });
  }

private:
  std::vector<unsigned int> vertices;
  BoxTree<dim> tree;
};

template <int dim>
std::size_t merge_vertices(CellComplex<dim> &complex, const Tolerances &tolerances)
{
  boost::disjoint_sets_with_storage<> same(complex.vertices.size());
  const VertexSearch<dim> search(complex, tolerances);
  std::size_t count = 0;
  for (const auto &entry : tolerances)
  {
    const Vec<dim> &point = complex.vertices[entry.first];
    search.for_each_in(Box<dim>().include(point),
                       [&](const std::size_t other)
                       {
                         const std::size_t vertex = entry.first;
                         if (same.find_set(vertex) != same.find_set(other) &&
                             norm(complex.vertices[other] - point) <= entry.second)
                         {
                           same.union_set(vertex, other);
                           ++count;
                         }
                       });
  }
  const auto merged = [&](const std::size_t vertex) -> unsigned int
  {
    return same.find_set(vertex);
  };
  for (auto &vertices : complex.cell_vertices)
    for (unsigned int &vertex : vertices)
      vertex = merged(vertex);
  std::map<Edge, unsigned int> split_edges;
  for (const auto &[edge, middle] : complex.split_edges)
    split_edges[make_edge(merged(edge.first), merged(edge.second))] = merged(middle);
  complex.split_edges = std::move(split_edges);
  return count;
}

template <int dim>
Tolerances all_vertices_exactly(const CellComplex<dim> &complex)
{
  Tolerances tolerances;
  for (const auto &vertices : complex.cell_vertices)
    for (const unsigned int vertex : vertices)
      tolerances[vertex] = 0;
  return tolerances;
}

/** Along a crack, vertices that differ only by the rounding of a text file are the same. */
template <int dim>
Tolerances open_vertices(const CellComplex<dim> &complex)
{
  Tolerances tolerances;
  for (const Side &side : open_sides(complex))
  {
    const auto [a, b] = side.edge;
    const double tolerance = 1e-4 * (dim == 2 ? complex.cells[side.cell].radius
                                              : norm(complex.vertices[a] - complex.vertices[b]));
    for (const unsigned int vertex : {a, b})
    {
      double &smallest = tolerances.emplace(vertex, tolerance).first->second;
      smallest = std::min(smallest, tolerance);
    }
  }
  return tolerances;
}

template <int dim, typename F>
std::size_t remove_cells_if(CellComplex<dim> &complex, const F &condition)
{
  std::vector<Patch<dim>> cells;
  std::vector<std::array<unsigned int, 4>> cell_vertices;
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    if (!condition(c))
    {
      cells.push_back(complex.cells[c]);
      cell_vertices.push_back(complex.cell_vertices[c]);
    }
  cells.swap(complex.cells);
  cell_vertices.swap(complex.cell_vertices);
  return cells.size() - complex.cells.size();
}

template <int dim>
std::size_t remove_empty_cells(CellComplex<dim> &complex, const Needles needles)
{
  // The gap that a needle leaves is closed as a crack or as a T-junction, which must reach as far.
  const double thinnest = needles == Needles::collapsed ? 3e-7 : 1e-10;
  const double rounding = 2e-16 * (1 + norm(complex.frame.centre) / complex.frame.length);
  return remove_cells_if(complex,
                         [&](const std::size_t c)
                         {
                           const Patch<dim> &cell = complex.cells[c];
                           double area = 0;
                           for (const Ref &at : lattice(cell.shape(), 2))
                             area = std::max(area, norm(cell.map.jet(at).area_normal()));
                           return dim == 2
                                      ? area <= rounding
                                      : area <= cell.radius * (thinnest * cell.radius + rounding);
                         });
}

/** Two zones that touch may each have the cell between them. Then the first copy serves both. */
template <int dim>
bool join_zones(CellComplex<dim> &complex, const unsigned int first, const unsigned int second)
{
  auto &zones = complex.zones_of_cell;
  if (zones.empty() || zones[first] == zones[second])
    return false;
  zones[first].insert(zones[second].begin(), zones[second].end());
  return true;
}

template <int dim>
std::size_t remove_duplicate_cells(CellComplex<dim> &complex)
{
  std::multimap<std::set<unsigned int>, std::size_t> seen;
  Faults<dim> conflicts(complex.frame);
  const std::size_t count = remove_cells_if(
      complex,
      [&](const std::size_t c)
      {
        const Patch<dim> &cell = complex.cells[c];
        const std::set key(complex.cell_vertices[c].begin(), complex.cell_vertices[c].end());
        for (auto [other, end] = seen.equal_range(key); other != end; ++other)
          if (norm(complex.cells[other->second].centre - cell.centre) < 1e-3 * cell.radius)
          {
            if (const Patch<dim> &first = complex.cells[other->second];
                first.material_id != cell.material_id &&
                !join_zones(complex, first.cell, cell.cell))
              conflicts.add({cell.centre});
            return true;
          }
        seen.emplace(key, c);
        return false;
      });
  conflicts.refuse("two cells of different groups lie on each other", "Remove one of them.");
  return count;
}

/** Makes a hanging vertex of each open vertex that lies on an open edge. */
std::size_t join_t_junctions(CellComplex<3> &complex)
{
  const VertexSearch<3> search(complex, open_vertices(complex));
  std::size_t count = 0;
  for (const Side &side : open_sides(complex))
  {
    const Patch<3> &cell = complex.cells[side.cell];
    const Vec<3> &start = complex.vertices[side.edge.first];
    const Vec<3> chord = complex.vertices[side.edge.second] - start;
    std::map<double, unsigned int> on_edge;
    search.for_each_in(cell.box,
                       [&](const unsigned int vertex)
                       {
                         const Vec<3> &point = complex.vertices[vertex];
                         const double fraction = dot(point - start, chord) / dot(chord, chord);
                         if (std::abs(fraction - 0.5) > 0.5 - 1e-9)
                           return;
                         const Ref at = cell.closest(point);
                         if (distance_to_side(cell.shape(), side.index, at) < 1e-5 &&
                             norm(cell.map.value(at) - point) < 1e-6 * norm(chord))
                           on_edge[fraction] = vertex;
                       });
    unsigned int from = side.edge.first;
    for (const auto &entry : on_edge)
    {
      count += complex.split_edges.emplace(make_edge(from, side.edge.second), entry.second).second;
      from = entry.second;
    }
  }
  return count;
}
} // namespace

template <int dim>
void repair(CellComplex<dim> &complex, const Needles needles)
{
  std::size_t n_merged = merge_vertices(complex, all_vertices_exactly(complex));
  const std::size_t n_empty = remove_empty_cells(complex, needles);
  std::size_t n_duplicates = remove_duplicate_cells(complex);
  if (const std::size_t n_close = merge_vertices(complex, open_vertices(complex)); n_close > 0)
  {
    n_merged += n_close;
    n_duplicates += remove_duplicate_cells(complex);
  }
  if (complex.cells.empty())
    throw GeometryError("all cells of the mesh have zero size.");
  complex.report("Merged", n_merged, "duplicate vertex", "duplicate vertices");
  complex.report("Removed", n_empty, "facet of zero area", "facets of zero area");
  complex.report("Removed", n_duplicates, "duplicate facet", "duplicate facets");
  if constexpr (dim == 3)
    complex.report("Joined", join_t_junctions(complex), "vertex to the edge that it lies on",
                   "vertices to the edges that they lie on");
}

template void repair(CellComplex<2> &, Needles);
template void repair(CellComplex<3> &, Needles);
} // namespace StringBEM::internal
