#include "operators/near_blocks.h"

#include "geometry/edge_rule.h"

#include <set>

namespace StringBEM::internal
{
namespace
{
template <int dim>
std::vector<WeightedPoint> test_points(const LayerPotential<dim> &potential,
                                       const EdgeRows edge_rows, const unsigned int patch)
{
  if (edge_rows == EdgeRows::collocated)
    return {};
  return edge_rule(potential.surface->patches[patch], potential.surface->degree);
}

/** The patches that are near any of the points. */
template <int dim>
std::vector<unsigned int> near_any(const LayerPotential<dim> &potential, const unsigned int patch,
                                   const std::vector<WeightedPoint> &points)
{
  const NodeSet<dim> &nodes = potential.surface->nodes;
  std::set<unsigned int> all;
  const auto add = [&](const Vec<dim> &target)
  {
    for (const unsigned int p : potential.quadrature.near_patches(target))
      all.insert(p);
  };
  for (const WeightedPoint &point : points)
    add(potential.surface->patches[patch].map.value(point.at));
  for (std::size_t node = nodes.first[patch]; node < nodes.first[patch + 1]; ++node)
    add(nodes.positions[node]);
  return {all.begin(), all.end()};
}

/**
 * The matrix [node][point] that takes a field at the points to nodal values with the same moments,
 * and so with the same net force.
 */
template <int dim>
std::vector<double> projection(const Patch<dim> &patch, const Element &element,
                               const std::vector<WeightedPoint> &points)
{
  const auto area = [&](const Ref &at)
  {
    return norm(patch.map.jet(at).area_normal());
  };
  std::vector<std::vector<double>> modes;
  std::vector<double> squares(element.size()), matrix;
  for (const WeightedPoint &point : points)
  {
    modes.push_back(element.modes_at(point.at));
    for (std::size_t m = 0; m < element.size(); ++m)
      squares[m] += point.weight * modes.back()[m] * modes.back()[m];
    const double weight = point.weight * area(point.at);
    for (double &value : modes.back())
      value *= weight;
  }
  for (const Ref &node : element.nodes)
  {
    std::vector<double> here = element.modes_at(node);
    const double scale = area(node);
    for (std::size_t m = 0; m < element.size(); ++m)
      here[m] /= squares[m] * scale;
    for (const auto &there : modes)
      matrix.push_back(std::inner_product(here.begin(), here.end(), there.begin(), 0.));
  }
  return matrix;
}
} // namespace

template <int dim>
void for_each_near_block(const LayerPotential<dim> &potential, const Quantity quantity,
                         const EdgeRows edge_rows, const unsigned int target_patch,
                         const BlockSink &sink)
{
  const NodeSet<dim> &nodes = potential.surface->nodes;
  const Element &element = *nodes.elements[target_patch];
  const std::size_t first = nodes.first[target_patch];
  thread_local Samples<dim> samples;
  samples.rounding = rounding_for(potential.kernel_for(quantity));
  std::vector<double> block;
  const auto integrate = [&](const unsigned int p, const Vec<dim> &normal)
  {
    block.resize(n_values(dim, quantity) * dim * nodes.elements[p]->size());
    PatchIntegrals<dim>::get().of_modes(
        {potential.kernel_for(quantity), quantity, normal, nodes.elements[p]}, samples,
        block.data());
  };

  const std::vector<WeightedPoint> points = test_points(potential, edge_rows, target_patch);
  if (points.empty())
  {
    for (std::size_t i = 0, node = first; i < element.size(); ++i, ++node)
      for (const unsigned int p : potential.quadrature.near_patches(nodes.positions[node]))
      {
        potential.sample(p, nodes.positions[node], Foot{target_patch, element.nodes[i]}, quantity,
                         samples);
        potential.quadrature.cancel_sources(p, nodes.positions[node], samples);
        integrate(p, nodes.normals[node]);
        sink(node, p, block.data());
      }
    return;
  }

  const Patch<dim> &patch = potential.surface->patches[target_patch];
  const std::vector<double> shares = projection(patch, element, points);
  std::vector<std::vector<double>> sums(element.size());
  for (const unsigned int p : near_any(potential, target_patch, points))
  {
    for (std::size_t i = 0; i < element.size(); ++i)
    {
      samples.clear();
      potential.quadrature.cancel_sources(p, nodes.positions[first + i], samples);
      integrate(p, nodes.normals[first + i]);
      sums[i] = block;
    }
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      const Jet<dim> jet = patch.map.jet(points[k].at);
      potential.sample(p, jet.position, Foot{target_patch, points[k].at}, quantity, samples);
      integrate(p, jet.normal());
      for (std::size_t i = 0; i < element.size(); ++i)
        if (const double share = shares[i * points.size() + k]; std::abs(share) > 1e-14)
          for (std::size_t j = 0; j < block.size(); ++j)
            sums[i][j] += share * block[j];
    }
    for (std::size_t i = 0; i < element.size(); ++i)
      sink(first + i, p, sums[i].data());
  }
}

template <int dim>
std::vector<unsigned int> patches_in_row(const LayerPotential<dim> &potential,
                                         const EdgeRows edge_rows, const std::size_t node)
{
  const unsigned int patch = potential.surface->nodes.patch_of(node);
  const std::vector<WeightedPoint> points = test_points(potential, edge_rows, patch);
  return points.empty()
             ? potential.quadrature.near_patches(potential.surface->nodes.positions[node])
             : near_any(potential, patch, points);
}

template void for_each_near_block(const LayerPotential<2> &, Quantity, EdgeRows, unsigned int,
                                  const BlockSink &);
template void for_each_near_block(const LayerPotential<3> &, Quantity, EdgeRows, unsigned int,
                                  const BlockSink &);
template std::vector<unsigned int> patches_in_row(const LayerPotential<2> &, EdgeRows, std::size_t);
template std::vector<unsigned int> patches_in_row(const LayerPotential<3> &, EdgeRows, std::size_t);
} // namespace StringBEM::internal
