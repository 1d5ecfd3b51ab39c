#pragma once

#include "geometry/boundary.h"

#include <stringbem/geometry/zone.h>

namespace StringBEM::internal
{
/** How the cells of a mesh are changed. */
struct MeshTreatment
{
  /** Above zero, in radians, flat cells are rounded off. */
  double smoothing_angle = 0;

  /** If set, the cells are remeshed to suit a solve of this degree. */
  std::optional<int> remesh_for_degree;

  std::vector<Zone> zones;
};

/** @throws GeometryError if the cells do not bound a solid. */
template <int dim>
Boundary<dim> make_boundary(const SurfaceMesh<dim> &mesh, Domain domain,
                            const MeshTreatment &treatment);
} // namespace StringBEM::internal
