#include "geometry/ground_reach.h"

#include "geometry/refinement.h"

namespace StringBEM::internal
{
namespace
{
/** Under a net force, a rim that is R times the model's scale away costs this over R. */
constexpr double error_of_rim(const int dim)
{
  return dim == 2 ? 3 : 0.03;
}
} // namespace

template <int dim>
double ground_reach(const Discretization<dim> &surface)
{
  double reach = 0;
  for (const Patch<dim> &patch : surface.patches)
    reach = std::max(reach, surface.boundary->ground->remoteness(patch.centre));
  return reach;
}

template <int dim>
std::shared_ptr<const Discretization<dim>>
with_ground_for(const std::shared_ptr<const Discretization<dim>> &surface, const double tolerance)
{
  const auto &ground = surface->boundary->ground;
  if (!ground)
    return surface;
  // The centres of a ring lie twice as far out as its inner rim, and two thirds as far as its outer
  // one.
  constexpr double least_reach = 30;
  const double present = ground_reach(*surface);
  const double needed =
      2 * std::max(least_reach, error_of_rim(dim) / tolerance * ground->scale / ground->half_width);
  std::vector<Patch<dim>> patches;
  for (const Patch<dim> &cell : surface->boundary->cells)
    if (const double remoteness = ground->remoteness(cell.centre);
        remoteness / 2 > (1 - 1e-9) * present && remoteness < needed &&
        surface->boundary->is_distant(cell))
      patches.push_back(cell);
  if (patches.empty())
    return surface;
  patches.insert(patches.begin(), surface->patches.begin(), surface->patches.end());
  return surface->with_patches(std::move(patches));
}

template <int dim>
void refine_under_ground(const Boundary<dim> &boundary, std::vector<Patch<dim>> &patches)
{
  std::vector<Patch<dim>> ground;
  std::copy_if(patches.begin(), patches.end(), std::back_inserter(ground),
               [](const Patch<dim> &patch) { return patch.material_id == ground_id; });
  const Locator<dim> locator(ground);
  std::vector<Patch<dim>> open(patches.rbegin(), patches.rend());
  patches.clear();
  while (!open.empty())
  {
    const Patch<dim> patch = std::move(open.back());
    open.pop_back();
    const bool is_closed = patch.component != boundary.ground->component &&
                           patch.other_component != boundary.ground->component;
    const auto above = is_closed && !boundary.components[patch.component].body
                           ? locator.project(patch.centre, 2 * patch.radius)
                           : std::nullopt;
    const double cell_size = 2 * boundary.cell_of(patch).radius;
    // The radius is 0.7 of the side of a square.
    if (above &&
        patch.radius > size_at_distance(std::abs(above->signed_distance), cell_size,
                                        boundary.ground->coarseness) &&
        patch.radius > cell_size / 32)
      append_children(patch, Split::both, open);
    else
      patches.push_back(patch);
  }
}

template double ground_reach(const Discretization<2> &);
template std::shared_ptr<const Discretization<2>>
with_ground_for(const std::shared_ptr<const Discretization<2>> &, double);
template void refine_under_ground(const Boundary<2> &, std::vector<Patch<2>> &);
template double ground_reach(const Discretization<3> &);
template std::shared_ptr<const Discretization<3>>
with_ground_for(const std::shared_ptr<const Discretization<3>> &, double);
template void refine_under_ground(const Boundary<3> &, std::vector<Patch<3>> &);
} // namespace StringBEM::internal
