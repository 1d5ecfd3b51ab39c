#pragma once

#include "geometry/boundary.h"

namespace StringBEM::internal
{
/**
 * A `smoothing_angle` above zero, in radians, rounds flat cells off.
 * @throws GeometryError if the cells do not bound a solid.
 */
template <int dim>
Boundary<dim> make_boundary(const SurfaceMesh<dim> &mesh, Domain domain, double smoothing_angle);
} // namespace StringBEM::internal
