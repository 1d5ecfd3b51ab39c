#include "solver/formulation_choice.h"

#include "geometry/slenderness.h"
#include "operators/cavity_dilatation.h"
#include "operators/cavity_sources.h"

namespace StringBEM::internal
{
namespace
{
/** Curved cells stand for a smooth surface while fewer than this share of them has a kink. */
constexpr double max_kinked_share = 0.25;

template <int dim>
bool has_edges(const Boundary<dim> &boundary)
{
  std::size_t n_kinked = 0;
  bool is_sharp = false;
  for (const Patch<dim> &cell : boundary.cells)
  {
    bool is_kinked = false;
    for (int k = 0; k < n_corners(cell.shape()); ++k)
    {
      is_sharp = is_sharp || std::abs(cell.kinks[k]) > sharp_angle || cell.tips[k];
      is_kinked = is_kinked || cell.is_kink(cell.kinks[k]);
    }
    n_kinked += is_kinked;
  }
  return boundary.holders.any(is_sharp) ||
         boundary.holders.sum(n_kinked - max_kinked_share * boundary.cells.size()) > 0;
}
} // namespace

template <int dim>
Formulation choose_formulation(const Discretization<dim> &surface, const SolidParts<dim> &solid,
                               const SolverSettings &settings)
{
  const bool is_tailored =
      settings.kernel != Kernel::loaded ||
      !std::holds_alternative<std::monostate>(settings.strings.implementation());
  if (settings.formulation == Formulation::direct && is_tailored)
    throw InputError("the direct formulation has its own kernel and strings. Leave both at their "
                     "defaults, or choose the indirect formulation.");
  if (!solid.supports.empty() || !surface.boundary->zone_names.empty() || surface.boundary->ground)
  {
    if (settings.formulation == Formulation::indirect || is_tailored)
      throw InputError(
          "supports, several materials and the ground need the direct formulation. Leave the "
          "formulation, the kernel and the strings at their defaults.");
    return Formulation::direct;
  }
  if (settings.formulation != Formulation::automatic)
    return settings.formulation;
  if (is_tailored)
    return Formulation::indirect;
  const bool is_direct_better = has_edges(*surface.boundary) || slenderness(surface) > slender ||
                                (solid.host.effective_poisson_ratio(dim) > nearly_incompressible &&
                                 has_unresolved_dilatation(surface));
  return is_direct_better ? Formulation::direct : Formulation::indirect;
}

template Formulation choose_formulation(const Discretization<2> &, const SolidParts<2> &,
                                        const SolverSettings &);
template Formulation choose_formulation(const Discretization<3> &, const SolidParts<3> &,
                                        const SolverSettings &);
} // namespace StringBEM::internal
