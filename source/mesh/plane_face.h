#pragma once

#include "geometry/patch.h"

#include <map>

namespace StringBEM::internal
{
/** A triangle is a sliver if it is this many times as long as it is high. */
constexpr double sliver_aspect = 7;

/** The longest side of a triangle over its height on that side. */
double aspect_of(const Vec<3> &a, const Vec<3> &b, const Vec<3> &c);

/**
 * A plane face of a polyhedron, whose triangles can be changed while its rim stays where it is.
 * Patches need not conform, so vertices may be added to the rim without asking the next face.
 */
class PlaneFace
{
public:
  /** Whether a patch with the given centre, which is this long along the given vector, is too long.
   */
  using SizeLimit = std::function<bool(const Vec<3> &centre, const Vec<3> &along)>;

  /** `model` is one of the face's cells, and has its normal. */
  explicit PlaneFace(const Patch<3> &model) : model(model), normal(model.corner_normals[0]) {}

  /** Adds a triangle, with the numbers of its vertices in the mesh. */
  void add(const Patch<3> &cell, const std::array<unsigned int, 4> &mesh_vertices);

  /**
   * Cells that cover the face, with its kinks at their rims: strips as long quadrilaterals, and the
   * rest in well-shaped triangles and quadrilaterals. The triangles are within the size limit.
   */
  std::vector<Patch<3>> remeshed(const SizeLimit &is_too_long);

private:
  /** Two vertices, in the order in which a triangle runs through them. */
  using HalfEdge = std::pair<unsigned int, unsigned int>;

  struct Vertex
  {
    Vec<3> position;
    double kink;
    bool is_tip;
  };

  void add_triangle(unsigned int a, unsigned int b, unsigned int c);
  void remove_triangle(const HalfEdge &edge);
  bool is_inner(const HalfEdge &edge) const { return apexes.count({edge.second, edge.first}) > 0; }
  double length(const HalfEdge &edge) const;
  HalfEdge longest_side(const HalfEdge &edge) const;

  /** The angle at `b` within the face, from 0 to 2 pi, of a polygon that runs from `a` through `b`
   * to `c`. */
  double angle(unsigned int a, unsigned int b, unsigned int c) const;

  /** Lawson's flips, starting from the given edges. */
  void make_delaunay(std::vector<HalfEdge> suspects);

  /** Takes out a vertex that is not on the rim, and fills its polygon anew. `spoke` starts at it.
   */
  void remove_vertex(const HalfEdge &spoke);

  /** Vertices within the face are no part of its shape, so those that make slivers can go. */
  void remove_vertices_of_slivers();

  void bisect(const HalfEdge &edge);
  bool needs_refining(const HalfEdge &longest, const SizeLimit &is_too_long) const;
  void refine(const SizeLimit &is_too_long);

  /** Replaces by quadrilaterals the pairs of triangles that make good ones and are `accepted`. */
  void
  take_quadrilaterals(const std::function<bool(const std::array<unsigned int, 4> &)> &accepted);

  void emit(const std::vector<unsigned int> &corners);

  const Patch<3> &model;
  Vec<3> normal;
  std::vector<Vertex> vertices;
  std::map<unsigned int, unsigned int> by_mesh_vertex;

  /** The third vertex of the triangle of each half edge. */
  std::map<HalfEdge, unsigned int> apexes;

  std::map<HalfEdge, double> kinks;
  std::vector<Patch<3>> cells;
};
} // namespace StringBEM::internal
