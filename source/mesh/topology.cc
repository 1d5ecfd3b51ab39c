#include "mesh/topology.h"

#include "geometry/element.h"

namespace StringBEM::internal
{
namespace
{
struct Neighbour
{
  unsigned int cell;

  /** +1 if its normal is on the same side, else -1. */
  int sign;
};

template <int dim>
std::vector<std::vector<Neighbour>> find_neighbours(const CellComplex<dim> &complex)
{
  std::vector<std::vector<Neighbour>> neighbours(complex.cells.size());
  Faults<dim> open(complex.frame), crowded(complex.frame);
  for_each_edge(complex.sides(),
                [&](const Side *side, const std::size_t count)
                {
                  if (count != 2)
                  {
                    std::vector<Vec<dim>> ends = {complex.vertices[side->edge.first],
                                                  complex.vertices[side->edge.second]};
                    ends.resize(dim - 1);
                    return (count == 1 ? open : crowded).add(ends);
                  }
                  const int sign = -side[0].direction * side[1].direction;
                  neighbours[side[0].cell].push_back({side[1].cell, sign});
                  neighbours[side[1].cell].push_back({side[0].cell, sign});
                });
  crowded.refuse(dim == 2 ? "the boundary is non-manifold: more than two segments meet at a point"
                          : "the surface is non-manifold: more than two facets share an edge",
                 "Remove inner walls, and separate bodies that touch.");
  open.refuse(dim == 2 ? "the boundary is not closed: it has a loose end"
                       : "the surface is not closed: an edge belongs to only one facet",
              "Close the hole.");
  return neighbours;
}

/** The integral of (x - origin).n / dim, the cell's share of the enclosed volume. */
template <int dim>
double cone_volume(const Patch<dim> &cell, const Vec<dim> &origin)
{
  const Element &element = Element::get(cell.shape(), std::min(2 * cell.map.degree() - 1, 4));
  double volume = 0;
  for (std::size_t k = 0; k < element.size(); ++k)
  {
    const Jet<dim> jet = cell.map.jet(element.nodes[k]);
    volume += element.weights[k] * dot(jet.position - origin, jet.area_normal()) / dim;
  }
  return volume;
}

/** The direction from a side into its cell, along the surface. */
template <int dim>
Vec<dim> inward(const Patch<dim> &cell, const int side, const Ref &at)
{
  const Jet<dim> jet = cell.map.jet(at);
  if constexpr (dim == 2)
    return (1. - 2 * side) * unit(jet.tangents[0]);
  else
  {
    const Ref along = on_side(cell.shape(), side, 1) - on_side(cell.shape(), side, 0);
    return unit(cross(jet.normal(), along[0] * jet.tangents[0] + along[1] * jet.tangents[1]));
  }
}

template <int dim>
double chord(const Patch<dim> &cell, const int side)
{
  return norm(cell.corners[side] - cell.corners[side_end(cell.shape(), side)]);
}
} // namespace

template <int dim>
void flip(CellComplex<dim> &complex, const std::size_t cell)
{
  auto &vertices = complex.cell_vertices[cell];
  std::reverse(vertices.begin(), vertices.begin() + n_corners(complex.cells[cell].shape()));
  complex.cells[cell] = complex.cells[cell].flipped();
}

template <int dim>
unsigned int orient_outward(CellComplex<dim> &complex)
{
  const auto neighbours = find_neighbours(complex);
  std::vector<int> signs(complex.cells.size(), 0);
  Faults<dim> one_sided(complex.frame), flat(complex.frame);
  unsigned int n_components = 0;
  std::size_t n_misoriented = 0;
  for (unsigned int seed = 0; seed < signs.size(); ++seed)
  {
    if (signs[seed] != 0)
      continue;
    signs[seed] = 1;
    std::vector<unsigned int> members = {seed};
    const Vec<dim> origin = complex.cells[seed].centre;
    double volume = 0, size = 0;
    std::size_t n_reversed = 0;
    for (std::size_t next = 0; next < members.size(); ++next)
    {
      const unsigned int c = members[next];
      volume += signs[c] * cone_volume(complex.cells[c], origin);
      size += std::pow(complex.cells[c].radius, dim);
      n_reversed += signs[c] < 0;
      for (const Neighbour &neighbour : neighbours[c])
        if (signs[neighbour.cell] == 0)
        {
          signs[neighbour.cell] = signs[c] * neighbour.sign;
          members.push_back(neighbour.cell);
        }
        else if (signs[neighbour.cell] != signs[c] * neighbour.sign)
          one_sided.add({complex.cells[c].centre});
    }
    if (std::abs(volume) < 1e-12 * size)
      flat.add({origin});
    for (const unsigned int c : members)
    {
      complex.cells[c].component = n_components;
      if (signs[c] * volume < 0)
        flip(complex, c);
    }
    n_misoriented += std::min(n_reversed, members.size() - n_reversed);
    ++n_components;
  }
  one_sided.refuse("the surface has only one side, and turns over", "Check its connectivity.");
  flat.refuse("the surface encloses no volume, or intersects itself,",
              "Open a crack to a finite width, and untangle a loop.");
  complex.report("Flipped", n_misoriented, "facet that was oriented against its neighbours",
                 "facets that were oriented against their neighbours");
  return n_components;
}

template <int dim>
void measure_kinks(CellComplex<dim> &complex)
{
  std::vector<double> vertex_kinks(complex.vertices.size(), 0);
  Faults<dim> gaps(complex.frame), folds(complex.frame);
  const auto measure = [&](const Side *sides, std::size_t)
  {
    // At a hanging vertex, start from the side that is not split.
    const auto length = [&](const Side &side)
    {
      return chord(complex.cells[side.cell], side.index);
    };
    const int first = length(sides[1]) < length(sides[0]);
    const Side &a = sides[first], &b = sides[1 - first];
    const Patch<dim> &cell = complex.cells[a.cell], &other = complex.cells[b.cell];
    const Ref at = on_side(cell.shape(), a.index, 0.5);
    const Jet<dim> jet = cell.map.jet(at);
    const Ref there = dim == 2 ? corner(other.shape(), b.index) : other.closest(jet.position);
    const Jet<dim> other_jet = other.map.jet(there);
    if (dim == 3 && length(b) <= length(a) * (1 + 1e-3) &&
        norm(other_jet.position - jet.position) > 2e-2 * length(a))
      gaps.add({jet.position});

    const double kink = std::atan2(dot(other_jet.normal(), inward(cell, a.index, at)),
                                   dot(other_jet.normal(), jet.normal()));
    if (std::abs(kink) > pi - 1e-6)
      folds.add({jet.position});
    for (const Side &side : {a, b})
    {
      double &stored = complex.cells[side.cell].kinks[side.index];
      stored = std::abs(kink) > std::abs(stored) ? kink : stored;
    }
    for (const unsigned int vertex : {a.edge.first, a.edge.second})
      vertex_kinks[vertex] = std::max(vertex_kinks[vertex], std::abs(kink));
  };
  for_each_edge(complex.sides(), measure);
  gaps.refuse("the surface is not closed: two cells curve differently along their common edge",
              "Give all cells the same order.");
  folds.refuse("the surface folds back onto itself", "Remesh there.");
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    for (int k = 0; k < n_corners(complex.cells[c].shape()); ++k)
      complex.cells[c].corner_kinks[k] = vertex_kinks[complex.cell_vertices[c][k]];
}

template unsigned int orient_outward(CellComplex<2> &);
template unsigned int orient_outward(CellComplex<3> &);
template void flip(CellComplex<2> &, std::size_t);
template void flip(CellComplex<3> &, std::size_t);
template void measure_kinks(CellComplex<2> &);
template void measure_kinks(CellComplex<3> &);
} // namespace StringBEM::internal
