#include "fields/point_values.h"

#include "base/convert.h"
#include "base/parallel.h"

namespace StringBEM::internal
{
namespace
{
/** How a point's value is made: a mix of those at `wall` and at `inner`. */
template <int dim>
struct Recipe
{
  bool in_material = false;
  Projection wall{};
  Vec<dim> inner{};
  double share_of_inner = 1;
};

template <int dim>
Recipe<dim> locate(const Discretization<dim> &surface, const Box<dim> &box, const Vec<dim> &point)
{
  if (!(norm(point) < 1e30))
    return {};
  if (box.distance(point) > 0.1)
    return {surface.boundary->domain == Domain::exterior, {0, {}, -HUGE_VAL}, point};
  const Projection wall = *surface.locator.project(point);
  // The user's coordinates cannot hit the surface more closely than they are rounded.
  const double rounding = 4e-16 * (1 + norm(surface.frame().centre) / surface.frame().length);
  if (std::abs(wall.signed_distance) <= 4e-7 * surface.patches[wall.patch].half_width() + rounding)
    return {true, wall, point, 0};
  return {wall.signed_distance < 0, wall, point};
}

/**
 * The density jumps a little between patches, and the stress of a jump grows like the logarithm of
 * the distance. So a point very close in is interpolated between the surface and a deeper point,
 * which is as deep as the interpolation's error of depth * deeper / width^2 allows.
 */
template <int dim>
void step_back(const SolutionData<dim> &solution, Recipe<dim> &recipe)
{
  const Discretization<dim> &surface = *solution.potential->surface;
  const Patch<dim> &patch = surface.patches[recipe.wall.patch];
  const double depth = -recipe.wall.signed_distance, width = patch.half_width();
  if (depth > 0.01 * width)
    return;
  double deeper =
      width * std::min(0.2, 2 * solution.surface_fields().estimated_error * width / depth);
  // Closer still, even the rounding of the coordinates shows.
  if (depth < 4e-6 * width)
    deeper = std::max(deeper, 6 * depth);
  if (deeper < 5 * depth)
    return;
  const Vec<dim> foot = patch.map.value(recipe.wall.at);
  const Vec<dim> inner = foot + deeper * unit(recipe.inner - foot);
  if (surface.locator.project(inner, 0.5 * deeper) || surface.locator.crossing(recipe.inner, inner))
    return;
  recipe.inner = inner;
  recipe.share_of_inner = depth / deeper;
}
} // namespace

template <int dim>
std::vector<FieldValue<dim>> evaluate_at(const SolutionData<dim> &solution,
                                         const std::vector<dealii::Point<dim>> &points)
{
  const Discretization<dim> &surface = *solution.potential->surface;
  Box<dim> box;
  for (const Component<dim> &component : surface.boundary->components)
    box.include(component.box.lower).include(component.box.upper);
  std::vector<Recipe<dim>> recipes(points.size());
  parallel_for(points.size(), 64,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                   recipes[k] =
                       locate(surface, box, surface.frame().from_user(to_vec<dim>(points[k])));
               });

  std::vector<Vec<dim>> inner_points;
  for (Recipe<dim> &recipe : recipes)
    if (recipe.in_material && recipe.share_of_inner > 0)
    {
      step_back(solution, recipe);
      inner_points.push_back(recipe.inner);
    }
  std::vector<PointField<dim>> fields;
  if (!inner_points.empty())
    fields = field_in_material(*solution.potential, solution.density, inner_points);

  std::vector<FieldValue<dim>> values;
  auto field = fields.begin();
  for (const auto &[in_material, wall, inner, share] : recipes)
  {
    FieldValue<dim> &value = values.emplace_back();
    value.in_material = in_material;
    const auto add = [&value](const double weight, const auto &term)
    {
      value.displacement += weight * term.displacement;
      value.stress += weight * term.stress;
    };
    if (!in_material)
      add(std::numeric_limits<double>::quiet_NaN(), FieldValue<dim>());
    if (in_material && share > 0)
      add(share, solution.to_user(*field++, inner, wall.patch));
    if (in_material && share < 1)
      add(1 - share, solution.on_surface(wall.patch, wall.at));
  }
  return values;
}

template std::vector<FieldValue<2>> evaluate_at(const SolutionData<2> &,
                                                const std::vector<dealii::Point<2>> &);
template std::vector<FieldValue<3>> evaluate_at(const SolutionData<3> &,
                                                const std::vector<dealii::Point<3>> &);
} // namespace StringBEM::internal
