#pragma once

#include "io/element.h"

namespace StringBEM::internal
{
/**
 * The element with `nodes` in the order that VTK and Abaqus share: the corners, then the edges ring
 * by ring. It is linear or quadratic, as their number says.
 * @returns nothing if no element of this shape has that many.
 */
std::optional<FileElement> from_vtk_order(Shape shape, const std::vector<unsigned int> &nodes,
                                          const std::vector<std::array<double, 3>> &points);

/** The same for VTK's Lagrange curves, triangles and quadrilaterals, up to degree 10. */
std::optional<FileElement> from_lagrange_order(Shape shape, const std::vector<unsigned int> &nodes);
} // namespace StringBEM::internal
