#pragma once

#include "geometry/boundary.h"

#include <stringbem/geometry/surface.h>

namespace StringBEM::internal
{
/** How the cells of a mesh are changed. */
template <int dim>
struct MeshTreatment
{
  /** Above zero, in radians, flat cells are rounded off. */
  double smoothing_angle = 0;

  Facets facets = Facets::kept;

  /** That of the solve, which new cells are to suit. */
  int degree = 0;

  std::vector<Zone> zones;
  Ground<dim> ground;
};

/** @throws GeometryError if the cells do not bound a solid. */
template <int dim>
Boundary<dim> make_boundary(const SurfaceMesh<dim> &mesh, Domain domain,
                            const MeshTreatment<dim> &treatment);
} // namespace StringBEM::internal
