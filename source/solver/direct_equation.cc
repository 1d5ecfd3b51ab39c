#include "geometry/slenderness.h"
#include "solver/direct_level.h"
#include "solver/equation.h"
#include "solver/right_hand_side.h"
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

/**
 * The settings that give the stress about the accuracy that the user's tolerances ask for. It is a
 * derivative of the unknown, and bending magnifies a residual by the square of the slenderness. The
 * operator's own errors grow more slowly, since its rows are exact for rigid motions.
 */
template <int dim>
SolverSettings tightened(SolverSettings settings, const Discretization<dim> &surface,
                         const double slack = 1)
{
  const auto narrowness_of = [](const std::vector<Patch<dim>> &patches)
  {
    double most = 1;
    for (const Patch<dim> &patch : patches)
      most = std::max(most, ordinary_width / patch.half_width());
    return most;
  };
  const double narrowness = narrowness_of(surface.patches);
  const double bending = std::max(1., slenderness(surface) / (slender / 2));
  const double of_residual = (surface.degree * surface.degree + 1) * narrowness * bending * bending;
  // Digits are dear in 3D, where narrow patches ask for no more than the default has.
  const double default_digits = std::max(1., settings.tolerance / SolverSettings().tolerance);
  const double of_operator =
      std::max(1., bending / 2) *
      (dim == 2 ? surface.degree * std::sqrt(narrowness)
                : std::max(std::min(narrowness, default_digits),
                           narrowness_of(surface.boundary->cells) / default_digits));
  const double residual = settings.gmres_tolerance.value_or(settings.tolerance);
  settings.gmres_tolerance = slack * std::max(residual / of_residual, least_residual);
  settings.tolerance = slack * std::max(settings.tolerance / of_operator,
                                        std::min(settings.tolerance, finest_fast_tolerance));
  // Dense factors must be those of the very operator that made the right-hand side.
  if (settings.method == SolverMethod::factorised && dim == 3)
    settings.summation = SummationMethod::direct;
  return settings;
}

/** A field at the nodes of this rank, interpolated to those of another degree. */
template <int dim>
std::vector<double> interpolated(const std::vector<double> &values, const Discretization<dim> &from,
                                 const Discretization<dim> &to)
{
  const std::vector<double> all = from.ranks.gather(values);
  std::vector<double> result(dim * to.n_owned_nodes()), coefficients;
  for (std::size_t p = to.begin_patch; p < to.end_patch; ++p)
  {
    const Element &element = *from.nodes.elements[p];
    coefficients.resize(dim * element.size());
    element.expand(&all[dim * from.nodes.first[p]], dim, coefficients.data());
    std::size_t node = to.nodes.first[p] - to.begin_node();
    for (const Ref &at : to.nodes.elements[p]->nodes)
      add_to_entry(result, node++, element.value<dim>(coefficients.data(), at));
  }
  return result;
}

/**
 * The equation at the surface's degree, and at the next lower one. That solve is a good start for
 * the other, and their difference holds every error that the body magnifies.
 */
template <int dim>
class DirectEquation : public SolverData<dim>
{
public:
  DirectEquation(const std::shared_ptr<const Discretization<dim>> &surface,
                 const Material &material, const SolverSettings &user_settings)
      : material(material), settings(tightened(user_settings, *surface)),
        materials(surface->boundary->subdomains.size(), {material.effective_poisson_ratio(dim)}),
        main(surface, materials, Conditions<dim>(*surface), settings),
        check_surface(surface->with_degree(surface->degree > 1 ? surface->degree - 1 : 2)),
        check(check_surface, materials, Conditions<dim>(*check_surface),
              tightened(user_settings, *surface, slack_of_check))
  {
  }

  Solution<dim> solve(const Loads<dim> &loads) const override
  {
    const Discretization<dim> &surface = main.system.surface();
    const RightHandSide load =
        make_right_hand_side(surface, RigidMotions<dim>(surface, surface.nodes), loads);
    const CauchyData given = with_traction(surface, load.values);
    const CauchyData check_given =
        with_traction(*check_surface, balanced_traction(*check_surface, loads));

    const LinearSolution first = check.solve(check_given, {});
    const LinearSolution second =
        main.solve(given, interpolated(first.unknowns, *check_surface, surface));
    return Solution<dim>(SolvedProblem<dim>{
        DirectUnknowns<dim>{main.system.op.quadrature,
                            static_cast<const OperatorSettings &>(settings), materials,
                            main.system.completed(given, second.unknowns), check_surface,
                            check.system.completed(check_given, first.unknowns)},
        material,
        loads,
        {std::max(first.iterations, second.iterations), second.residual, load.removed_imbalance,
         Formulation::direct}});
  }

private:
  static CauchyData with_traction(const Discretization<dim> &surface,
                                  const std::vector<double> &own)
  {
    return {std::vector<double>(dim * surface.nodes.size()), surface.ranks.gather(own)};
  }

  Material material;
  SolverSettings settings;
  std::vector<Elasticity> materials;
  DirectLevel<dim> main;
  std::shared_ptr<const Discretization<dim>> check_surface;
  DirectLevel<dim> check;
};
} // namespace

template <int dim>
std::shared_ptr<const SolverData<dim>>
set_up_direct(const std::shared_ptr<const Discretization<dim>> &surface, const Material &material,
              const SolverSettings &settings)
{
  return std::make_shared<const DirectEquation<dim>>(surface, material, settings);
}

template std::shared_ptr<const SolverData<2>>
set_up_direct(const std::shared_ptr<const Discretization<2>> &, const Material &,
              const SolverSettings &);
template std::shared_ptr<const SolverData<3>>
set_up_direct(const std::shared_ptr<const Discretization<3>> &, const Material &,
              const SolverSettings &);
} // namespace StringBEM::internal
