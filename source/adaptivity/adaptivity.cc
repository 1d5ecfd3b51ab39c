#include <stringbem/solver/adaptivity.h>

#include "adaptivity/refinement_plan.h"
#include "solver/algebraic_error.h"

namespace StringBEM
{
using namespace internal;

namespace
{
/** Rounds without a tenth of progress, after which something other than the patches is the limit.
 */
constexpr unsigned int max_idle_rounds = 4;
} // namespace

template <int dim>
AdaptiveResult<dim> solve_adaptively(const Surface<dim> &surface, const Material &material,
                                     const Loads<dim> &loads, const AdaptiveSettings &settings)
{
  const double target = settings.target_error;
  if (!(target >= 1e-12 && target <= 1))
    throw InputError("the target error is " + format(target) + ", but must be from 1e-12 to 1.");
  double tolerance = std::min(settings.tolerance, target / 10);
  const auto solve = [&](const Surface<dim> &patches, const double round_tolerance)
  {
    SolverSettings round = static_cast<const SolverSettings &>(settings);
    round.tolerance = round_tolerance;
    round.gmres_tolerance = std::min(settings.gmres_tolerance.value_or(1), round_tolerance);
    return TractionSolver<dim>(patches, material, round).solve(loads);
  };
  const auto error_of_patches = [](const Solution<dim> &solution)
  {
    return solution.implementation().surface_fields().estimated_error;
  };

  AdaptiveResult<dim> best{solve(surface, tolerance), {}, 1};
  Solution<dim> latest = best.solution;
  std::string limit;
  for (unsigned int idle = 0; !(best.solution.estimated_error() <= target) && limit.empty();)
  {
    if (std::isnan(error_of_patches(latest)))
      throw ConvergenceError(
          "the estimated error is not a number. Choose units in which the loads are nearer to 1.");
    // An ill-conditioned equation, as for a thin wall, needs a lower tolerance.
    tolerance =
        std::max(1e-14, std::min(tolerance, 0.2 * target / amplification(latest.statistics())));
    const bool was_looser = latest.implementation().potential->settings.tolerance > 1.5 * tolerance;
    const double error = error_of_patches(latest);
    // The guessed rates hold for only so many levels.
    const double goal = std::max(0.7 * target, error / (dim == 2 ? 300 : 12));
    const Discretization<dim> &current = *latest.surface().discretization();
    RefinementPlan<dim> plan = plan_refinement(
        current, latest.implementation().surface_fields().errors, goal, settings.max_nodes);
    if ((plan.patches.size() == current.patches.size() && !was_looser) || idle == max_idle_rounds)
    {
      const bool is_full = 1.2 * current.nodes.size() + 1000 > settings.max_nodes;
      limit = is_full ? "the limit of " + std::to_string(settings.max_nodes) + " nodes came first."
                      : "refining no longer lowers it.";
      break;
    }
    try
    {
      // A round that will not be the last only has to find the large errors.
      const bool is_early = goal > 3 * target && plan.expected_error <= goal;
      latest = solve(Surface<dim>(current.with_patches(std::move(plan.patches))),
                     is_early ? std::max(tolerance, std::min(goal / 30, 1e-3)) : tolerance);
      ++best.solves;
      idle = error_of_patches(latest) < 0.9 * error ? 0 : idle + 1;
      if (latest.estimated_error() < best.solution.estimated_error())
        best.solution = latest;
    }
    catch (const SizeError &error)
    {
      limit = error.what();
    }
  }
  if (!limit.empty())
    best.shortfall = "the estimated error is " + format(best.solution.estimated_error(), 2) +
                     ", above the target of " + format(target, 2) + ": " + limit;
  return best;
}

template AdaptiveResult<2> solve_adaptively(const Surface<2> &, const Material &, const Loads<2> &,
                                            const AdaptiveSettings &);
template AdaptiveResult<3> solve_adaptively(const Surface<3> &, const Material &, const Loads<3> &,
                                            const AdaptiveSettings &);
} // namespace StringBEM
