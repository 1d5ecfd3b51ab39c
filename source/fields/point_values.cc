#include "fields/point_values.h"

#include "base/batch.h"
#include "base/convert.h"
#include "base/parallel.h"

namespace StringBEM::internal
{
namespace
{
/** Points within this share of a patch's half width are on it. */
constexpr double on_wall = 4e-7;

/** Beyond this distance from the surface's box, in its frame, no projection is needed. */
constexpr double far_away = 0.1;

/** In half widths of a patch, the longest step of an interpolation between it and deeper points. */
constexpr double longest_step = 0.12;

/** How a point's value is made: a weighted sum of those on the wall and at points in the material.
 */
template <int dim>
struct Stencil
{
  bool in_material = false;
  Projection wall{};
  double wall_weight = 0;
  std::vector<std::pair<MaterialPoint<dim>, double>> inner;
};

template <int dim>
Stencil<dim> locate(const Discretization<dim> &surface, const Box<dim> &box, const Vec<dim> &point)
{
  if (!(norm(point) < 1e30))
    return {};
  if (const double distance = box.distance(point); distance > far_away && !surface.boundary->ground)
  {
    if (surface.boundary->domain != Domain::exterior)
      return {};
    return {true, {0, {}, -distance}, 0, {{{point, 0, distance}, 1}}};
  }
  const Projection wall = *surface.locator.project(point);
  const Patch<dim> &patch = surface.patches[wall.patch];
  // The user's coordinates cannot hit the surface more closely than they are rounded.
  const double rounding = 4e-16 * (1 + norm(surface.frame().centre) / surface.frame().length);
  const double contact = on_wall * patch.half_width() + rounding;
  if (wall.signed_distance < -contact)
    return {true, wall, 0, {{{point, surface.subdomain_of(wall.patch), -wall.signed_distance}, 1}}};
  return {wall.signed_distance <= contact + patch.geometric_error, wall, 1, {}};
}

/**
 * A direction from a point into the material that leads away from all walls within `reach`: along
 * the normal near a face, and along the bisector near an edge.
 */
template <int dim>
Vec<dim> way_inward(const Discretization<dim> &surface, const Vec<dim> &point, const double reach)
{
  constexpr int max_pushes = 2 * dim;
  Vec<dim> pushed = point;
  for (int push = 0; push < max_pushes; ++push)
  {
    const auto wall = surface.locator.project(pushed, 0.99 * reach);
    if (!wall || !(wall->signed_distance < 0))
      break;
    const Vec<dim> foot = surface.patches[wall->patch].map.value(wall->at);
    pushed = foot + reach * unit(pushed - foot);
  }
  return unit(pushed - point);
}

/**
 * Tries to make the stencil Lagrange's interpolation along a line through its point, between the
 * wall and `n` points that are `step` apart.
 */
template <int dim>
bool interpolate(const Discretization<dim> &surface, const double step, const int n,
                 Stencil<dim> &stencil)
{
  // In a sharp wedge the line runs nearly along both walls.
  constexpr double least_clearance = 0.2;
  const MaterialPoint<dim> point = stencil.inner[0].first;
  const Vec<dim> direction = way_inward(surface, point.position, step);
  if (!std::isfinite(norm(direction)))
    return false;
  const double back =
      surface.locator.free_distance(point.position, point.position - step * direction);
  // Past a re-entrant edge the line may find no wall, or only a distant one.
  const bool meets_wall = back < 0.9 * step;
  const double place = meets_wall ? back : point.depth;
  const Vec<dim> start = meets_wall
                             ? point.position - back * direction
                             : surface.patches[stencil.wall.patch].map.value(stencil.wall.at);
  if (surface.locator.crossing(point.position, start + (n * step) * direction))
    return false;

  Stencil<dim> result{true, stencil.wall, 1, {}};
  if (meets_wall)
  {
    // Seen from just inside, the wall's patch is one of this subdomain's.
    result.wall = *surface.locator.project(start + 1e-3 * back * direction);
    result.wall.at = surface.patches[result.wall.patch].closest(start);
  }
  for (int k = 1; k <= n; ++k)
  {
    const Vec<dim> position = start + (k * step) * direction;
    const auto wall = surface.locator.project(position, step);
    const double depth = wall ? -wall->signed_distance : step;
    if (depth < least_clearance * step)
      return false;
    double weight = 1;
    for (int j = 0; j <= n; ++j)
      weight *= j == k ? 1 : (place / step - j) / (k - j);
    result.inner.push_back({{position, point.subdomain, depth}, weight});
    result.wall_weight -= weight;
  }
  stencil = std::move(result);
  return true;
}

/**
 * The unknowns jump a little between patches, and the stress of a jump grows toward the surface:
 * like the logarithm of the depth for a density, and like its inverse for a displacement. So a
 * point very close in is interpolated between the surface and deeper points.
 */
template <int dim>
void keep_off_wall(const SolutionData<dim> &solution, Stencil<dim> &stencil)
{
  constexpr int n_inner = 3;
  // In half widths of the patch. The interpolation's error is like the fourth power of the step.
  constexpr double shortest_step = 2e-3;
  const Discretization<dim> &surface = solution.patches();
  const double depth = stencil.inner[0].first.depth;
  const double width = surface.patches[stencil.wall.patch].half_width();
  if (depth > longest_step * width)
    return;
  const double error = solution.surface_fields().estimated_error;
  const double best = solution.statistics.formulation == Formulation::direct
                          ? std::pow(error, 0.25) / 2
                          : std::pow(error, 1. / 3) / 8;
  // A thin wall has no room for the first try.
  double step = width * std::clamp(best, shortest_step, longest_step);
  while (step > 1.5 * depth && !interpolate(surface, step, n_inner, stencil))
    step /= 2;
}

/**
 * The stencils of points in the surface's frame. One that is clear of all walls, and well within
 * the free ball about an earlier one, is on the same side and needs no projection.
 */
template <int dim>
std::vector<Stencil<dim>> stencils_of(const SolutionData<dim> &solution,
                                      const std::vector<Vec<dim>> &points)
{
  constexpr std::size_t run = 256;
  constexpr double well_within = 0.8;
  const Discretization<dim> &surface = solution.patches();
  const Box<dim> box = surface.boundary->box();
  const bool are_many = points.size() > surface.patches.size();
  std::vector<Box<dim>> fringes;
  for (std::size_t p = 0; p < surface.patches.size() && are_many; ++p)
  {
    const Patch<dim> &patch = surface.patches[p];
    const double width = longest_step * patch.half_width() + patch.geometric_error;
    fringes.push_back(Box<dim>().include(patch.box.lower, width).include(patch.box.upper, width));
  }
  const BoxTree<dim> tree(fringes);
  const auto is_clear = [&](const Vec<dim> &point)
  {
    bool clear = are_many;
    tree.for_each_overlap(Box<dim>().include(point), [&](unsigned int) { clear = false; });
    return clear;
  };

  std::vector<Stencil<dim>> stencils(points.size());
  std::vector<char> is_projected(points.size());
  const auto locate_runs = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t k = run * begin, last = k; k < std::min(run * end, points.size()); ++k)
    {
      const double free = k % run == 0 ? 0 : std::abs(stencils[last].wall.signed_distance);
      const double distance = norm(points[k] - points[last]);
      if (distance < well_within * free && is_clear(points[k]))
      {
        stencils[k] = {!stencils[last].inner.empty(), stencils[last].wall, 0, {}};
        if (stencils[k].in_material)
          stencils[k].inner = {
              {{points[k], stencils[last].inner[0].first.subdomain, free - distance}, 1}};
        continue;
      }
      stencils[last = k] = locate(surface, box, points[k]);
      is_projected[k] = 1;
    }
  };
  parallel_for((points.size() + run - 1) / run, 1, locate_runs);
  // This may make the fields on the surface, and so call the loads, which belong on this thread.
  for (std::size_t k = 0; k < points.size(); ++k)
    if (is_projected[k] != 0 && !stencils[k].inner.empty())
      keep_off_wall(solution, stencils[k]);
  return stencils;
}

/** The values of the stencils, from the `fields` at all their inner points. */
template <int dim>
std::vector<FieldValue<dim>> combine(const SolutionData<dim> &solution,
                                     const std::vector<Stencil<dim>> &stencils,
                                     const std::vector<PointField<dim>> &fields)
{
  const Discretization<dim> &surface = solution.patches();
  std::vector<FieldValue<dim>> values;
  values.reserve(stencils.size());
  auto field = fields.begin();
  for (const auto &[in_material, wall, wall_weight, inner] : stencils)
  {
    FieldValue<dim> &value = values.emplace_back();
    value.in_material = in_material;
    if (in_material)
      value.zone = inner.empty() ? surface.zone_of(wall.patch)
                                 : surface.boundary->subdomains[inner[0].first.subdomain].zone;
    const auto add = [&value](const double weight, const auto &term)
    {
      value.displacement += weight * term.displacement;
      value.stress += weight * term.stress;
    };
    if (!in_material)
      add(std::numeric_limits<double>::quiet_NaN(), FieldValue<dim>());
    else if (wall_weight != 0)
      add(wall_weight, solution.on_surface(wall.patch, wall.at));
    for (const auto &[point, weight] : inner)
      add(weight, solution.to_user(*field++, point.position, point.subdomain));
  }
  return values;
}

/** On a distributed surface this is collective, and each rank passes those that it is closest to.
 */
template <int dim>
std::vector<FieldValue<dim>> evaluate_here(const SolutionData<dim> &solution,
                                           const std::vector<Vec<dim>> &points)
{
  const std::vector<Stencil<dim>> stencils = stencils_of(solution, points);
  std::vector<MaterialPoint<dim>> inner_points;
  inner_points.reserve(stencils.size());
  for (const Stencil<dim> &stencil : stencils)
    for (const auto &[point, weight] : stencil.inner)
      inner_points.push_back(point);
  std::vector<PointField<dim>> fields;
  if (solution.holders().any(!inner_points.empty()))
    fields = solution.representation->in_material(inner_points);

  std::vector<FieldValue<dim>> values;
  solution.holders().together(
      [&] { values = in_batches([&] { return combine(solution, stencils, fields); }); });
  return values;
}
} // namespace

template <int dim>
std::vector<double> packed(const std::vector<FieldValue<dim>> &values)
{
  std::vector<double> numbers;
  numbers.reserve(n_packed_numbers(dim) * values.size());
  for (const FieldValue<dim> &value : values)
  {
    numbers.insert(numbers.end(), {value.in_material ? 1. : 0., double(value.zone)});
    for (int d = 0; d < dim; ++d)
      numbers.push_back(value.displacement[d]);
    for (int k = 0; k < n_stress_components(dim); ++k)
      numbers.push_back(value.stress.access_raw_entry(k));
  }
  return numbers;
}

template <int dim>
std::vector<FieldValue<dim>> unpacked(const std::vector<double> &numbers)
{
  std::vector<FieldValue<dim>> values(numbers.size() / n_packed_numbers(dim));
  auto next = numbers.begin();
  for (FieldValue<dim> &value : values)
  {
    value.in_material = *next++ != 0;
    value.zone = static_cast<unsigned int>(*next++);
    for (int d = 0; d < dim; ++d)
      value.displacement[d] = *next++;
    for (int k = 0; k < n_stress_components(dim); ++k)
      value.stress.access_raw_entry(k) = *next++;
  }
  return values;
}

template <int dim>
std::vector<FieldValue<dim>> evaluate_at(const SolutionData<dim> &solution,
                                         const std::vector<dealii::Point<dim>> &points)
{
  const Discretization<dim> &surface = solution.patches();
  std::vector<Vec<dim>> in_frame;
  in_frame.reserve(points.size());
  for (const dealii::Point<dim> &point : points)
    in_frame.push_back(surface.frame().from_user(to_vec<dim>(point)));
  if (!surface.is_distributed())
    return evaluate_here(solution, in_frame);
  return unpacked<dim>(ask_ranks<dim>(
      in_frame, closest_ranks(surface.counted_patches(), in_frame, surface.ranks),
      n_packed_numbers(dim),
      [&](const std::vector<Vec<dim>> &asked) { return packed(evaluate_here(solution, asked)); },
      surface.ranks));
}

template std::vector<double> packed(const std::vector<FieldValue<2>> &);
template std::vector<FieldValue<2>> unpacked(const std::vector<double> &);
template std::vector<double> packed(const std::vector<FieldValue<3>> &);
template std::vector<FieldValue<3>> unpacked(const std::vector<double> &);
template std::vector<FieldValue<2>> evaluate_at(const SolutionData<2> &,
                                                const std::vector<dealii::Point<2>> &);
template std::vector<FieldValue<3>> evaluate_at(const SolutionData<3> &,
                                                const std::vector<dealii::Point<3>> &);
} // namespace StringBEM::internal
