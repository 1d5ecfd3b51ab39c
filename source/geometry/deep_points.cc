#include "geometry/deep_points.h"

#include "base/parallel.h"
#include "geometry/clearance.h"

namespace StringBEM::internal
{
namespace
{
/** Points are tried above about this many patches of a cavity, at heights in this ratio. */
constexpr std::size_t n_tried_patches = 12;
constexpr double ratio_of_heights = 1.3;

/** The middle keeps the symmetry of a cavity, so it wins unless it is this much shallower. */
constexpr double advantage_of_middle = 1.25;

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
  for (std::size_t k = 0; k < patches.size(); k += 1 + patches.size() / n_tried_patches)
  {
    const Patch<dim> &patch = surface.patches[patches[k]];
    const Jet<dim> base = patch.map.jet(centroid(patch.shape()));
    for (double height = norm(box.extent()) / 2; height > std::max(best.depth, 1e-14);
         height /= ratio_of_heights)
      if (!surface.boundary->zone_names.empty())
        try_point(surface, component, base.position + height * base.normal(), 1, best);
      else if (cone_is_clear(surface.locator, patches[k], base, height))
      {
        try_point(surface, component, base.position + height * base.normal(), 1, best);
        break;
      }
  }

  Vec<dim> moment{};
  double area = 0;
  for (const unsigned int p : patches)
    for (std::size_t node = surface.nodes.first[p]; node < surface.nodes.first[p + 1]; ++node)
    {
      moment += surface.nodes.weights[node] * surface.nodes.positions[node];
      area += surface.nodes.weights[node];
    }
  try_point(surface, component, moment / area, advantage_of_middle, best);
  return best;
}

/** Where the search of a distributed surface starts: above a few of each cavity's patches. */
template <int dim>
std::vector<std::pair<unsigned int, Vec<dim>>> own_trial_points(const Discretization<dim> &surface)
{
  constexpr int n_heights = 40;
  const auto &components = surface.boundary->components;
  std::vector<double> counts(components.size());
  for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
    ++counts[surface.patches[p].component];
  surface.ranks.sum(counts);
  std::vector<std::size_t> n_seen(components.size());
  std::vector<std::pair<unsigned int, Vec<dim>>> points;
  for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
  {
    const Patch<dim> &patch = surface.patches[p];
    const unsigned int c = patch.component;
    if (!components[c].is_cavity ||
        n_seen[c]++ % (1 + static_cast<std::size_t>(counts[c]) / n_tried_patches) != 0)
      continue;
    const Vec<dim> normal = patch.map.jet(centroid(patch.shape())).normal();
    double height = norm(components[c].box.extent()) / 2;
    for (int k = 0; k < n_heights; ++k, height /= ratio_of_heights)
      points.emplace_back(c, patch.centre + height * normal);
  }
  return points;
}

/** Each point is tried by the rank that is closest to it. Collective. */
template <int dim>
std::vector<DeepPoint<dim>> distributed_deep_points(const Discretization<dim> &surface)
{
  const Ranks &ranks = surface.ranks;
  const auto &components = surface.boundary->components;
  auto trials = own_trial_points(surface);
  const std::size_t n_above_patches = trials.size();
  for (unsigned int c = ranks.rank(); c < components.size(); c += ranks.size())
    if (components[c].is_cavity)
      trials.emplace_back(c, components[c].box.centre());
  std::vector<Vec<dim>> points;
  points.reserve(trials.size());
  for (const auto &trial : trials)
    points.push_back(trial.second);
  const auto find_walls = [&](const std::vector<Vec<dim>> &asked)
  {
    std::vector<double> walls;
    for (const Vec<dim> &point : asked)
    {
      const Projection wall = *surface.locator.project(point);
      walls.insert(walls.end(),
                   {double(surface.patches[wall.patch].component), wall.signed_distance});
    }
    return walls;
  };
  const std::vector<double> walls = ask_ranks<dim>(
      points, closest_ranks(surface.counted_patches(), points, ranks), 2, find_walls, ranks);

  // By cavity, this rank's best: the number of the cavity, the merit, the depth and the place.
  std::map<unsigned int, Vec<3 + dim>> own;
  for (std::size_t k = 0; k < trials.size(); ++k)
    if (const unsigned int c = trials[k].first; walls[2 * k] == c)
    {
      const double depth = walls[2 * k + 1];
      Vec<3 + dim> record{
          {double(c), (k < n_above_patches ? 1 : advantage_of_middle) * depth, depth}};
      std::copy_n(points[k].begin(), dim, record.begin() + 3);
      own[c] = std::max(own[c], record);
    }
  std::vector<double> all;
  for (const auto &[c, record] : own)
    all.insert(all.end(), record.begin(), record.end());
  all = ranks.gather(all);
  std::vector<DeepPoint<dim>> best(components.size());
  std::vector<double> merits(components.size());
  for (std::size_t k = 0; k < all.size(); k += 3 + dim)
    if (const auto c = static_cast<std::size_t>(all[k]); all[k + 1] > merits[c])
    {
      merits[c] = all[k + 1];
      best[c].depth = all[k + 2];
      std::copy_n(&all[k + 3], dim, best[c].position.begin());
    }
  return best;
}
} // namespace

template <int dim>
std::vector<DeepPoint<dim>> deep_points(const Discretization<dim> &surface)
{
  if (surface.is_distributed())
    return distributed_deep_points(surface);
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
