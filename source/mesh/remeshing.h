#pragma once

#include "geometry/boundary.h"

namespace StringBEM::internal
{
/**
 * Replaces cells that suit an exporter by ones that suit a solve of the given degree, on the same
 * shape: plane faces with slivers are meshed anew, and thin walls cut into a few thicknesses. The
 * cells are numbered again, and the repairs say what was done. `cell_vertices` are those of the
 * boundary's CellComplex.
 */
template <int dim>
void remesh(Boundary<dim> &boundary, const std::vector<std::array<unsigned int, 4>> &cell_vertices,
            int degree);
} // namespace StringBEM::internal
