#include "fields/interface_error.h"

#include "base/convert.h"
#include "base/parallel.h"

namespace StringBEM::internal
{
namespace
{
/** The root of a half: the errors of two neighbours are taken to be independent. */
constexpr double share_of_jump = 0.7;

/** Neighbours are looked for within this share of a face's half width. */
constexpr double gap_between_faces = 1e-2;

/** The share of the remote stress below which a disturbance counts as none. */
constexpr double negligible_disturbance = 1e-2;

/** A jump across an edge is worth a warning if it is this share of the largest stress. */
constexpr double noticeable_jump = 0.1;

/** The same point on the other patches that meet at a point of a patch's rim. */
template <int dim>
std::vector<Projection> neighbours_at(const Discretization<dim> &surface, const unsigned int p,
                                      const Ref &at)
{
  const Patch<dim> &patch = surface.patches[p];
  std::vector<Projection> others =
      surface.locator.all_within(patch.map.value(at), gap_between_faces * patch.half_width());
  others.erase(std::remove_if(others.begin(), others.end(),
                              [&](const Projection &other) { return other.patch == p; }),
               others.end());
  return others;
}

/** The root mean square of the jumps along those sides of a patch that `counts` selects. */
template <int dim, int n>
double mean_jump(const Discretization<dim> &surface, const PatchField<n> &stress,
                 const unsigned int p, const std::function<bool(int)> &counts)
{
  const Patch<dim> &patch = surface.patches[p];
  double sum = 0, count = 0;
  for (int side = 0; side < n_corners(patch.shape()); ++side)
    // No sample falls on a hanging node, and they lie unevenly since errors have symmetries.
    for (const double fraction : {0.15, 0.4, 0.85})
    {
      if (!counts(side))
        break;
      const Ref at =
          dim == 2 ? corner(patch.shape(), side) : on_side(patch.shape(), side, fraction);
      for (const Projection &other : neighbours_at(surface, p, at))
      {
        sum += std::pow(stress_norm<dim>(stress.at(p, at) - stress.at(other.patch, other.at)), 2);
        ++count;
      }
    }
  return std::sqrt(sum / std::max(count, 1.));
}
} // namespace

template <int dim>
void set_interface_errors(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                          const std::vector<PointField<dim>> &fields,
                          const unsigned int n_attached_cells,
                          std::vector<Vec<n_stress_components(dim)>> &errors)
{
  std::vector<double> values;
  for (const PointField<dim> &field : fields)
    values.insert(values.end(), field.stress.begin(), field.stress.end());
  const PatchField<n_stress_components(dim)> stress(surface, nodes, values);
  const std::size_t offset = nodes.first[surface.begin_patch];
  const auto estimate = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t p = surface.begin_patch + begin; p < surface.begin_patch + end; ++p)
    {
      const Patch<dim> &patch = surface.patches[p];
      const bool is_attached = patch.cell < n_attached_cells;
      // Only the size of an error is ever used, so one component can carry it.
      Vec<n_stress_components(dim)> error{};
      error[0] = share_of_jump *
                 mean_jump<dim>(surface, stress, p,
                                [&](const int side)
                                { return is_attached || !patch.is_kink(patch.kinks[side]); });
      for (std::size_t k = nodes.first[p] - offset; k < nodes.first[p + 1] - offset; ++k)
        if (is_attached || stress_norm<dim>(errors[k]) < error[0])
          errors[k] = error;
    }
  };
  parallel_for(surface.end_patch - surface.begin_patch, 16, estimate);
}

template <int dim>
double least_disturbance(const Discretization<dim> &surface, const LoadSum<dim> &loads)
{
  double sum = 0;
  surface.ranks.together(
      [&]
      {
        for (std::size_t k = surface.begin_node(); k < surface.end_node(); ++k)
        {
          const auto remote =
              loads.remote_stress(to_point(surface.frame().to_user(surface.nodes.positions[k])));
          sum += surface.nodes.weights[k] * (remote * remote);
        }
      });
  return negligible_disturbance * negligible_disturbance * sum;
}

template <int dim>
std::vector<std::string> interface_warnings(const SolutionData<dim> &solution)
{
  const Discretization<dim> &surface = solution.patches();
  double largest_stress = 0, largest_jump = 0;
  Vec<dim> place{};
  for (unsigned int p = 0; p < surface.patches.size(); ++p)
  {
    const Patch<dim> &patch = surface.patches[p];
    if (patch.cell >= solution.attachment.n_cells)
      continue;
    for (int side = 0; side < n_corners(patch.shape()); ++side)
    {
      const Ref at = dim == 2 ? corner(patch.shape(), side) : on_side(patch.shape(), side, 0.5);
      const auto stress = solution.surface_fields().at(p, at).stress;
      largest_stress = std::max(largest_stress, solution.on_surface(p, at).stress.norm());
      if (std::abs(patch.kinks[side]) <= sharp_angle)
        continue;
      for (const Projection &other : neighbours_at(surface, p, at))
        if (const double jump = stress_norm<dim>(
                stress - solution.surface_fields().at(other.patch, other.at).stress);
            jump > largest_jump)
          std::tie(largest_jump, place) = std::pair(jump, patch.map.value(at));
    }
  }
  if (!(largest_jump > noticeable_jump * largest_stress))
    return {};
  return {
      "the stress jumps by " + format(100 * largest_jump / largest_stress, 3) +
      "% of its largest value across an edge of the interface, near " +
      surface.frame().describe(place) +
      ". If the materials differ there, it is singular, and its peak grows as the mesh is refined. "
      "If they are the same, refine the mesh there."};
}

template std::vector<std::string> interface_warnings(const SolutionData<2> &);
template std::vector<std::string> interface_warnings(const SolutionData<3> &);
template void set_interface_errors(const Discretization<2> &, const NodeSet<2> &,
                                   const std::vector<PointField<2>> &, unsigned int,
                                   std::vector<Vec<3>> &);
template void set_interface_errors(const Discretization<3> &, const NodeSet<3> &,
                                   const std::vector<PointField<3>> &, unsigned int,
                                   std::vector<Vec<6>> &);
template double least_disturbance(const Discretization<2> &, const LoadSum<2> &);
template double least_disturbance(const Discretization<3> &, const LoadSum<3> &);
} // namespace StringBEM::internal
