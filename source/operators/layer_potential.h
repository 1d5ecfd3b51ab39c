#pragma once

#include "geometry/string_layout.h"
#include "operators/cavity_sources.h"
#include "operators/surface_quadrature.h"
#include "summation/summation.h"

#include <stringbem/kernels/material.h>
#include <stringbem/operators/settings.h>

namespace StringBEM::internal
{
/** A density, with the poles that it gives the cavities. */
template <int dim>
struct Density : SurfaceDensity
{
  std::vector<Pole<dim>> poles;
};

/**
 * The map from a density on the surface to its field, at unit shear modulus and in the surface's
 * frame: a sum over point sources, corrections for the near patches, and the cavities' poles.
 */
template <int dim>
class LayerPotential
{
public:
  /** Collective. */
  LayerPotential(const std::shared_ptr<const Discretization<dim>> &surface,
                 const Material &material, const OperatorSettings &settings);
  LayerPotential(const LayerPotential &) = delete;

  /** The density with `dim` values at each node of this rank, on its own patches. Collective. */
  Density<dim> on_own_patches(const std::vector<double> &own_values) const;

  /** The same on all patches that it holds. Collective. */
  Density<dim> on_held_patches(const std::vector<double> &own_values) const;

  /**
   * What the layer is made of. The stress of a bent string is that of a Stokeslet at its base and
   * of a pole at its end. Only the displacement depends on its way, so that needs a pass of its
   * own.
   */
  KernelParameters kernel_for(const Quantity quantity) const
  {
    if (strings.routes.empty())
      return kernel;
    return quantity == Quantity::displacement
               ? KernelParameters{Kernel::balanced, kernel.poisson_ratio}
               : KernelParameters{Kernel::loaded, 0.5};
  }

  SummationSettings sum_settings(const Quantity quantity, const unsigned int expected_applications,
                                 const Ranks &ranks) const
  {
    return {kernel_for(quantity),  quantity, settings.tolerance, settings.summation,
            expected_applications, ranks};
  }

  /** Sets `samples` to an accurate rule on a patch, for a target that may lie on the surface. */
  void sample(unsigned int patch, const Vec<dim> &target, const std::optional<Foot> &foot,
              Quantity quantity, Samples<dim> &samples) const;

  /** The factor from this potential's displacements to the user's. Stresses need none. */
  double displacement_unit() const { return surface->frame().length / material.shear_modulus(); }

  const std::shared_ptr<const Discretization<dim>> surface;
  const Material material;
  const OperatorSettings settings;
  const KernelParameters kernel;
  const StringLayout<dim> strings;
  const CavitySources<dim> cavities;
  const SurfaceQuadrature<dim> quadrature;
};

/** The nodes of this rank's patches, as targets. */
template <int dim>
std::vector<Target<dim>> owned_targets(const Discretization<dim> &surface,
                                       const NodeSet<dim> &nodes)
{
  std::vector<Target<dim>> targets;
  for (std::size_t k = nodes.first[surface.begin_patch]; k < nodes.first[surface.end_patch]; ++k)
    targets.push_back({nodes.positions[k], nodes.normals[k]});
  return targets;
}
} // namespace StringBEM::internal
