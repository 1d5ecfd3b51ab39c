#include "operators/layer_potential.h"

#include "base/tolerance.h"
#include "geometry/ghost_values.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
std::shared_ptr<const Discretization<dim>>
prepared(const std::shared_ptr<const Discretization<dim>> &surface, const double tolerance)
{
  if (surface->boundary->ground || !surface->boundary->zone_names.empty())
    throw InputError("a layer of strings needs closed surfaces of one material, and this surface "
                     "has zones or a ground.");
  check_tolerance("the tolerance", tolerance);
  return with_ghosts_for(surface, {{surface->degree, -std::log(tolerance)}});
}
} // namespace

template <int dim>
LayerPotential<dim>::LayerPotential(
    const std::shared_ptr<const Discretization<dim>> &discretization, const Material &material,
    const OperatorSettings &settings)
    : surface(prepared(discretization, settings.tolerance)), material(material),
      settings(settings), kernel{settings.kernel, material.effective_poisson_ratio(dim)},
      strings(lay_out_strings(*surface, settings.strings, settings.kernel)),
      cavities(*surface, kernel, strings), quadrature(surface, strings.patches, settings.tolerance)
{
}

template <int dim>
Density<dim> LayerPotential<dim>::on_own_patches(const std::vector<double> &own_values) const
{
  return {quadrature.expand(own_values, surface->begin_patch, surface->end_patch),
          cavities.poles(own_values)};
}

template <int dim>
Density<dim> LayerPotential<dim>::on_held_patches(const std::vector<double> &own_values) const
{
  return {quadrature.expand(at_held_nodes(*surface, surface->nodes, own_values), 0,
                            surface->patches.size()),
          cavities.poles(own_values)};
}

template <int dim>
void LayerPotential<dim>::sample(const unsigned int p, const Vec<dim> &target,
                                 const std::optional<Foot> &foot, const Quantity quantity,
                                 Samples<dim> &samples) const
{
  if (!foot || foot->patch != p)
    return quadrature.sample_near(p, target, samples);
  const Singularity singularity = has_stress(quantity) ? Singularity::principal_value
                                  : dim == 2 && has_displacement(quantity)
                                      ? Singularity::logarithmic
                                      : Singularity::bounded_in_polar;
  // The features are as large as the height of the tip above the surface.
  const Vec<dim> normal = surface->patches[p].map.jet(foot->at).normal();
  quadrature.sample_singular(*foot, dot(strings.patches[p].vector(foot->at, normal), normal),
                             singularity, samples);
}

template class LayerPotential<2>;
template class LayerPotential<3>;
} // namespace StringBEM::internal
