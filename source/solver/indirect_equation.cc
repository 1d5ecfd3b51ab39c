#include "geometry/slenderness.h"
#include "operators/nodal_operator.h"
#include "solver/equation.h"
#include "solver/factorisation.h"
#include "solver/right_hand_side.h"

namespace StringBEM::internal
{
namespace
{
/**
 * At certain lengths, long strings in a cavity give the loaded kernel a null vector. The density is
 * then far larger than the load, and misses it between the nodes. Collective.
 */
template <int dim>
void refuse_null_vector(const LayerPotential<dim> &potential, const std::vector<double> &load,
                        const std::vector<double> &density, const Solution<dim> &solution)
{
  const Discretization<dim> &surface = *potential.surface;
  const auto &components = surface.boundary->components;
  if (potential.strings.is_automatic || potential.kernel.kind != Kernel::loaded ||
      std::none_of(components.begin(), components.end(), [](const auto &c) { return c.is_cavity; }))
    return;
  const auto size = [&](const std::vector<double> &values)
  {
    double sum = 0;
    for (std::size_t k = 0; k < values.size(); ++k)
      sum += surface.nodes.weights[surface.begin_node() + k / dim] * values[k] * values[k];
    return std::sqrt(surface.ranks.sum(sum));
  };
  const double growth = size(density) / size(load);
  if (growth > 100 &&
      (growth * potential.settings.tolerance > 0.1 || solution.estimated_error() > 0.1))
    throw ConvergenceError("the equation is all but singular with these strings: the density is " +
                           format(growth, 2) +
                           " times the load, and does not carry it. Shorten the strings, or let "
                           "them be chosen automatically.");
}

template <int dim>
class IndirectEquation : public SolverData<dim>
{
public:
  IndirectEquation(const std::shared_ptr<const LayerPotential<dim>> &potential,
                   const SolverSettings &settings)
      : op(potential, Quantity::traction, best_edge_rows(*potential)),
        limits{settings.gmres_tolerance.value_or(settings.tolerance), settings.max_iterations}
  {
    if (op.surface().boundary->n_bodies > 0)
      motions = free_motions(op.surface(), Conditions<dim>(op.surface()));
    if (settings.method == SolverMethod::factorised)
      factors.emplace(op, settings.tolerance, settings.progress);
  }

  Solution<dim> solve(const Loads<dim> &loads) const override
  {
    const Loading<dim> loading(op.surface(), {op.potential->material}, loads);
    const RightHandSide rhs = make_right_hand_side(op.surface(), motions, loading);
    const LinearSolution linear = factors ? factors->solve(rhs.values) : iterate(rhs.values);
    Solution<dim> solution(SolvedProblem<dim>{
        IndirectUnknowns<dim>{op.potential, linear.unknowns},
        loading,
        {linear.iterations, linear.residual, rhs.removed_imbalance, Formulation::indirect},
        drifts(op.surface(), motions, loading, std::vector<double>(rhs.values.size()))});
    refuse_null_vector(*op.potential, rhs.values, linear.unknowns, solution);
    return solution;
  }

private:
  /** GMRES works in the norm of the nodes' weights, which graded patches need. */
  LinearSolution iterate(const std::vector<double> &traction) const
  {
    const Discretization<dim> &surface = op.surface();
    Gmres gmres{[&](const std::vector<double> &density) { return op.apply(density); },
                {},
                {},
                surface.ranks,
                op.potential->settings.progress};
    for (std::size_t node = surface.begin_node(); node < surface.end_node(); ++node)
      gmres.scales.insert(gmres.scales.end(), dim, std::sqrt(surface.nodes.weights[node]));
    LinearSolution solution = gmres.solve(traction, {}, limits);
    require_convergence(solution, limits, remark_if_too_thin(surface));
    return solution;
  }

  NodalOperator<dim> op;
  GmresLimits limits;
  std::vector<FreeMotion<dim>> motions;
  std::optional<Factorisation> factors;
};
} // namespace

template <int dim>
std::shared_ptr<const SolverData<dim>>
set_up_indirect(const std::shared_ptr<const Discretization<dim>> &surface, const Material &material,
                const SolverSettings &settings)
{
  return std::make_shared<const IndirectEquation<dim>>(
      std::make_shared<const LayerPotential<dim>>(surface, material, settings), settings);
}

template std::shared_ptr<const SolverData<2>>
set_up_indirect(const std::shared_ptr<const Discretization<2>> &, const Material &,
                const SolverSettings &);
template std::shared_ptr<const SolverData<3>>
set_up_indirect(const std::shared_ptr<const Discretization<3>> &, const Material &,
                const SolverSettings &);
} // namespace StringBEM::internal
