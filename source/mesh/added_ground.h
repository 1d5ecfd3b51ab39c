#pragma once

#include "geometry/boundary.h"
#include "mesh/ground_tiles.h"

namespace StringBEM::internal
{
/** The free surface that is added to a mesh. */
template <int dim>
class AddedGround
{
public:
  /**
   * Meshes it for a solve of the given degree, and tells the cells of it. Without cells, it sets
   * the frame. @throws GeometryError if they cross it, or an open rim misses it.
   */
  AddedGround(const Ground<dim> &ground, int degree, CellComplex<dim> &complex);

  /** Sets the kinks along the rim, once the cells point out of their material. */
  void measure_rim(CellComplex<dim> &complex, unsigned int component);

  /** Appends the ground, with all its rings, to the boundary's cells, and sets its layout. */
  void append_to(Boundary<dim> &boundary) const;

private:
  /** Sets the layout and the heights. */
  void lay_out(const Ground<dim> &ground, CellComplex<dim> &complex);

  void follow_data(const Ground<dim> &ground, CellComplex<dim> &complex,
                   Terrain<dim> &terrain) const;
  void refuse_crossings(const CellComplex<dim> &complex) const;

  GroundLayout<dim> layout;
  Box<dim> box;
  std::function<double(const Vec<2> &)> heights;
  std::vector<Tile<dim>> tiles;

  /** The least extent of the rim on the map. */
  double breadth = 0;
};
} // namespace StringBEM::internal
