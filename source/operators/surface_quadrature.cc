#include "operators/surface_quadrature.h"

#include "base/parallel.h"
#include "quadrature/near_rule.h"

namespace StringBEM::internal
{
namespace
{
/**
 * All targets within a few lengths of a patch are near it. So a strip gets its sources in pieces,
 * each about this many times as long as it is wide, which leaves near only those beside it.
 */
constexpr double aspect_of_pieces = 4;
constexpr int max_pieces = 4;

template <int dim>
std::array<int, 2> n_pieces(const Patch<dim> &patch, const PatchString<dim> &string)
{
  if (patch.shape() != CellShape::quadrilateral || string.field)
    return {1, 1};
  const Jet<dim> jet = patch.map.jet({});
  const Ref sizes{{2 * norm(jet.tangents.front()), 2 * norm(jet.tangents.back())}};
  const auto along = [&](const int d)
  {
    const double width = std::max(sizes[1 - d], string.length);
    return static_cast<int>(
        std::clamp<double>(std::round(sizes[d] / (aspect_of_pieces * width)), 1, max_pieces));
  };
  return {along(0), along(1)};
}

std::vector<Part> even_pieces(const CellShape shape, const std::array<int, 2> &counts)
{
  std::vector<Part> parts(counts[0] * counts[1], Part::whole(shape));
  for (int k = 0; k < counts[0] * counts[1]; ++k)
    for (Ref &corner : parts[k].corners)
      for (int d = 0; d < 2; ++d)
        corner[d] = (corner[d] + 1 + 2 * (k % counts[d])) / counts[d] - 1;
  return parts;
}
} // namespace

template <int dim>
SurfaceQuadrature<dim>::FarRule::FarRule(const Element &own, const Element &far,
                                         const std::vector<Part> &pieces)
    : is_nodal(&own == &far && pieces.size() == 1)
{
  for (const Part &piece : pieces)
    for (std::size_t k = 0; k < far.size(); ++k)
    {
      points.push_back(pieces.size() == 1 ? far.nodes[k] : piece(far.nodes[k]));
      // A source that is a node must be so exactly, since the sums leave out only a distance of 0.
      for (const Ref &node : own.nodes)
        if (norm(node - points.back()) < 1e-12)
          points.back() = node;
      weights.push_back(far.weights[k] / pieces.size());
      for (const double value : own.modes_at(points.back()))
        modes.push_back(value);
      std::vector<double> &shares = node_shares.emplace_back(own.size());
      if (is_nodal)
        shares[k] = 1;
      else
        own.add_nodal_row(&modes[modes.size() - own.size()], 1, shares.data());
    }
}

template <int dim>
SurfaceQuadrature<dim>::SurfaceQuadrature(std::shared_ptr<const Discretization<dim>> discretization,
                                          std::vector<PatchString<dim>> strings,
                                          const double tolerance)
    : surface(std::move(discretization)), accuracy{surface->degree, -std::log(tolerance)},
      strings(std::move(strings))
{
  const std::vector<Patch<dim>> &patches = surface->patches;
  std::vector<Box<dim>> boxes;
  first_source = {0};
  for (unsigned int p = 0; p < patches.size(); ++p)
  {
    const CellShape shape = patches[p].shape();
    const Element &far = Element::get(shape, far_degree(shape, accuracy));
    const std::array<int, 2> counts = n_pieces(patches[p], this->strings[p]);
    const std::vector<Part> parts = even_pieces(shape, counts);
    far_rules.push_back(
        &known_rules
             .try_emplace({shape, counts[0], counts[1]}, *surface->nodes.elements[p], far, parts)
             .first->second);
    first_source.push_back(first_source.back() + far_rules[p]->points.size());
    for (const Part &part : parts)
    {
      const Patch<dim> &piece =
          parts.size() == 1 ? patches[p] : pieces.emplace_back(patches[p].restricted(part));
      boxes.push_back(zones.emplace_back(piece, this->strings[p], far, accuracy_on(p)).box());
      patch_of_zone.push_back(p);
    }
  }
  zone_tree = BoxTree<dim>(boxes);

  sources.resize(first_source.back());
  source_weights.resize(sources.size());
  const auto place_sources = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t p = begin; p < end; ++p)
      for (std::size_t k = 0, s = first_source[p]; s < first_source[p + 1]; ++k, ++s)
      {
        const Jet<dim> jet = patches[p].map.jet(far_rules[p]->points[k]);
        const Vec<dim> string = this->strings[p].vector(far_rules[p]->points[k], jet.normal());
        sources[s] = {jet.position, norm(string) > 0 ? unit(string) : jet.normal(), norm(string)};
        source_weights[s] = far_rules[p]->weights[k] * norm(jet.area_normal());
      }
  };
  parallel_for(patches.size(), 64, place_sources);
}

template <int dim>
Accuracy SurfaceQuadrature<dim>::accuracy_on(const unsigned int p) const
{
  constexpr double least_e_folds = 7;
  const Boundary<dim> &boundary = *surface->boundary;
  if (dim == 2 || !boundary.is_distant(surface->patches[p]))
    return accuracy;
  const double spared = std::log(boundary.ground->remoteness(surface->patches[p].centre));
  return {accuracy.degree,
          std::max(accuracy.e_folds - spared, std::min(accuracy.e_folds, least_e_folds))};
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
                                        &far_rules[p]->modes[n * k], 0.));
    }
  };
  parallel_for(surface->patches.size(), 64, expand_patches);
  return density;
}

template <int dim>
bool SurfaceQuadrature<dim>::nodes_suffice(const unsigned int p, const double distance) const
{
  constexpr double spare_e_folds = 2;
  const Patch<dim> &patch = surface->patches[p];
  const double rate = std::min(convergence_rate(distance / patch.radius),
                               geometric_rate(std::max(patch.bend[0], patch.bend[1])));
  return rate * (surface->nodes.elements[p]->exactness + 1) > accuracy.e_folds + spare_e_folds;
}

template <int dim>
std::vector<unsigned int> SurfaceQuadrature<dim>::near_patches(const Vec<dim> &target) const
{
  std::vector<unsigned int> near;
  zone_tree.for_each_overlap(Box<dim>().include(target),
                             [&](const unsigned int z)
                             {
                               const unsigned int p = patch_of_zone[z];
                               if ((near.empty() || near.back() != p) && zones[z].contains(target))
                                 near.push_back(p);
                             });
  std::sort(near.begin(), near.end());
  near.erase(std::unique(near.begin(), near.end()), near.end());
  return near;
}

template <int dim>
void SurfaceQuadrature<dim>::sample_near(const unsigned int p, const Vec<dim> &target,
                                         Samples<dim> &samples, const double extra_e_folds) const
{
  thread_local Rule rule;
  const Patch<dim> &patch = surface->patches[p];
  near_rule(patch, strings[p], target, {accuracy.degree, accuracy_on(p).e_folds + extra_e_folds},
            rule);
  PatchIntegrals<dim>::get().place(patch.map, {}, strings[p], target, rule, samples);
}

template <int dim>
void SurfaceQuadrature<dim>::sample_singular(const Foot &foot, const double scale,
                                             const Singularity singularity,
                                             Samples<dim> &samples) const
{
  thread_local Rule rule;
  const Patch<dim> &patch = surface->patches[foot.patch];
  singular_rule(patch, foot.at, scale, singularity, accuracy_on(foot.patch), rule);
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
  samples.resize(next + far_rules[p]->points.size());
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
    samples(S::u, next) = far_rules[p]->points[k][0];
    samples(S::v, next) = far_rules[p]->points[k][1];
    ++next;
  }
  samples.resize(next);
}

template class SurfaceQuadrature<2>;
template class SurfaceQuadrature<3>;
} // namespace StringBEM::internal
