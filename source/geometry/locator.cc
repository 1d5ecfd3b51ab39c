#include "geometry/locator.h"

namespace StringBEM::internal
{
namespace
{
/** The angle that a patch covers around one of its points, or on a curve just 1. */
template <int dim>
double angle_around(const Patch<dim> &patch, const Ref &at)
{
  if constexpr (dim == 3)
  {
    const CellShape shape = patch.shape();
    const int n = n_corners(shape);
    for (int k = 0; k < n; ++k)
      if (norm(at - corner(shape, k)) < 1e-6)
      {
        const Vec<3> a = patch.map.value(on_side(shape, k, 1e-3)) - patch.corners[k];
        const Vec<3> b =
            patch.map.value(on_side(shape, (k + n - 1) % n, 1 - 1e-3)) - patch.corners[k];
        return std::atan2(norm(cross(a, b)), dot(a, b));
      }
    return pi;
  }
  return 1;
}
} // namespace

template <int dim>
std::optional<Projection> Locator<dim>::project(const Vec<dim> &point, double radius,
                                                const std::optional<unsigned int> component) const
{
  struct Candidate
  {
    unsigned int patch;
    Ref at;
    Vec<dim> position;
    double distance;
  };
  std::vector<Candidate> candidates;
  tree.for_each_within(point, radius,
                       [&](const unsigned int p)
                       {
                         const Patch<dim> &patch = patches[p];
                         if ((component && patch.component != *component) ||
                             norm(point - patch.centre) - patch.radius > radius)
                           return;
                         const Ref at = patch.closest(point);
                         const Vec<dim> position = patch.map.value(at);
                         const double distance = norm(point - position);
                         if (distance > radius)
                           return;
                         candidates.push_back({p, at, position, distance});
                         radius = std::min(radius, distance * (1 + 1e-6) + 1e-15);
                       });
  if (candidates.empty())
    return std::nullopt;
  const Candidate best = *std::min_element(candidates.begin(), candidates.end(),
                                           [](const Candidate &a, const Candidate &b)
                                           { return a.distance < b.distance; });

  // At an edge or a vertex, the normals weighted by their angles tell the side, as Baerentzen and
  // Aanaes showed.
  const auto is_beside = [&](const Candidate &candidate)
  {
    return norm(candidate.position - best.position) <= 1e-3 * best.distance + 1e-15;
  };
  const auto side_of = [&](const Candidate &own)
  {
    double side = 0;
    for (const Candidate &candidate : candidates)
      if (const Patch<dim> &patch = patches[candidate.patch];
          patch.component == patches[own.patch].component && is_beside(candidate))
        side += angle_around(patch, candidate.at) *
                dot(point - candidate.position, limit_normal(patch.map, candidate.at));
    return side;
  };
  const double side = side_of(best);
  // At an interface, the point is behind the closed surface of another subdomain.
  for (const Candidate &other : candidates)
    if (side >= 0 && patches[other.patch].component != patches[best.patch].component &&
        is_beside(other) && side_of(other) < 0)
      return Projection{other.patch, other.at, -other.distance};
  return Projection{best.patch, best.at, std::copysign(best.distance, side)};
}

template <int dim>
std::optional<Vec<dim>> Locator<dim>::crossing(const Vec<dim> &from, const Vec<dim> &to,
                                               const std::optional<unsigned int> skipped) const
{
  const Vec<dim> along = to - from;
  std::optional<Vec<dim>> found;
  tree.for_each_overlap(
      Box<dim>().include(from).include(to),
      [&](const unsigned int p)
      {
        if (found || p == skipped)
          return;
        // Only the stretch of the line within the patch's sphere can meet it.
        const Patch<dim> &patch = patches[p];
        const double middle = dot(patch.centre - from, along) / dot(along, along);
        const double reach = 1.01 * patch.radius / norm(along);
        const double begin = std::max(0., middle - reach), end = std::min(1., middle + reach);
        if (begin >= end || norm(from + middle * along - patch.centre) > 1.01 * patch.radius)
          return;
        const auto line = [&](const double t)
        {
          return std::array{from + (begin + t * (end - begin)) * along, (end - begin) * along};
        };
        if (const auto t = patch.crossing(line))
          found = line(*t)[0];
      });
  return found;
}

template <int dim>
double Locator<dim>::free_distance(const Vec<dim> &from, Vec<dim> to,
                                   const std::optional<unsigned int> skipped) const
{
  constexpr double margin = 1e-6;
  constexpr int max_walls = 100;
  double distance = norm(to - from);
  for (int wall = 0; wall < max_walls && distance > 0; ++wall)
  {
    const auto hit = crossing(from, to, skipped);
    if (!hit)
      break;
    distance = norm(*hit - from);
    to = from + (1 - margin) * (*hit - from);
  }
  return distance;
}

template <int dim>
std::vector<Projection> Locator<dim>::all_within(const Vec<dim> &point, const double radius) const
{
  std::vector<Projection> found;
  tree.for_each_within(point, radius,
                       [&](const unsigned int p)
                       {
                         const Ref at = patches[p].closest(point);
                         const double distance = norm(point - patches[p].map.value(at));
                         if (distance <= radius)
                           found.push_back({p, at, distance});
                       });
  return found;
}

template class Locator<2>;
template class Locator<3>;
} // namespace StringBEM::internal
