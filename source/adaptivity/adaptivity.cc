#include <stringbem/solver/adaptivity.h>

#include "adaptivity/refinement_plan.h"
#include "fields/peak_stress.h"
#include "geometry/slenderness.h"
#include "solver/formulation_choice.h"
#include "solver/ground_loads.h"
#include "solver/seams.h"
#include "summation/accuracy.h"

namespace StringBEM
{
using namespace internal;

namespace
{
/** A round makes progress if it leaves less than this share of an error. */
constexpr double progress_share = 0.9;

/** Rounds without progress, after which something other than the patches is the limit. */
constexpr unsigned int max_idle_rounds = 4;

/** One round aims to cut the error by at most this factor, since the model of its decay is rough.
 */
constexpr double max_reduction_per_round(const int dim)
{
  return dim == 2 ? 300 : 12;
}

/** Rounds aim at this share of the target, so that one more is seldom needed. */
constexpr double aim = 0.7;

/** After a miss by less than its inverse, this share is enough. */
constexpr double modest_aim = 0.85;

/** The shares of the target that the tolerance starts at, and that its amplified error may take. */
constexpr double first_tolerance_share = 0.1, algebraic_share = 0.2;

/** A round whose goal is this many targets will not be the last, and only has to find the errors.
 */
constexpr double early = 3, early_tolerance_share = 1. / 30, loosest_tolerance = 1e-3;

/** A solution with what is known of its errors. */
template <int dim>
struct Round
{
  Round(Solution<dim> solved, const double tolerance)
      : solution(std::move(solved)), tolerance(tolerance),
        error_of_patches(solution.implementation().surface_fields().estimated_error)
  {
    if (std::isnan(error_of_patches))
      throw ConvergenceError(
          "the estimated error is not a number. Choose units in which the loads are nearer to 1.");
    peak_doubts = solution.implementation().peak_search().doubts;
    peak_error = *std::max_element(peak_doubts.begin(), peak_doubts.end());
  }

  /** What the target bounds. */
  double error() const { return std::max(solution.estimated_error(), peak_error); }

  bool is_direct() const { return solution.statistics().formulation == Formulation::direct; }

  std::vector<PatchDiagnosis> diagnoses(const double peak_goal) const
  {
    const SurfaceFields<dim> &fields = solution.implementation().surface_fields();
    std::vector<PatchDiagnosis> result;
    for (std::size_t p = 0; p < peak_doubts.size(); ++p)
      result.push_back({fields.errors[p], peak_doubts[p] / peak_goal,
                        !is_direct() || fields.jumps[p].largest() > 0});
    return result;
  }

  Solution<dim> solution;
  double tolerance, error_of_patches;

  /** Without what the kinks of the mesh cause, which no refinement lowers. */
  double peak_error = 0;
  std::vector<double> peak_doubts;
};

template <int dim>
std::string describe_shortfall(const Round<dim> &best, const double target,
                               const std::string &limit)
{
  const double error = best.solution.estimated_error();
  return (error > target
              ? "the estimated error is " + format(error, 2)
              : "the estimated error of the peak stress is " + format(best.peak_error, 2)) +
         ", above the target of " + format(target, 2) + ": " + limit +
         remark_if_too_thin(best.solution.implementation().patches());
}

/** Targets from these on are rough. The direct equation's stress is a derivative. */
constexpr double rough_for_direct = 3e-3, rough_for_indirect = 1e-3;

/** The degree with which ordinary patches meet a target soonest. */
int degree_for(const double target, const Formulation formulation)
{
  constexpr double fine = 1e-4, finer = 1e-5;
  const double rough = formulation == Formulation::direct ? rough_for_direct : rough_for_indirect;
  return target >= rough ? 4 : target >= fine ? 5 : target >= finer ? 6 : max_element_degree(3);
}

/**
 * A default degree gets all the digits that the cells have, which a loose target does not need. And
 * at a low one, the direct equation takes very many patches to gain a digit.
 */
template <int dim>
Surface<dim> at_degree_for(const double target, const Formulation formulation,
                           const Surface<dim> &surface)
{
  // Fewer nodes than the first cost little at any degree, and no degree rises beyond the second.
  constexpr std::size_t cheap_nodes = 3000, few_nodes = 6000;
  constexpr int highest_raised = 6;
  const Discretization<dim> &patches = *surface.discretization();
  if (!patches.boundary->is_degree_open)
    return surface;
  const auto n_nodes_at = [&](const int degree)
  {
    std::size_t count = 0;
    for (const Patch<dim> &patch : patches.patches)
      count += lattice_size(patch.shape(), degree);
    return count;
  };
  const int suitable = degree_for(target, formulation);
  int degree = patches.degree;
  while (dim == 3 && degree > suitable && n_nodes_at(degree) > cheap_nodes)
    --degree;
  // At a rough target, the nodes are better spent where refinement finds the errors.
  while (formulation == Formulation::direct && target < rough_for_direct &&
         degree < std::min(suitable, highest_raised) && n_nodes_at(degree + 1) <= few_nodes)
    ++degree;
  return degree == patches.degree ? surface : Surface<dim>(patches.with_degree(degree));
}

/** Sets up a solver on some patches, and solves. */
template <int dim>
using Solve = std::function<Solution<dim>(const Surface<dim> &, const SolverSettings &)>;

template <int dim>
AdaptiveResult<dim> adapt(const Surface<dim> &surface, const Solve<dim> &solve_with,
                          const AdaptiveSettings &settings)
{
  const double target = settings.target_error;
  if (!(target >= 1e-12 && target <= 1))
    throw InputError("the target error is " + format(target) + ", but must be from 1e-12 to 1.");
  // Below this the sum would be quadratic, which only the user's own tolerance may ask for.
  const double least_tolerance = settings.summation == SummationMethod::direct
                                     ? 1e-14
                                     : std::min(finest_fast_tolerance, settings.tolerance);
  double tolerance =
      std::max(least_tolerance, std::min(settings.tolerance, first_tolerance_share * target));
  const auto solve = [&](const Surface<dim> &patches, const double round_tolerance)
  {
    SolverSettings round = static_cast<const SolverSettings &>(settings);
    round.tolerance = round_tolerance;
    round.gmres_tolerance = std::min(settings.gmres_tolerance.value_or(1), round_tolerance);
    return Round<dim>(solve_with(patches, round), round_tolerance);
  };

  Round<dim> latest = solve(surface, tolerance), best = latest;
  unsigned int solves = 1, idle = 0;
  std::string limit;
  while (!(best.error() <= target) && limit.empty())
  {
    // An ill-conditioned equation needs a lower tolerance, and so may one that refining did not
    // help.
    tolerance =
        std::min(idle > 0 && latest.is_direct() ? first_tolerance_share * tolerance : tolerance,
                 algebraic_share * target / amplification(latest.solution.statistics()));
    tolerance = std::max(tolerance, least_tolerance);
    const double reduction = max_reduction_per_round(dim);
    double goal = std::max(aim * target, latest.error_of_patches / reduction);
    if (latest.error_of_patches < target / modest_aim)
      goal = modest_aim * target;
    if (idle > 0)
      goal = std::min(goal, aim * latest.error_of_patches);
    const Discretization<dim> &current = latest.solution.implementation().patches();
    RefinementPlan<dim> plan = plan_refinement(
        current, latest.diagnoses(std::max(aim * target, goal > early * target ? HUGE_VAL : 0)),
        latest.solution.statistics().formulation, goal, settings.max_nodes);
    const bool was_looser = latest.tolerance > 1.5 * tolerance;
    if ((plan.patches.size() == current.patches.size() && !was_looser) || idle == max_idle_rounds)
    {
      const bool is_full = 1.2 * current.nodes.size() + 1000 > settings.max_nodes;
      limit = is_full ? "the limit of " + std::to_string(settings.max_nodes) + " nodes came first."
                      : "refining no longer lowers it.";
      break;
    }
    try
    {
      const bool is_early = goal > early * target && plan.expected_error <= goal;
      Round<dim> next = solve(
          Surface<dim>(current.with_patches(std::move(plan.patches))),
          is_early ? std::max(tolerance, std::min(early_tolerance_share * goal, loosest_tolerance))
                   : tolerance);
      ++solves;
      const bool has_gained = latest.error_of_patches > target
                                  ? next.error_of_patches < progress_share * latest.error_of_patches
                                  : next.error() < progress_share * best.error();
      idle = has_gained ? 0 : idle + 1;
      latest = std::move(next);
      // A result that meets the target in the mean is better than one that does not.
      const auto rank_of = [&](const Round<dim> &round)
      {
        return std::pair(std::max(round.solution.estimated_error(), target), round.error());
      };
      if (rank_of(latest) < rank_of(best))
        best = latest;
    }
    catch (const SizeError &error)
    {
      limit = error.what();
    }
    catch (const ConvergenceError &error)
    {
      limit = std::string("on finer patches, ") + error.what();
    }
    catch (const GeometryError &error)
    {
      limit = std::string("on finer patches, ") + error.what();
    }
  }
  return {best.solution, limit.empty() ? "" : describe_shortfall(best, target, limit), solves};
}
} // namespace

template <int dim>
AdaptiveResult<dim> solve_adaptively(const Surface<dim> &surface, const Material &material,
                                     const Loads<dim> &loads, const AdaptiveSettings &settings)
{
  return solve_adaptively(surface, Solid<dim>(material), loads, settings);
}

template <int dim>
AdaptiveResult<dim> solve_adaptively(const Surface<dim> &surface, const Solid<dim> &solid,
                                     const Loads<dim> &loads, const AdaptiveSettings &settings)
{
  surface.discretization()->require_whole("an adaptive solve");
  Surface<dim> start = graded_for(surface, solid, loads, settings);
  if (const Surface<dim> suited = at_degree_for(
          settings.target_error,
          choose_formulation(*start.discretization(), solid.implementation(), settings), start);
      suited.n_nodes() <= std::max(settings.max_nodes, start.n_nodes()))
    start = suited;
  return adapt<dim>(
      start,
      [&](const Surface<dim> &patches, const SolverSettings &round)
      { return TractionSolver<dim>(patches, solid, round).solve(loads); },
      settings);
}

template <int dim>
Surface<dim> graded_for(const Surface<dim> &surface, const Solid<dim> &solid,
                        const Loads<dim> &loads, const SolverSettings &settings)
{
  const auto &patches = surface.discretization();
  if (choose_formulation(*patches, solid.implementation(), settings) == Formulation::indirect)
    return surface;
  const Loading<dim> loading(*patches, solid.implementation(), loads);
  return Surface<dim>(graded_toward_seams(resolving_ground_loads(patches, loading), loading));
}

template Surface<2> graded_for(const Surface<2> &, const Solid<2> &, const Loads<2> &,
                               const SolverSettings &);
template AdaptiveResult<2> solve_adaptively(const Surface<2> &, const Solid<2> &, const Loads<2> &,
                                            const AdaptiveSettings &);
template Surface<3> graded_for(const Surface<3> &, const Solid<3> &, const Loads<3> &,
                               const SolverSettings &);
template AdaptiveResult<3> solve_adaptively(const Surface<3> &, const Solid<3> &, const Loads<3> &,
                                            const AdaptiveSettings &);
template AdaptiveResult<2> solve_adaptively(const Surface<2> &, const Material &, const Loads<2> &,
                                            const AdaptiveSettings &);
template AdaptiveResult<3> solve_adaptively(const Surface<3> &, const Material &, const Loads<3> &,
                                            const AdaptiveSettings &);
} // namespace StringBEM
