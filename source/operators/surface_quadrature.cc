#include "operators/surface_quadrature.h"

#include "base/parallel.h"
#include "quadrature/near_rule.h"

#include <cassert>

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

/** Single precision meets this tolerance on an ordinary patch. */
constexpr double finest_rounded_tolerance = 1e-6;

/**
 * How many times more than on an ordinary patch rounding errors grow: in the terms of its
 * polynomial about any point, and across a slender one.
 */
template <int dim>
double sensitivity_to_rounding(const Patch<dim> &patch)
{
  constexpr double ordinary_terms = 30, ordinary_aspect = 6;
  const PolynomialMap<dim> &map = patch.map;
  double terms = 0;
  for (int j = 0; j < n_rows(map.shape(), map.degree()); ++j)
    for (int i = j == 0 ? 1 : 0; i < row_length(map.shape(), map.degree(), j); ++i)
      terms += std::pow(3, i + j) * norm(map(i, j));
  return std::max({1., terms / (ordinary_terms * patch.radius),
                   patch.radius / (ordinary_aspect * patch.half_width())});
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
      strings(std::move(strings)), rounding_allowance(tolerance / finest_rounded_tolerance)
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
    bears_rounding.push_back(dim == 3 && !this->strings[p].field &&
                             sensitivity_to_rounding(patches[p]) <= rounding_allowance);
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
SurfaceDensity SurfaceQuadrature<dim>::expand(const std::vector<double> &nodal_values,
                                              const std::size_t begin_patch,
                                              const std::size_t end_patch) const
{
  const std::size_t first_node = surface->nodes.first[begin_patch],
                    first = first_source[begin_patch];
  assert(nodal_values.size() == dim * (surface->nodes.first[end_patch] - first_node));
  SurfaceDensity density{std::vector<double>(nodal_values.size()),
                         std::vector<double>(dim * (first_source[end_patch] - first))};
  const auto expand_patches = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t p = begin_patch + begin; p < begin_patch + end; ++p)
    {
      const Element &element = *surface->nodes.elements[p];
      const double *values = &nodal_values[dim * (surface->nodes.first[p] - first_node)];
      double *coefficients = &density.coefficients[dim * (surface->nodes.first[p] - first_node)];
      element.expand(values, dim, coefficients);
      const std::size_t n = element.size();
      for (std::size_t k = 0, source = first_source[p]; source < first_source[p + 1]; ++k, ++source)
        for (int d = 0; d < dim; ++d)
          density.strengths[dim * (source - first) + d] =
              source_weights[source] *
              (sources_are_nodes(p)
                   ? values[dim * k + d]
                   : std::inner_product(coefficients + n * d, coefficients + n * (d + 1),
                                        &far_rules[p]->modes[n * k], 0.));
    }
  };
  parallel_for(end_patch - begin_patch, 64, expand_patches);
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
  const auto [origin, is_delicate] = near_rule(
      patch, strings[p], target, {accuracy.degree, accuracy_on(p).e_folds + extra_e_folds}, rule);
  const std::size_t n_rounded = !is_delicate && may_round(p, samples) ? rule.size() : 0;
  samples.rounded.unit = patch.radius;
  if (origin)
    PatchIntegrals<dim>::get().place(
        {patch.map.about(*origin), *origin, strings[p], target - patch.map.value(*origin)}, rule,
        n_rounded, samples);
  else
    PatchIntegrals<dim>::get().place({patch.map, {}, strings[p], target}, rule, n_rounded, samples);
}

template <int dim>
void SurfaceQuadrature<dim>::sample_singular(const Foot &foot, const double scale,
                                             const Singularity singularity,
                                             Samples<dim> &samples) const
{
  // The kernel has the fifth power of distances that are a hundredth of this.
  constexpr double least_rounded_scale = 1e-3;
  thread_local Rule rule;
  const Patch<dim> &patch = surface->patches[foot.patch];
  const std::size_t n_delicate =
      singular_rule(patch, foot.at, scale, singularity, accuracy_on(foot.patch), rule);
  const bool rounds = may_round(foot.patch, samples) && scale > least_rounded_scale * patch.radius;
  samples.rounded.unit = patch.radius;
  PatchIntegrals<dim>::get().place({patch.map.about(foot.at), foot.at, strings[foot.patch], {}},
                                   rule, rounds ? rule.size() - n_delicate : 0, samples);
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
  // Rounding errors are in proportion to a source's weight over its squared distance.
  constexpr double largest_rounded = 5;
  const double limit = may_round(p, samples) ? largest_rounded * rounding_allowance : 0;
  const auto append =
      [&](auto &set, const std::size_t s, const Vec<dim> &offset, const double scale)
  {
    using S = SampleSet<dim, double>;
    const std::size_t next = set.size();
    set.resize(next + 1);
    for (int d = 0; d < dim; ++d)
    {
      set(S::offset + d, next) = scale * offset[d];
      set(S::direction + d, next) = sources[s].direction[d];
    }
    set(S::length, next) = scale * sources[s].length;
    set(S::weight, next) = -scale * scale * source_weights[s];
    set(S::u, next) = far_rules[p]->points[s - first_source[p]][0];
    set(S::v, next) = far_rules[p]->points[s - first_source[p]][1];
  };
  samples.rounded.unit = surface->patches[p].radius;
  const double scale = 1 / samples.rounded.unit;
  // Sources go where the rule went, since each precision has a cost of its own.
  const bool rounds = limit > 0 && (samples.rounded.size() > 0 || samples.exact.size() == 0);
  for (std::size_t s = first_source[p]; s < first_source[p + 1]; ++s)
  {
    const Vec<dim> offset = target - sources[s].position;
    const double square = dot(offset, offset);
    if (rounds && source_weights[s] < limit * square)
      append(samples.rounded, s, offset, scale);
    else if (square > 0)
      append(samples.exact, s, offset, 1);
  }
}

template <int dim>
std::shared_ptr<const Discretization<dim>>
with_ghosts_for(const std::shared_ptr<const Discretization<dim>> &surface,
                const std::vector<Accuracy> &accuracies)
{
  if (!surface->is_distributed())
    return surface;
  // The patch that is closest to a point is no further from it than one that is near.
  const auto reach = [&](const Patch<dim> &patch)
  {
    double most = 0;
    for (const Accuracy &accuracy : accuracies)
      most = std::max(most, 2 * near_reach(patch, accuracy));
    return most;
  };
  return std::make_shared<const Discretization<dim>>(surface->boundary, surface->counted_patches(),
                                                     surface->degree, surface->ranks, reach);
}

template std::shared_ptr<const Discretization<2>>
with_ghosts_for(const std::shared_ptr<const Discretization<2>> &, const std::vector<Accuracy> &);
template std::shared_ptr<const Discretization<3>>
with_ghosts_for(const std::shared_ptr<const Discretization<3>> &, const std::vector<Accuracy> &);
template class SurfaceQuadrature<2>;
template class SurfaceQuadrature<3>;
} // namespace StringBEM::internal
