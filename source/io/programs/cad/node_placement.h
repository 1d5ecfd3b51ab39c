#pragma once

#include "base/vec.h"

#include <TopoDS_Face.hxx>
#include <gp_Pnt2d.hxx>

#include <vector>

namespace StringBEM::internal::Cad
{
/**
 * Curves the cells of a meshed face, whose tag in Gmsh is given, and whose edges are curved
 * already. The nodes are spaced evenly in its parameters, or else follow its bends in space. Gmsh
 * would project them from flat triangles, and polynomials follow that so badly that the normals of
 * a large cell on a cylinder are off by 1e-3, and the stress on the wall with them.
 * `tips` are those of tips_of().
 * @return For each cell, the parameters of a point near its middle.
 */
std::vector<gp_Pnt2d> place_nodes_smoothly(const TopoDS_Face &face, int tag, int element_type,
                                           const std::vector<Vec<3>> &tips);
} // namespace StringBEM::internal::Cad
