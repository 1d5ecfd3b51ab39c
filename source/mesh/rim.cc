#include "mesh/rim.h"

#include "mesh/delaunay.h"

namespace StringBEM::internal
{
namespace
{
/** An odd number keeps the middle of a piece off the ends of its chords. */
constexpr int chords_per_piece = 15;

/** The fraction of a side at which it has a point. */
template <int dim>
double fraction_of(const Patch<dim> &cell, const int side, const Vec<dim> &point)
{
  constexpr double end = 1e-6;
  const Ref start = corner(cell.shape(), side), along = on_side(cell.shape(), side, 1) - start;
  const double fraction = dot(cell.closest(point) - start, along) / (dot(along, along) + 1e-300);
  return fraction < end ? 0 : fraction > 1 - end ? 1 : fraction;
}
} // namespace

template <int dim>
Rim<dim>::Rim(const CellComplex<dim> &complex, const Terrain<dim> &terrain, const double allowance)
{
  const auto elevation = [&](const Vec<dim> &point)
  {
    return point[dim - 1] - terrain.on_data(on_map(point))[dim - 1];
  };
  // -1 below the ground, 0 on it and 1 above.
  const auto side_of = [&](const Vec<dim> &point)
  {
    return std::abs(elevation(point)) <= allowance ? 0 : elevation(point) > 0 ? 1 : -1;
  };
  Faults<dim> missing(complex.frame);
  double widest_gap = 0;
  const auto consider = [&](const Side *sides, const std::size_t count)
  {
    const Patch<dim> &cell = complex.cells[sides->cell];
    const std::vector<Vec<dim>> ends = complex.ends_of(sides->edge);
    const bool is_on_ground = side_of(ends.front()) == 0 && side_of(ends.back()) == 0;
    if (count > 1 && (!is_on_ground || complex.zone_names.empty()))
      return;
    const Piece piece{sides->edge, cell, sides->index,
                      fraction_of(cell, sides->index, ends.front()),
                      fraction_of(cell, sides->index, ends.back())};
    std::array<int, 3> by_side{};
    bool has_zone = false;
    for (const Side *side = sides; side != sides + count; ++side)
    {
      ++by_side[1 + side_of(complex.cells[side->cell].centre)];
      has_zone =
          has_zone || (count > 1 && !complex.zones_of_cell[complex.cells[side->cell].cell].empty());
    }
    if (count == 1 && (!is_on_ground || side_of(piece.at(0.5)) != 0))
    {
      missing.add(ends);
      widest_gap = std::max({widest_gap, std::abs(elevation(piece.at(0))),
                             std::abs(elevation(piece.at(0.5))), std::abs(elevation(piece.at(1)))});
    }
    else if (count == 1 ||
             (has_zone && (by_side[1] == 1 || (by_side[1] == 0 && by_side[0] * by_side[2] > 0))))
      pieces.push_back(piece);
  };
  for_each_edge(complex.sides(), consider);
  missing.refuse(
      "an open rim of the mesh misses the ground by up to " +
          format(complex.frame.length * widest_gap, 3),
      "Close the surface there, or move the rim onto the ground, or set the ground's level.");
  trace();
}

template <int dim>
void Rim<dim>::trace()
{
  std::vector<Box<2>> boxes;
  for (const Piece &piece : pieces)
  {
    const int n = piece.cell.map.degree() == 1 || dim == 2 ? 1 : chords_per_piece;
    for (int k = 0; k < n; ++k)
    {
      const auto &[a, b] = chords.emplace_back(
          std::array{on_map(piece.at(double(k) / n)), on_map(piece.at((k + 1.) / n))});
      boxes.push_back(Box<2>().include(a).include(b));
    }
  }
  tree = BoxTree<2>(boxes);
}

template <int dim>
bool Rim<dim>::encloses(const Vec<2> &place) const
{
  // A ray in a direction that no mesh prefers meets no vertex.
  const Vec<2> beyond = place + Vec<2>{{0.83205, 0.55471}};
  std::size_t crossings = 0;
  for (const auto &[a, b] : chords)
    if (dim == 2)
      crossings += a[0] > place[0];
    else if (const bool is_left = twice_area(place, beyond, a) > 0;
             is_left != (twice_area(place, beyond, b) > 0))
      crossings += is_left != (twice_area(place, a, b) > 0);
  return crossings % 2 == 1;
}

template <int dim>
Vec<2> Rim<dim>::outward(const Piece &piece) const
{
  const double half_chord = 0.5 / chords_per_piece;
  const Vec<2> a = on_map(piece.at(0.5 - half_chord)), b = on_map(piece.at(0.5 + half_chord));
  const Vec<2> across = dim == 2 ? Vec<2>{{1, 0}} : unit(Vec<2>{{b[1] - a[1], a[0] - b[0]}});
  return encloses(0.5 * (a + b) + (1e-6 * piece.cell.radius) * across) ? -1. * across : across;
}

template <int dim>
double Rim<dim>::distance(const Vec<2> &place) const
{
  double least = HUGE_VAL;
  tree.for_each_within(place, least,
                       [&](const unsigned int k) {
                         least =
                             std::min(least, distance_to_chord(place, chords[k][0], chords[k][1]));
                       });
  return least;
}

template class Rim<2>;
template class Rim<3>;
} // namespace StringBEM::internal
