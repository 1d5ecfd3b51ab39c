#pragma once

#include "kernels/point_source.h"
#include "operators/subdomain_layers.h"

#include <stringbem/operators/settings.h>

namespace StringBEM::internal
{
/** A point in the material. */
template <int dim>
struct MaterialPoint
{
  Vec<dim> position;
  unsigned int subdomain;

  /** Its distance from the surface, or far from that a good part of it. */
  double depth;
};

/** The fields in the material from those on the surface, by Somigliana's identity. On a distributed
 * surface this is collective, and each rank passes the points that it is closest to. */
template <int dim>
std::vector<PointField<dim>>
somigliana_field(const SurfaceQuadrature<dim> &quadrature, const std::vector<Elasticity> &materials,
                 const BettiLayers<dim> &layers, const std::vector<MaterialPoint<dim>> &points,
                 const OperatorSettings &settings);
} // namespace StringBEM::internal
