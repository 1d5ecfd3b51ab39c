#pragma once

#include "mesh/cell_complex.h"
#include "mesh/terrain.h"

namespace StringBEM::internal
{
/** The lines on which the added ground meets the mesh. In 2D they are points. */
template <int dim>
class Rim
{
public:
  /** A part of the side of a cell, between two fractions of it. */
  struct Piece
  {
    Edge edge;
    Patch<dim> cell;
    int side;
    double from = 0, to = 1;

    Vec<dim> at(const double fraction) const
    {
      return cell.map.value(on_side(cell.shape(), side, from + fraction * (to - from)));
    }
  };

  /**
   * Finds the open edges of the cells, and those at which a zone leaves the ground. `allowance`
   * tells how far from the terrain's data a point on it may be.
   * @throws GeometryError if an open edge misses the ground.
   */
  Rim(const CellComplex<dim> &complex, const Terrain<dim> &terrain, double allowance);

  /** Whether the mesh stands in for the ground at a place of the map. */
  bool encloses(const Vec<2> &place) const;

  /** The direction from a piece into the ground beside it, on the map. */
  Vec<2> outward(const Piece &piece) const;

  /** The distance of a place from the pieces, on the map. */
  double distance(const Vec<2> &place) const;

  static Vec<2> on_map(const Vec<dim> &point) { return resized<2>(resized<dim - 1>(point)); }

  std::vector<Piece> pieces;

private:
  void trace();

  /** The pieces as short straight lines on the map. */
  std::vector<std::array<Vec<2>, 2>> chords;
  BoxTree<2> tree;
};
} // namespace StringBEM::internal
