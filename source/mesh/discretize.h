#pragma once

#include "geometry/discretization.h"

#include <stringbem/geometry/surface.h>

namespace StringBEM::internal
{
/** A little more, so that a regular polygon with just this angle is on one side of it throughout.
 */
inline double to_radians(const double degrees)
{
  return degrees * (1 + 1e-6) * pi / 180;
}

/** Refuses `factor` times the patches of `surface` if they could never be solved on. Collective. */
template <int dim>
void require_memory_for_more(const Discretization<dim> &surface, double factor);

/** What the constructors of a Surface do. Collective. */
template <int dim>
std::shared_ptr<const Discretization<dim>>
discretize(const SurfaceMesh<dim> &mesh, Domain domain,
           const typename Surface<dim>::AdditionalData &data);

template <int dim>
std::shared_ptr<const Discretization<dim>>
discretize(const dealii::Mapping<dim - 1, dim> &mapping,
           const dealii::Triangulation<dim - 1, dim> &triangulation, Domain domain,
           const typename Surface<dim>::AdditionalData &data);
} // namespace StringBEM::internal
