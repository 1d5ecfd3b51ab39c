#pragma once

#include "operators/layer_potential.h"

namespace StringBEM::internal
{
/** The field of a density at points in the material. On a distributed surface this is collective,
 * and each rank passes those that it is closest to. */
template <int dim>
std::vector<PointField<dim>> field_in_material(const LayerPotential<dim> &potential,
                                               const Density<dim> &density,
                                               const std::vector<Vec<dim>> &points);

/** Its limit from the material at the nodes of this rank's patches. Collective. */
template <int dim>
std::vector<PointField<dim>> field_on_surface(const LayerPotential<dim> &potential,
                                              const Density<dim> &density,
                                              const NodeSet<dim> &nodes);

/**
 * The stress at the centre of a small disc on a half-space, under a uniform traction: the jump of
 * the layer's stress for that density.
 */
template <int dim>
PointField<dim> local_response(const Vec<dim> &traction, const Vec<dim> &normal,
                               const double poisson_ratio)
{
  const double pull = dot(traction, normal);
  const double along = dim == 2 ? pull : (0.5 + poisson_ratio) * pull;
  PointField<dim> field;
  for (int k = 0; k < n_stress_components(dim); ++k)
  {
    const auto [i, j] = stress_index(dim, k);
    field.stress[k] = traction[i] * normal[j] + normal[i] * traction[j] + (i == j) * along -
                      (pull + along) * normal[i] * normal[j];
  }
  return field;
}
} // namespace StringBEM::internal
