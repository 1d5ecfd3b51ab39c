#include "geometry/slenderness.h"
#include "solver/direct_level.h"
#include "solver/equation.h"
#include "solver/far_translation.h"
#include "solver/other_degree.h"
#include "solver/right_hand_side.h"
#include "solver/solid_checks.h"
#include "summation/accuracy.h"

namespace StringBEM::internal
{
namespace
{
/** The check's tolerances are this much looser, so that it shares no error with the solution. */
constexpr double slack_of_check = 3;

/** Patches narrower than this, in the surface's frame, magnify errors in their stress. */
constexpr double ordinary_width = 0.01;

/** GMRES reaches no lower residual than this. */
constexpr double least_residual = 1e-14;

/** How many times a bounded subdomain is stiffer than the softest, and so turns a residual into
 * stress. */
template <int dim>
double contrast_of(const Discretization<dim> &surface, const std::vector<Elasticity> &materials)
{
  double softest = HUGE_VAL, stiffest = 0;
  for (std::size_t s = 0; s < materials.size(); ++s)
  {
    softest = std::min(softest, materials[s].shear_modulus);
    if (surface.boundary->subdomains[s].is_bounded)
      stiffest = std::max(stiffest, materials[s].shear_modulus);
  }
  return std::max(1., stiffest / softest);
}

template <int dim>
std::vector<Elasticity> by_subdomain(const Boundary<dim> &boundary, const SolidParts<dim> &solid)
{
  const auto fillings = fillings_of(boundary, solid);
  std::vector<Elasticity> materials;
  for (const Subdomain<dim> &subdomain : boundary.subdomains)
  {
    const Material &material = fillings[subdomain.zone].material;
    materials.push_back({material.effective_poisson_ratio(dim),
                         material.shear_modulus() / solid.host.shear_modulus()});
  }
  return materials;
}

/**
 * A small share of the stress that the given displacements would cause if they were hindered. A
 * translation counts for less still, since the rows are exact for it. Collective.
 */
template <int dim>
double least_stress_for(const Discretization<dim> &surface,
                        const std::vector<Elasticity> &materials, const std::vector<double> &given)
{
  constexpr double share = 1e-2, share_of_translation = 1e-3;
  double count = 0, squares = 0, softest = HUGE_VAL;
  Vec<dim> sum{};
  for (std::size_t node = 0; node < given.size() / dim; ++node)
    if (const Vec<dim> u = entry<dim>(given, node); u != Vec<dim>{})
    {
      sum += u;
      squares += dot(u, u);
      ++count;
    }
  count = surface.ranks.sum(count);
  squares = surface.ranks.sum(squares);
  for (double &component : sum)
    component = surface.ranks.sum(component);
  for (const Elasticity &material : materials)
    softest = std::min(softest, material.shear_modulus);
  return count == 0 ? 0
                    : share * softest *
                          std::sqrt((squares - (1 - share_of_translation * share_of_translation) *
                                                   dot(sum, sum) / count) /
                                    count);
}

/** How much more than on a stout cell a derivative across the slimmest one magnifies errors. */
template <int dim>
double sharpness_of(const Boundary<dim> &boundary)
{
  constexpr double stout = 4, at_most = 4;
  double most = 1;
  for (const Patch<dim> &cell : boundary.cells)
    most = std::max(most, cell.radius / cell.half_width() / stout);
  return std::min(boundary.holders.max(most), at_most);
}

/**
 * The settings that give the stress about the accuracy that the user's tolerances ask for. It is a
 * derivative of the unknown, and bending magnifies a residual by the square of the slenderness. The
 * operator's own errors grow more slowly, since its rows are exact for rigid motions.
 */
template <int dim>
SolverSettings tightened(SolverSettings settings, const Discretization<dim> &surface,
                         const std::vector<Elasticity> &materials, const double slack = 1)
{
  const auto narrowness_of = [&](const std::vector<Patch<dim>> &patches)
  {
    double most = 1;
    for (const Patch<dim> &patch : patches)
      most = std::max(most, ordinary_width / patch.half_width());
    return surface.boundary->holders.max(most);
  };
  const double narrowness = narrowness_of(surface.patches);
  const double of_narrow_cells = narrowness_of(surface.boundary->cells);
  const double of_slim_cells = sharpness_of(*surface.boundary);
  const double bending = std::max(1., slenderness(surface) / (slender / 2));
  const double of_residual = (surface.degree * surface.degree + 1) * narrowness * bending *
                             bending * std::sqrt(contrast_of(surface, materials));
  // Digits are dear in 3D, where narrow patches ask for no more than the default has.
  const double default_digits = std::max(1., settings.tolerance / SolverSettings().tolerance);
  const double of_operator =
      std::max(1., bending / 2) *
      (dim == 2 ? surface.degree * std::sqrt(narrowness)
                : std::max(std::min(narrowness, default_digits),
                           std::max(of_narrow_cells, of_slim_cells) / default_digits));
  // Rows under the ground are not exact for translations, so there narrow patches need digits too.
  const double of_ground = surface.boundary->ground ? std::sqrt(narrowness) : 1;
  const double residual = settings.gmres_tolerance.value_or(settings.tolerance);
  settings.gmres_tolerance = slack * std::max(residual / of_residual, least_residual);
  settings.tolerance = slack * std::max(settings.tolerance / (of_operator * of_ground),
                                        std::min(settings.tolerance, finest_fast_tolerance));
  // Dense factors must be those of the very operator that made the right-hand side.
  if (settings.method == SolverMethod::factorised && dim == 3)
    settings.summation = SummationMethod::direct;
  return settings;
}

template <int dim>
int check_degree(const Discretization<dim> &surface)
{
  return surface.degree > 1 ? surface.degree - 1 : 2;
}

/**
 * The equation at the surface's degree, and at the next lower one. That solve is a good start for
 * the other, and their difference holds every error that the body magnifies.
 */
template <int dim>
class DirectEquation : public SolverData<dim>
{
public:
  DirectEquation(const std::shared_ptr<const Discretization<dim>> &given,
                 const SolidParts<dim> &solid, const SolverSettings &user_settings)
      : solid(solid), materials(by_subdomain(*given->boundary, solid)),
        settings(tightened(user_settings, *given, materials)),
        main_surface(
            with_ghosts_for(given, {{given->degree, -std::log(settings.tolerance)},
                                    {check_degree(*given), -std::log(settings.tolerance)}})),
        main(main_surface, materials, {*main_surface, solid}, settings),
        check_surface(main_surface->with_degree(check_degree(*given))),
        check(check_surface, materials, {*check_surface, solid},
              tightened(user_settings, *given, materials, slack_of_check)),
        main_translation(main), check_translation(check)
  {
  }

  Solution<dim> solve(const Loads<dim> &loads) const override
  {
    const Discretization<dim> &surface = main.system.surface();
    Loading<dim> loading(surface, solid, loads);
    const RightHandSide load = make_right_hand_side(surface, main.system.motions, loading);
    const CauchyData given{net_displacement(surface, loading), load.values};
    const CauchyData check_given{net_displacement(*check_surface, loading),
                                 balanced_traction(*check_surface, check.system.motions, loading)};

    const LinearSolution first = check.solve(check_given, {});
    const LinearSolution second =
        main.solve(given, at_other_degree(first.unknowns, *check_surface, surface), &check);
    DirectUnknowns<dim> unknowns{
        main.system.op.quadrature,
        static_cast<const OperatorSettings &>(settings),
        materials,
        at_held_nodes(surface, main.system.completed(given, second.unknowns)),
        check_surface,
        at_held_nodes(*check_surface, check.system.completed(check_given, first.unknowns)),
        least_stress_for(surface, materials, given.displacement)};
    check_translation.settle(unknowns.check);
    loading.translate_far_field(main_translation.settle(unknowns.data));

    Reactions<dim> reactions =
        find_reactions(surface, loading, unknowns.data, unknowns.least_stress);
    unknowns.reaction_mismatch = reactions.mismatch;
    const auto own = unknowns.data.displacement.begin() + dim * surface.begin_node();
    auto body_drifts =
        drifts(surface, main.system.motions, loading, {own, own + dim * surface.n_owned_nodes()});
    return Solution<dim>(
        SolvedProblem<dim>{std::move(unknowns),
                           std::move(loading),
                           {std::max(first.iterations, second.iterations), second.residual,
                            load.removed_imbalance, Formulation::direct, reactions.mismatch},
                           std::move(body_drifts),
                           std::move(reactions.by_name)});
  }

private:
  SolidParts<dim> solid;
  std::vector<Elasticity> materials;
  SolverSettings settings;
  std::shared_ptr<const Discretization<dim>> main_surface;
  DirectLevel<dim> main;
  std::shared_ptr<const Discretization<dim>> check_surface;
  DirectLevel<dim> check;
  FarTranslation<dim> main_translation, check_translation;
};
} // namespace

template <int dim>
std::shared_ptr<const SolverData<dim>>
set_up_direct(const std::shared_ptr<const Discretization<dim>> &surface,
              const SolidParts<dim> &solid, const SolverSettings &settings)
{
  return std::make_shared<const DirectEquation<dim>>(surface, solid, settings);
}

template std::shared_ptr<const SolverData<2>>
set_up_direct(const std::shared_ptr<const Discretization<2>> &, const SolidParts<2> &,
              const SolverSettings &);
template std::shared_ptr<const SolverData<3>>
set_up_direct(const std::shared_ptr<const Discretization<3>> &, const SolidParts<3> &,
              const SolverSettings &);
} // namespace StringBEM::internal
