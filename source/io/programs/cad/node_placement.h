#pragma once

#include <TopoDS_Face.hxx>

namespace StringBEM::internal::Cad
{
/**
 * Curves the cells of a meshed face, whose tag in Gmsh is given, and whose edges are curved
 * already. The nodes are spaced evenly in its parameters, or at poles evenly in space. Gmsh would
 * project them from flat triangles, and polynomials follow that so badly that the normals of a
 * large cell on a cylinder are off by 1e-3, and the stress on the wall with them.
 */
void place_nodes_smoothly(const TopoDS_Face &face, int tag, int element_type);
} // namespace StringBEM::internal::Cad
