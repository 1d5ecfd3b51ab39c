#pragma once

#include "geometry/boundary.h"
#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/**
 * Decides what fills each space between the cells, and sets the boundary's components, subdomains
 * and bodies. Each cell gets its component, and a normal that points out of that one's material.
 * @throws GeometryError if a cell borders no material, or a zone is not closed or overlaps another.
 */
template <int dim>
void find_subdomains(CellComplex<dim> &complex, Boundary<dim> &boundary);
} // namespace StringBEM::internal
