#include "mesh/topology.h"

#include "geometry/element.h"

#include <boost/pending/disjoint_sets.hpp>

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

/** How the cells hang together. */
struct Connections
{
  /** Across the edges of just two cells. */
  std::vector<std::vector<Neighbour>> neighbours;

  /** By cell: whether it has any other edge, and a cell that stands for all that it is connected
   * to. */
  std::vector<bool> is_at_junction;
  std::vector<unsigned int> clusters;
};

template <int dim>
Connections find_connections(const CellComplex<dim> &complex)
{
  const std::size_t n = complex.cells.size();
  Connections result{std::vector<std::vector<Neighbour>>(n), std::vector<bool>(n), {}};
  boost::disjoint_sets_with_storage<> connected(n);
  Faults<dim> open(complex.frame), crowded(complex.frame);
  const auto connect = [&](const Side *side, const std::size_t count)
  {
    const bool is_on_rim = complex.is_on_rim(side->edge);
    for (std::size_t k = 0; k < count; ++k)
    {
      connected.union_set<std::size_t>(side[0].cell, side[k].cell);
      if (count != 2 || is_on_rim)
        result.is_at_junction[side[k].cell] = true;
    }
    if (is_on_rim)
      return;
    if (count == 2)
    {
      const int sign = -side[0].direction * side[1].direction;
      result.neighbours[side[0].cell].push_back({side[1].cell, sign});
      result.neighbours[side[1].cell].push_back({side[0].cell, sign});
    }
    else if (count == 1 || complex.zone_names.empty())
      (count == 1 ? open : crowded).add(complex.ends_of(side->edge));
  };
  for_each_edge(complex.sides(), connect);
  crowded.refuse(
      dim == 2 ? "the boundary is non-manifold: more than two segments meet at a point"
               : "the surface is non-manifold: more than two facets share an edge",
      "Remove inner walls or name the materials that they part, and separate bodies that touch.");
  open.refuse(dim == 2 ? "the boundary is not closed: it has a loose end"
                       : "the surface is not closed: an edge belongs to only one facet",
              complex.zone_names.empty() ? "Close the hole."
                                         : std::string("Close the hole. ") + conforming_remedy);
  for (std::size_t c = 0; c < n; ++c)
    result.clusters.push_back(connected.find_set(c));
  return result;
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

/** A cell as seen along one of its edges. */
template <int dim>
struct Spoke
{
  unsigned int cell;

  /** Its normal times `direction` points the way that angles grow. */
  int direction;
  Vec<dim> inward, normal;
  double angle = 0;
};

/** Sorts the cells around an edge by their angle. @return Whether they all differ. */
template <int dim>
bool sort_by_angle(std::vector<Spoke<dim>> &spokes)
{
  constexpr double least_angle = 1e-4;
  for (Spoke<dim> &spoke : spokes)
    spoke.angle = std::atan2(spokes[0].direction * dot(spoke.inward, spokes[0].normal),
                             dot(spoke.inward, spokes[0].inward));
  std::sort(spokes.begin(), spokes.end(),
            [](const auto &a, const auto &b) { return a.angle < b.angle; });
  for (std::size_t k = 0; k < spokes.size(); ++k)
    if (std::abs(std::remainder(spokes[k].angle - spokes[(k + 1) % spokes.size()].angle, 2 * pi)) <
        least_angle)
      return false;
  return true;
}
} // namespace

template <int dim>
std::pair<double, double> area_and_volume(const Patch<dim> &cell, const Vec<dim> &origin)
{
  const Element &element = Element::get(cell.shape(), std::min(2 * cell.map.degree() - 1, 4));
  double area = 0, volume = 0;
  for (std::size_t k = 0; k < element.size(); ++k)
  {
    const Jet<dim> jet = cell.map.jet(element.nodes[k]);
    area += element.weights[k] * norm(jet.area_normal());
    volume += element.weights[k] * dot(jet.position - origin, jet.area_normal()) / dim;
  }
  return {area, volume};
}

template <int dim>
std::vector<unsigned int> find_shells(const CellComplex<dim> &complex)
{
  const std::size_t n_faces = 2 * (complex.cells.size() + (complex.ground ? 1 : 0));
  boost::disjoint_sets_with_storage<> shells(n_faces);
  Faults<dim> overlaps(complex.frame);
  std::vector<Spoke<dim>> spokes;
  const auto join = [&](const Side *sides, const std::size_t count)
  {
    const bool is_on_rim = complex.is_on_rim(sides->edge);
    spokes.clear();
    for (const Side *side = sides; side != sides + count; ++side)
    {
      Spoke<dim> &spoke = spokes.emplace_back(Spoke<dim>{side->cell, side->direction, {}, {}});
      if (const Patch<dim> &cell = complex.cells[side->cell]; count != 2 || is_on_rim)
      {
        const Ref at = on_side(cell.shape(), side->index, 0.5);
        spoke.inward = inward(cell, side->index, at);
        spoke.normal = cell.map.jet(at).normal();
      }
    }
    if (is_on_rim)
    {
      const auto &[inward, normal] = complex.ground->rim.at(sides->edge);
      const double agreement =
          dot(cross(resized<3>(inward), resized<3>(normal)),
              cross(resized<3>(spokes[0].inward), resized<3>(spokes[0].normal)));
      spokes.push_back({static_cast<unsigned int>(complex.cells.size()),
                        agreement > 0 ? spokes[0].direction : -spokes[0].direction, inward,
                        normal});
    }
    if (spokes.size() > 2 && !sort_by_angle(spokes))
      overlaps.add(complex.ends_of(sides->edge));
    for (std::size_t k = 0; k < spokes.size(); ++k)
    {
      const Spoke<dim> &before = spokes[k], &after = spokes[(k + 1) % spokes.size()];
      shells.union_set<std::size_t>(face_of(before.cell, before.direction > 0),
                                    face_of(after.cell, after.direction < 0));
    }
  };
  for_each_edge(complex.sides(), join);
  overlaps.refuse("an interface does not conform: different cells lie on each other",
                  conforming_remedy);

  std::map<std::size_t, unsigned int> numbers;
  std::vector<unsigned int> of_face(n_faces);
  for (std::size_t face = 0; face < n_faces; ++face)
    of_face[face] = numbers.emplace(shells.find_set(face), numbers.size()).first->second;
  return of_face;
}

template <int dim>
void flip(CellComplex<dim> &complex, const std::size_t cell)
{
  auto &vertices = complex.cell_vertices[cell];
  std::reverse(vertices.begin(), vertices.begin() + n_corners(complex.cells[cell].shape()));
  complex.cells[cell] = complex.cells[cell].flipped();
}

template <int dim>
void orient_outward(CellComplex<dim> &complex)
{
  const auto [neighbours, is_at_junction, clusters] = find_connections(complex);
  std::vector<int> signs(complex.cells.size(), 0);
  Faults<dim> one_sided(complex.frame), flat(complex.frame);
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
    bool is_closed = true;
    for (std::size_t next = 0; next < members.size(); ++next)
    {
      const unsigned int c = members[next];
      is_closed = is_closed && !is_at_junction[c];
      volume += signs[c] * area_and_volume(complex.cells[c], origin).second;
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
    if (is_closed && std::abs(volume) < 1e-12 * size)
      flat.add({origin});
    for (const unsigned int c : members)
    {
      complex.cells[c].component = clusters[c];
      if (signs[c] * volume < 0)
        flip(complex, c);
    }
    n_misoriented += std::min(n_reversed, members.size() - n_reversed);
  }
  one_sided.refuse("the surface has only one side, and turns over", "Check its connectivity.");
  flat.refuse("the surface encloses no volume, or intersects itself,",
              "Open a crack to a finite width, and untangle a loop.");
  complex.report("Flipped", n_misoriented, "facet that was oriented against its neighbours",
                 "facets that were oriented against their neighbours");
}

template <int dim>
double kink_between(const Patch<dim> &cell, const int side, const Patch<dim> &other)
{
  const Ref at = on_side(cell.shape(), side, 0.5);
  const Jet<dim> jet = cell.map.jet(at);
  const Vec<dim> normal = other.map.jet(other.closest(jet.position)).normal();
  return std::atan2(dot(normal, inward(cell, side, at)), dot(normal, jet.normal()));
}

template <int dim>
void measure_kinks(CellComplex<dim> &complex)
{
  std::vector<double> vertex_kinks(complex.vertices.size(), 0);
  Faults<dim> gaps(complex.frame), folds(complex.frame);
  const auto measure = [&](const Side *sides, const std::size_t count)
  {
    // The solver marks the lines where materials meet as seams.
    if (count != 2 || complex.is_on_rim(sides->edge))
      return;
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
      if (std::abs(kink) > std::abs(stored))
        stored = cell.other_component ? std::abs(kink) : kink;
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

template void orient_outward(CellComplex<2> &);
template void orient_outward(CellComplex<3> &);
template std::vector<unsigned int> find_shells(const CellComplex<2> &);
template std::vector<unsigned int> find_shells(const CellComplex<3> &);
template std::pair<double, double> area_and_volume(const Patch<2> &, const Vec<2> &);
template std::pair<double, double> area_and_volume(const Patch<3> &, const Vec<3> &);
template void flip(CellComplex<2> &, std::size_t);
template void flip(CellComplex<3> &, std::size_t);
template double kink_between(const Patch<2> &, int, const Patch<2> &);
template double kink_between(const Patch<3> &, int, const Patch<3> &);
template void measure_kinks(CellComplex<2> &);
template void measure_kinks(CellComplex<3> &);
} // namespace StringBEM::internal
