#include "operators/volume_rows.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "operators/cavity_sources.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
CauchyData weights_of(const SurfaceQuadrature<dim> &quadrature, const Elasticity &material,
                      const std::vector<unsigned int> &patches, const DeepPoint<dim> &centre)
{
  using S = SampleSet<dim, double>;
  const NodeSet<dim> &nodes = quadrature.surface->nodes;
  // This gives the row the value 1 for a unit displacement along the normal of a sphere.
  const double scale = -centre.depth / (dim == 2 ? 4 * pi : 16 * pi);
  const std::vector<unsigned int> near = quadrature.near_patches(centre.position);
  CauchyData weights = CauchyData::zeros(dim * quadrature.surface->n_owned_nodes());
  Samples<dim> all;
  const S &samples = all.exact;
  for (const unsigned int p : patches)
  {
    const bool is_near = std::binary_search(near.begin(), near.end(), p);
    all.clear();
    if (is_near)
      quadrature.sample_near(p, centre.position, all);
    else
      quadrature.cancel_sources(p, centre.position, all);
    const Element &element = *nodes.elements[p];
    std::vector<double> on_displacement(dim * element.size()), on_traction(dim * element.size());
    for (std::size_t k = 0; k < samples.size(); ++k)
    {
      Vec<dim> r, normal;
      for (int d = 0; d < dim; ++d)
      {
        r[d] = -samples(S::offset + d, k);
        normal[d] = samples(S::direction + d, k);
      }
      const PointField<dim> test = dilatation_field(r);
      const Vec<dim> traction = test.traction(normal);
      const double weight = scale * std::abs(samples(S::weight, k));
      const std::vector<double> modes = element.modes_at({{samples(S::u, k), samples(S::v, k)}});
      for (int d = 0; d < dim; ++d)
        for (std::size_t m = 0; m < modes.size(); ++m)
        {
          on_displacement[d * modes.size() + m] += weight * modes[m] * traction[d];
          on_traction[d * modes.size() + m] -=
              weight * modes[m] * test.displacement[d] / material.shear_modulus;
        }
    }
    const std::size_t first = dim * (nodes.first[p] - quadrature.surface->begin_node());
    element.add_nodal_row(on_displacement.data(), dim, &weights.displacement[first]);
    element.add_nodal_row(on_traction.data(), dim, &weights.traction[first]);
  }
  return weights;
}
} // namespace

template <int dim>
std::vector<VolumeRow> volume_rows(const SurfaceQuadrature<dim> &quadrature,
                                   const std::vector<Elasticity> &materials)
{
  const Discretization<dim> &surface = *quadrature.surface;
  const auto &components = surface.boundary->components;
  std::vector<VolumeRow> rows;
  for (unsigned int c = 0; c < components.size(); ++c)
    if (components[c].is_cavity &&
        materials[components[c].subdomain].poisson_ratio > nearly_incompressible)
      rows.push_back({c, {}});
  if (rows.empty())
    return rows;
  require_memory(2. * sizeof(Vec<dim>) * rows.size() * surface.n_owned_nodes(),
                 "the change of volume of " + std::to_string(rows.size()) + " cavities",
                 "Use the indirect formulation, or fewer nodes.", surface.ranks);

  const std::vector<DeepPoint<dim>> centres = deep_points(surface);
  for (const VolumeRow &row : rows)
    if (!(centres[row.component].depth > 0))
      throw GeometryError("the cavity near " +
                          surface.frame().describe(components[row.component].box.centre()) +
                          " is too thin to hold a point source. Open it to a finite width.");
  const auto patches = patches_by_subdomain(surface, surface.owned());
  parallel_for(rows.size(), 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                 {
                   const unsigned int s = components[rows[k].component].subdomain;
                   rows[k].weights =
                       weights_of(quadrature, materials[s], patches[s], centres[rows[k].component]);
                 }
               });
  return rows;
}

template std::vector<VolumeRow> volume_rows(const SurfaceQuadrature<2> &,
                                            const std::vector<Elasticity> &);
template std::vector<VolumeRow> volume_rows(const SurfaceQuadrature<3> &,
                                            const std::vector<Elasticity> &);
} // namespace StringBEM::internal
