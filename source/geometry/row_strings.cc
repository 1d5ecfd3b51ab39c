#include "geometry/row_strings.h"

#include "base/parallel.h"

namespace StringBEM::internal
{
namespace
{
/** The share of its node's clearance that a string takes. */
constexpr double share_of_clearance = 0.2;

/** The distance of a point from the rim of its patch, to first order. */
template <int dim>
double distance_to_rim(const Patch<dim> &patch, const Ref &at)
{
  const auto gradients = patch.map.jet(at).gradients();
  double distance = HUGE_VAL;
  for (int side = 0; side < n_corners(patch.shape()); ++side)
  {
    const double here = distance_to_side(patch.shape(), side, at);
    Vec<dim> slope{};
    for (int d = 0; d < dim - 1; ++d)
    {
      Ref next = at;
      next[d] += 1;
      slope += (distance_to_side(patch.shape(), side, next) - here) * gradients[d];
    }
    distance = std::min(distance, here / norm(slope));
  }
  return distance;
}
} // namespace

template <int dim>
std::vector<double> row_string_lengths(const Discretization<dim> &surface)
{
  const NodeSet<dim> &nodes = surface.nodes;
  std::vector<double> lengths(surface.end_node() - surface.begin_node());
  const auto measure = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t k = begin, node = surface.begin_node() + begin; k < end; ++k, ++node)
    {
      const unsigned int p = nodes.patch_of(node);
      const Patch<dim> &patch = surface.patches[p];
      double clearance = distance_to_rim(patch, nodes.elements[p]->nodes[node - nodes.first[p]]);
      for (const Projection &wall : surface.locator.all_within(nodes.positions[node], clearance))
        if (wall.patch != p && surface.subdomain_of(wall.patch) == surface.subdomain_of(p))
          clearance = std::min(clearance, wall.signed_distance);
      lengths[k] = share_of_clearance * clearance;
    }
  };
  parallel_for(lengths.size(), 256, measure);
  return lengths;
}

template std::vector<double> row_string_lengths(const Discretization<2> &);
template std::vector<double> row_string_lengths(const Discretization<3> &);
} // namespace StringBEM::internal
