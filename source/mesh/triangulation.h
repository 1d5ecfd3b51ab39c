#pragma once

#include "mesh/distributed_boundary.h"

#include <stringbem/base/deal_ii.h>
#include <stringbem/geometry/surface_mesh.h>

namespace StringBEM::internal
{
/** The active cells of a serial triangulation, as its mapping curves them. */
template <int dim>
SurfaceMesh<dim> to_surface_mesh(const dealii::Mapping<dim - 1, dim> &mapping,
                                 const dealii::Triangulation<dim - 1, dim> &triangulation);

/**
 * This rank's part, if p4est has spread the triangulation so that some rank lacks cells. Collective
 * for a `parallel::distributed::Triangulation`.
 */
std::optional<MeshPart> distributed_part(const dealii::Mapping<2, 3> &mapping,
                                         const dealii::Triangulation<2, 3> &triangulation);
} // namespace StringBEM::internal
