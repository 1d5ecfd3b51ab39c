#include "fields/stress_jumps.h"

namespace StringBEM::internal
{
namespace
{
/** A jump of more than this many times the likely error is the exact stress's own. */
constexpr double significant = 2.4;

/** Neighbours are looked for within this share of a patch's half width. */
constexpr double contact = 1e-3;

/** The largest difference from a neighbour's stress at some points, if it is significant. */
template <int dim>
double jump_at(const Discretization<dim> &surface, const SurfaceFields<dim> &fields,
               const unsigned int p, const std::vector<Ref> &points)
{
  const Patch<dim> &patch = surface.patches[p];
  double jump = 0, error = 0;
  for (const Ref &at : points)
  {
    const auto stress = fields.at(p, at).stress;
    for (const Projection &other :
         surface.locator.all_within(patch.map.value(at), contact * patch.half_width()))
      if (surface.subdomain_of(other.patch) == surface.subdomain_of(p))
      {
        jump = std::max(jump, stress_norm<dim>(stress - fields.at(other.patch, other.at).stress));
        error = std::max(error, fields.error_at(other.patch, other.at));
      }
  }
  return jump > significant * error ? jump : 0;
}

template <int dim>
StressJumps jumps_of(const Discretization<dim> &surface, const SurfaceFields<dim> &fields,
                     const unsigned int p)
{
  const Patch<dim> &patch = surface.patches[p];
  const CellShape shape = patch.shape();
  StressJumps jumps;
  for (int k = 0; k < n_corners(shape); ++k)
  {
    if (patch.is_kink(patch.sharpness(k)))
      jumps.at_sides[k] =
          jump_at(surface, fields, p,
                  dim == 2 ? std::vector{corner(shape, k)}
                           : std::vector{on_side(shape, k, 0.2), on_side(shape, k, 0.5),
                                         on_side(shape, k, 0.8)});
    if (dim == 3 && (patch.tips[k] || patch.is_kink(patch.corner_kinks[k])))
      jumps.at_corners[k] = jump_at(surface, fields, p, {corner(shape, k)});
  }
  return jumps;
}
} // namespace

template <int dim>
std::vector<StressJumps> find_stress_jumps(const Discretization<dim> &surface,
                                           const SurfaceFields<dim> &fields)
{
  constexpr std::size_t n = 8;
  std::vector<double> values(n * (surface.end_patch - surface.begin_patch));
  parallel_for(values.size() / n, 16,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                 {
                   const StressJumps own = jumps_of(surface, fields, surface.begin_patch + k);
                   add_to_entry(values, 2 * k, Vec<4>{own.at_sides});
                   add_to_entry(values, 2 * k + 1, Vec<4>{own.at_corners});
                 }
               });
  values = on_held_patches(surface, std::move(values), n);
  std::vector<StressJumps> jumps;
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    jumps.push_back({entry<4>(values, 2 * p), entry<4>(values, 2 * p + 1)});
  return jumps;
}

template std::vector<StressJumps> find_stress_jumps(const Discretization<2> &,
                                                    const SurfaceFields<2> &);
template std::vector<StressJumps> find_stress_jumps(const Discretization<3> &,
                                                    const SurfaceFields<3> &);
} // namespace StringBEM::internal
