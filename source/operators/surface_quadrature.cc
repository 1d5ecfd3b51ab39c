#include "operators/surface_quadrature.h"

#include "base/parallel.h"
#include "quadrature/near_rule.h"

namespace StringBEM::internal
{
template <int dim>
SurfaceQuadrature<dim>::SurfaceQuadrature(std::shared_ptr<const Discretization<dim>> discretization,
                                          std::vector<PatchString<dim>> strings,
                                          const double tolerance)
    : surface(std::move(discretization)), accuracy{surface->degree, -std::log(tolerance)},
      strings(std::move(strings))
{
  NodeSet<dim> far(surface->patches,
                   [&](const CellShape shape) { return far_degree(shape, accuracy); });
  std::vector<Box<dim>> boxes;
  sources.reserve(far.size());
  for (std::size_t p = 0; p < surface->patches.size(); ++p)
  {
    const Element &element = *far.elements[p];
    for (std::size_t k = 0, node = far.first[p]; k < element.size(); ++k, ++node)
    {
      const Vec<dim> string = this->strings[p].vector(element.nodes[k], far.normals[node]);
      sources.push_back(
          {far.positions[node], norm(string) > 0 ? unit(string) : far.normals[node], norm(string)});
    }
    boxes.push_back(
        zones.emplace_back(surface->patches[p], this->strings[p], element, accuracy).box());
    if (std::vector<double> &matrix = far_modes[static_cast<int>(element.shape)]; matrix.empty())
      for (const Ref &at : element.nodes)
        for (const double value : surface->nodes.elements[p]->modes_at(at))
          matrix.push_back(value);
  }
  zone_tree = BoxTree<dim>(boxes);
  source_weights = std::move(far.weights);
  first_source = std::move(far.first);
  far_elements = std::move(far.elements);
}

template <int dim>
SurfaceDensity SurfaceQuadrature<dim>::expand(const std::vector<double> &nodal_values) const
{
  SurfaceDensity density{std::vector<double>(nodal_values.size()),
                         std::vector<double>(dim * sources.size())};
  const auto expand_patches = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t p = begin; p < end; ++p)
    {
      const Element &element = *surface->nodes.elements[p];
      const double *values = &nodal_values[dim * surface->nodes.first[p]];
      double *coefficients = &density.coefficients[dim * surface->nodes.first[p]];
      element.expand(values, dim, coefficients);
      const std::size_t n = element.size();
      for (std::size_t k = 0, source = first_source[p]; source < first_source[p + 1]; ++k, ++source)
        for (int d = 0; d < dim; ++d)
          density.strengths[dim * source + d] =
              source_weights[source] *
              (sources_are_nodes(p)
                   ? values[dim * k + d]
                   : std::inner_product(coefficients + n * d, coefficients + n * (d + 1),
                                        &modes_at_sources(p)[n * k], 0.));
    }
  };
  parallel_for(surface->patches.size(), 64, expand_patches);
  return density;
}

template <int dim>
std::vector<double> SurfaceQuadrature<dim>::node_shares(const unsigned int patch,
                                                        const std::size_t k) const
{
  const Element &element = *surface->nodes.elements[patch];
  std::vector<double> shares(element.size());
  if (sources_are_nodes(patch))
    shares[k] = 1;
  else
    element.add_nodal_row(&modes_at_sources(patch)[element.size() * k], 1, shares.data());
  return shares;
}

template <int dim>
std::vector<unsigned int> SurfaceQuadrature<dim>::near_patches(const Vec<dim> &target) const
{
  std::vector<unsigned int> near;
  zone_tree.for_each_overlap(Box<dim>().include(target),
                             [&](const unsigned int p)
                             {
                               if (zones[p].contains(target))
                                 near.push_back(p);
                             });
  std::sort(near.begin(), near.end());
  return near;
}

template <int dim>
void SurfaceQuadrature<dim>::sample_near(const unsigned int p, const Vec<dim> &target,
                                         Samples<dim> &samples, const double extra_e_folds) const
{
  thread_local Rule rule;
  const Patch<dim> &patch = surface->patches[p];
  near_rule(patch, strings[p], target, {accuracy.degree, accuracy.e_folds + extra_e_folds}, rule);
  PatchIntegrals<dim>::get().place(patch.map, {}, strings[p], target, rule, samples);
}

template <int dim>
void SurfaceQuadrature<dim>::sample_singular(const Foot &foot, const double scale,
                                             const Singularity singularity,
                                             Samples<dim> &samples) const
{
  thread_local Rule rule;
  const Patch<dim> &patch = surface->patches[foot.patch];
  singular_rule(patch, foot.at, scale, singularity, accuracy, rule);
  PatchIntegrals<dim>::get().place(patch.map.about(foot.at), foot.at, strings[foot.patch], {}, rule,
                                   samples);
}

template <int dim>
bool SurfaceQuadrature<dim>::cancels_digits(const std::vector<unsigned int> &near,
                                            const Vec<dim> &target) const
{
  // The source then has a thousand times the field of its share of the patch.
  constexpr double closeness = 1e-3;
  for (const unsigned int p : near)
    for (std::size_t s = first_source[p]; s < first_source[p + 1]; ++s)
      if (std::pow(norm(target - sources[s].position), dim - 1) < closeness * source_weights[s])
        return true;
  return false;
}

template <int dim>
void SurfaceQuadrature<dim>::cancel_sources(const unsigned int p, const Vec<dim> &target,
                                            Samples<dim> &samples) const
{
  using S = Samples<dim>;
  std::size_t next = samples.size();
  samples.resize(next + far_elements[p]->size());
  for (std::size_t k = 0, s = first_source[p]; s < first_source[p + 1]; ++k, ++s)
  {
    const Vec<dim> offset = target - sources[s].position;
    if (dot(offset, offset) == 0)
      continue;
    for (int d = 0; d < dim; ++d)
    {
      samples(S::offset + d, next) = offset[d];
      samples(S::direction + d, next) = sources[s].direction[d];
    }
    samples(S::length, next) = sources[s].length;
    samples(S::weight, next) = -source_weights[s];
    samples(S::u, next) = far_elements[p]->nodes[k][0];
    samples(S::v, next) = far_elements[p]->nodes[k][1];
    ++next;
  }
  samples.resize(next);
}

template class SurfaceQuadrature<2>;
template class SurfaceQuadrature<3>;
} // namespace StringBEM::internal
