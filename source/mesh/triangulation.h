#pragma once

#include <stringbem/base/deal_ii.h>
#include <stringbem/geometry/surface_mesh.h>

namespace StringBEM::internal
{
/** The active cells of a serial triangulation, as its mapping curves them. */
template <int dim>
SurfaceMesh<dim> to_surface_mesh(const dealii::Mapping<dim - 1, dim> &mapping,
                                 const dealii::Triangulation<dim - 1, dim> &triangulation);
} // namespace StringBEM::internal
