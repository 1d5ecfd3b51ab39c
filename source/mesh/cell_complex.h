#pragma once

#include "base/ranks.h"
#include "geometry/frame.h"
#include "geometry/patch.h"

#include <map>
#include <string>

namespace StringBEM::internal
{
/** Two vertices, the smaller first. In 2D, where the sides of a cell are vertices, both are equal.
 */
using Edge = std::pair<unsigned int, unsigned int>;

inline Edge make_edge(const unsigned int a, const unsigned int b)
{
  return std::minmax(a, b);
}

/** A side of a cell, or one of the pieces that hanging vertices cut it into. */
struct Side
{
  Edge edge;
  unsigned int cell;
  int index;

  /** +1 if the cell runs from the first vertex to the second, or in 2D ends there. Else -1. */
  int direction;
};

/** For the errors where materials touch without sharing their cells. */
constexpr const char *conforming_remedy = "Materials that touch must share the cells between them. "
                                          "In Gmsh, apply BooleanFragments first.";

/** The cells of a mesh as patches, with the vertices that join them. */
template <int dim>
struct CellComplex
{
  Frame<dim> frame;
  std::vector<Vec<dim>> vertices;
  std::vector<Patch<dim>> cells;
  std::vector<std::array<unsigned int, 4>> cell_vertices;

  /** The hanging vertex on an edge. */
  std::map<Edge, unsigned int> split_edges;

  /** The zones, and by Patch::cell those whose surface a cell is on. Both are empty without zones.
   */
  std::vector<std::string> zone_names;
  std::vector<std::set<unsigned int>> zones_of_cell;

  /** The cells from this Patch::cell on are inner ones of a volume mesh. */
  std::size_t first_inner_cell = 0;

  /** The added ground, which counts as one more cell with its normal up. */
  struct GroundJoint
  {
    std::vector<Patch<dim>> cells;

    /** For each edge that it meets, the direction from there into it, and its normal. */
    std::map<Edge, std::array<Vec<dim>, 2>> rim;
  };
  std::optional<GroundJoint> ground;

  bool is_on_rim(const Edge &edge) const { return ground && ground->rim.count(edge) > 0; }

  /** A sentence for each kind of repair. */
  std::vector<std::string> repairs;

  /** The sides of all cells, with those on the same edge next to each other. */
  std::vector<Side> sides() const;

  /** The points of an edge, for Faults. */
  std::vector<Vec<dim>> ends_of(const Edge &edge) const
  {
    std::vector<Vec<dim>> ends = {vertices[edge.first], vertices[edge.second]};
    ends.resize(dim - 1);
    return ends;
  }

  /** Notes a repair, "`verb` 3 `many`" or "`verb` 1 `one`", unless the count is zero. */
  void report(const std::string &verb, std::size_t count, const std::string &one,
              const std::string &many);
};

/** Calls `f(first, count)` for each run of sides on one edge. */
template <typename F>
void for_each_edge(const std::vector<Side> &sides, const F &f)
{
  for (std::size_t begin = 0, end = 0; begin < sides.size(); begin = end)
  {
    while (end < sides.size() && sides[end].edge == sides[begin].edge)
      ++end;
    f(&sides[begin], end - begin);
  }
}

/** @throws InputError if the mesh is empty, or its data contradict each other. */
template <int dim>
CellComplex<dim> make_cell_complex(const SurfaceMesh<dim> &mesh);

/**
 * The same for a rank's part of a mesh, in the frame of the whole. Its first `n_own` cells are its
 * own. Collective.
 */
template <int dim>
CellComplex<dim> make_partial_complex(const SurfaceMesh<dim> &mesh, std::size_t n_own,
                                      const Ranks &holders);
} // namespace StringBEM::internal
