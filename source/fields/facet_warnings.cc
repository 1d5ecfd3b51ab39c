#include "fields/facet_warnings.h"

#include "base/batch.h"
#include "geometry/slenderness.h"

namespace StringBEM::internal
{
namespace
{
/** A kink is worth a warning if the stress jumps there by this share of its largest value.
 * Curved cells have a few such kinks, where flat ones have them all over. */
constexpr double noticeable_on_flat = 1e-2, noticeable_on_curved = 3e-2;
} // namespace

template <int dim>
std::vector<std::string> facet_warnings(const SolutionData<dim> &solution)
{
  const Discretization<dim> &surface = solution.patches();
  const SurfaceFields<dim> &fields = solution.surface_fields();
  double largest_stress = 0, largest_jump = 0, largest_kink = 0;
  const Patch<dim> *worst = nullptr;
  int worst_side = 0;
  const Share share = surface.counted();
  const auto find_largest_stress = [&]
  {
    largest_stress = 0;
    for (unsigned int p = share.begin_patch; p < share.end_patch; ++p)
      if (const Patch<dim> &patch = surface.patches[p]; patch.cell >= solution.attachment.n_cells)
        largest_stress =
            std::max(largest_stress, solution.on_surface(p, centroid(patch.shape())).stress.norm());
  };
  share.ranks.together([&] { run_in_batches(find_largest_stress); });
  for (unsigned int p = share.begin_patch; p < share.end_patch; ++p)
  {
    const Patch<dim> &patch = surface.patches[p];
    if (patch.cell < solution.attachment.n_cells)
      continue;
    for (int side = 0; side < n_corners(patch.shape()); ++side)
    {
      const double kink = patch.sharpness(side), jump = fields.jumps[p].at_sides[side];
      if (jump == 0 || kink > sharp_angle || !patch.is_kink(kink))
        continue;
      largest_kink = std::max(largest_kink, kink);
      if (jump > largest_jump)
        std::tie(largest_jump, worst, worst_side) = std::tuple(jump, &patch, side);
    }
  }
  largest_stress = share.ranks.max(largest_stress);
  largest_kink = share.ranks.max(largest_kink);

  // The place of the largest jump, then that jump and the degree of its cell.
  std::vector<double> found;
  if (share.ranks.has_largest(largest_jump) && worst != nullptr)
  {
    const Vec<dim> place = worst->map.value(on_side(worst->shape(), worst_side, 0.5));
    found.assign(place.begin(), place.end());
    found.insert(found.end(), {largest_jump, double(worst->map.degree())});
  }
  found = share.ranks.gather(found);
  if (found.empty())
    return {};
  const bool is_flat = found[dim + 1] == 1;
  if (!(found[dim] > (is_flat ? noticeable_on_flat : noticeable_on_curved) * largest_stress))
    return {};
  return {std::string("the cells are ") + (is_flat ? "flat" : "coarse") + " and meet at up to " +
          format(largest_kink * 180 / pi, 2) +
          " degrees. Their kinks decide the stress on the wall, most of all near " +
          surface.frame().describe(entry<dim>(found, 0)) + ", where it is that of a " +
          (dim == 2 ? "polygon" : "polyhedron") +
          ", and refining the patches does not help. If the shape is smooth, mesh it with `gmsh "
          "-order 4 -clcurv 30`" +
          (is_flat ? ", or round the cells off with a Smoothing angle of 30." : ".")};
}

template <int dim>
bool is_too_thin(const SolutionData<dim> &solution)
{
  constexpr double untrustworthy = 0.2;
  return !(solution.surface_fields().estimated_error < untrustworthy) &&
         !remark_if_too_thin(solution.patches()).empty();
}

template bool is_too_thin(const SolutionData<2> &);
template bool is_too_thin(const SolutionData<3> &);
template std::vector<std::string> facet_warnings(const SolutionData<2> &);
template std::vector<std::string> facet_warnings(const SolutionData<3> &);
} // namespace StringBEM::internal
