#pragma once

#include "operators/subdomain_layers.h"

namespace StringBEM::internal
{
/**
 * Near nu = 1/2 no string can test a cavity's change of volume. Betti's theorem with a centre of
 * dilatation in the void can, and is added to the cavity's rows along their normals.
 */
struct VolumeRow
{
  /** The closed surface of the cavity. */
  unsigned int component;

  /** The equation's factors of the displacement and the traction at this rank's nodes. */
  CauchyData weights;
};

/**
 * One for each cavity in a nearly incompressible material. Collective.
 * @throws GeometryError if a cavity has no width, and SizeError if there are too many.
 */
template <int dim>
std::vector<VolumeRow> volume_rows(const SurfaceQuadrature<dim> &quadrature,
                                   const std::vector<Elasticity> &materials);
} // namespace StringBEM::internal
