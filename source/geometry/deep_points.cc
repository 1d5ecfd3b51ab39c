#include "geometry/deep_points.h"

#include "base/parallel.h"
#include "geometry/clearance.h"

namespace StringBEM::internal
{
namespace
{
/** Raises the depth of `best` if `point` is deeper in the void of `component`. */
template <int dim>
bool try_point(const Discretization<dim> &surface, const unsigned int component,
               const Vec<dim> &point, const double advantage, DeepPoint<dim> &best)
{
  // Only the cavity's own subdomain must keep clear of the point, unless one density spans them
  // all.
  const bool has_zones = !surface.boundary->zone_names.empty();
  const Projection wall = *surface.locator.project(
      point, HUGE_VAL, has_zones ? std::optional(component) : std::nullopt);
  if (surface.patches[wall.patch].component != component ||
      advantage * wall.signed_distance <= best.depth)
    return false;
  best = {point, wall.signed_distance};
  return true;
}

template <int dim>
DeepPoint<dim> deep_point(const Discretization<dim> &surface, const unsigned int component,
                          const std::vector<unsigned int> &patches)
{
  const Box<dim> &box = surface.boundary->components[component].box;
  DeepPoint<dim> best;
  for (std::size_t k = 0; k < patches.size(); k += 1 + patches.size() / 12)
  {
    const Patch<dim> &patch = surface.patches[patches[k]];
    const Jet<dim> base = patch.map.jet(centroid(patch.shape()));
    for (double height = norm(box.extent()) / 2; height > std::max(best.depth, 1e-14);
         height /= 1.3)
      if (!surface.boundary->zone_names.empty())
        try_point(surface, component, base.position + height * base.normal(), 1, best);
      else if (cone_is_clear(surface.locator, patches[k], base, height))
      {
        try_point(surface, component, base.position + height * base.normal(), 1, best);
        break;
      }
  }

  // The centroid keeps the symmetry of the cavity, so it wins unless it is much shallower.
  Vec<dim> moment{};
  double area = 0;
  for (const unsigned int p : patches)
    for (std::size_t node = surface.nodes.first[p]; node < surface.nodes.first[p + 1]; ++node)
    {
      moment += surface.nodes.weights[node] * surface.nodes.positions[node];
      area += surface.nodes.weights[node];
    }
  try_point(surface, component, moment / area, 1.25, best);
  return best;
}
} // namespace

template <int dim>
std::vector<DeepPoint<dim>> deep_points(const Discretization<dim> &surface)
{
  const auto &components = surface.boundary->components;
  std::vector<std::vector<unsigned int>> patches(components.size());
  for (unsigned int p = 0; p < surface.patches.size(); ++p)
    patches[surface.patches[p].component].push_back(p);
  std::vector<DeepPoint<dim>> points(components.size());
  parallel_for(components.size(), 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t c = begin; c < end; ++c)
                   if (components[c].is_cavity)
                     points[c] = deep_point(surface, c, patches[c]);
               });
  return points;
}

template std::vector<DeepPoint<2>> deep_points(const Discretization<2> &);
template std::vector<DeepPoint<3>> deep_points(const Discretization<3> &);
} // namespace StringBEM::internal
