#pragma once

#include "geometry/ghost_values.h"
#include "operators/cauchy_data.h"
#include "operators/surface_quadrature.h"

namespace StringBEM::internal
{
/** Those of a rank's share of the patches that lie around each subdomain, in ascending order. */
template <int dim>
std::vector<std::vector<unsigned int>> patches_by_subdomain(const Discretization<dim> &surface,
                                                            const Share &share)
{
  std::vector<std::vector<unsigned int>> patches(surface.boundary->subdomains.size());
  for (unsigned int p = share.begin_patch; p < share.end_patch; ++p)
    patches[surface.subdomain_of(p)].push_back(p);
  return patches;
}

/** From the data at this rank's nodes to those at all that it holds. Collective. */
template <int dim>
CauchyData at_held_nodes(const Discretization<dim> &surface, CauchyData own)
{
  return {at_held_nodes(surface, surface.nodes, std::move(own.displacement)),
          at_held_nodes(surface, surface.nodes, std::move(own.traction))};
}

/** The sources of some patches, of a quadrature without strings. */
template <int dim>
std::vector<LayerPoint<dim>> layer_points(const SurfaceQuadrature<dim> &quadrature,
                                          const std::vector<unsigned int> &patches)
{
  std::vector<LayerPoint<dim>> points;
  for (const unsigned int p : patches)
    for (std::size_t s = quadrature.first_source[p]; s < quadrature.first_source[p + 1]; ++s)
      points.push_back({quadrature.sources[s].position, quadrature.sources[s].direction});
  return points;
}

/**
 * The layers of Betti's theorem, whose work against a test field is H u - G t / mu: a single layer
 * of -t / mu and a double layer of u.
 */
template <int dim>
struct BettiLayers
{
  /** The data are at the nodes of the patches from `begin` up to `end`. */
  BettiLayers(const SurfaceQuadrature<dim> &quadrature, const std::vector<Elasticity> &materials,
              const CauchyData &data, const std::size_t begin, const std::size_t end)
      : double_layer(quadrature.expand(data.displacement, begin, end)),
        first_source(quadrature.first_source[begin])
  {
    const Discretization<dim> &surface = *quadrature.surface;
    std::vector<double> density = data.traction;
    for (std::size_t p = begin, k = 0; p < end; ++p)
      for (std::size_t j = 0; j < dim * surface.nodes.elements[p]->size(); ++j)
        density[k++] /= -materials[surface.subdomain_of(p)].shear_modulus;
    single_layer = quadrature.expand(density, begin, end);
  }

  /** The strengths of layer_points(). */
  std::vector<double> strengths(const SurfaceQuadrature<dim> &quadrature,
                                const std::vector<unsigned int> &patches) const
  {
    std::vector<double> result;
    for (const unsigned int p : patches)
      for (std::size_t s = quadrature.first_source[p]; s < quadrature.first_source[p + 1]; ++s)
        for (const SurfaceDensity *layer : {&single_layer, &double_layer})
          for (int d = 0; d < dim; ++d)
            result.push_back(layer->strengths[dim * (s - first_source) + d]);
    return result;
  }

  SurfaceDensity single_layer, double_layer;
  std::size_t first_source;
};

/** The near patches of a point that bound the given subdomain. */
template <int dim>
std::vector<unsigned int> near_patches_in(const SurfaceQuadrature<dim> &quadrature,
                                          const unsigned int subdomain, const Vec<dim> &point)
{
  std::vector<unsigned int> near = quadrature.near_patches(point);
  near.erase(std::remove_if(near.begin(), near.end(),
                            [&](const unsigned int p)
                            { return quadrature.surface->subdomain_of(p) != subdomain; }),
             near.end());
  return near;
}

/** A quadrature for kernels whose string, if they have one, is at the target. */
template <int dim>
std::shared_ptr<const SurfaceQuadrature<dim>>
stringless_quadrature(const std::shared_ptr<const Discretization<dim>> &surface,
                      const double tolerance)
{
  return std::make_shared<const SurfaceQuadrature<dim>>(
      surface, std::vector<PatchString<dim>>(surface->patches.size()), tolerance);
}
} // namespace StringBEM::internal
