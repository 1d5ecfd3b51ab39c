#pragma once

#include "mesh/cell_complex.h"

#include <stringbem/geometry/zone.h>

namespace StringBEM::internal
{
/** The cells around a zone. Inner cells count on from the others. @throws InputError if there are
 * none. */
template <int dim>
std::set<std::size_t> cells_around(const Zone &zone, const SurfaceMesh<dim> &mesh);

/**
 * The cells of a mesh and those of its inner cells that bound a zone, with the zones of each.
 * @throws InputError if a zone names nothing in the mesh.
 */
template <int dim>
CellComplex<dim> make_cell_complex(const SurfaceMesh<dim> &mesh, const std::vector<Zone> &zones);
} // namespace StringBEM::internal
