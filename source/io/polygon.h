#pragma once

#include "io/element_mesh.h"

namespace StringBEM::internal
{
/** What becomes of a convex polygon with four corners. */
enum class Quadrilaterals
{
  keep,
  split ///< Along the diagonal from the first corner.
};

/** Adds a face, which need not be convex, as triangles. Two corners give a line, and one nothing.
 */
void add_polygon(std::vector<unsigned int> corners, Quadrilaterals quadrilaterals,
                 const std::vector<int> &groups, ElementMesh &mesh);

/** Adds the triangles of each three successive nodes. */
void add_strip(const std::vector<unsigned int> &nodes, const std::vector<int> &groups,
               ElementMesh &mesh);

/** Adds the lines between successive nodes. */
void add_polyline(const std::vector<unsigned int> &nodes, const std::vector<int> &groups,
                  ElementMesh &mesh);
} // namespace StringBEM::internal
