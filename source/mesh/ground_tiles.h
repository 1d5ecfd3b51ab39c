#pragma once

#include "mesh/rim.h"

namespace StringBEM::internal
{
/** A cell of the added ground. */
template <int dim>
struct Tile
{
  Patch<dim> patch;

  /** For each side that lies on the rim, the edge of the mesh there. */
  std::array<std::optional<Edge>, 4> rim_edges{};
};

/**
 * The leaves of the terrain, without what the rim encloses. Beside the rim, curved triangles take
 * their place. @throws GeometryError if the rim cannot be met.
 */
std::vector<Tile<3>> tile_ground(const Terrain<3> &terrain, const Rim<3> &rim,
                                 const Frame<3> &frame);

/** The same in 2D, where a leaf is just cut short. */
std::vector<Tile<2>> tile_ground(const Terrain<2> &terrain, const Rim<2> &rim,
                                 const Frame<2> &frame);
} // namespace StringBEM::internal
