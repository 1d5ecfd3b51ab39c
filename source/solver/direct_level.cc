#include "solver/direct_level.h"

#include "geometry/slenderness.h"
#include "solver/other_degree.h"

namespace StringBEM::internal
{
namespace
{
/** A stout body needs fewer iterations than this, and so no coarse space. */
constexpr double ordinary_iterations = 40;

/** A slender one needs about this many for each unit of its slenderness(). */
constexpr double iterations_per_slenderness = 4;

/** With a space of polynomials it takes about this many products, two for each iteration. */
constexpr double products_with_polynomials = 30;
} // namespace

template <int dim>
DirectLevel<dim>::DirectLevel(const std::shared_ptr<const Discretization<dim>> &surface,
                              const std::vector<Elasticity> &materials, Conditions<dim> conditions,
                              const SolverSettings &settings)
    : system(surface, materials, std::move(conditions), settings), settings(settings)
{
  if (settings.method == SolverMethod::factorised)
    factors.emplace(system, settings.tolerance, settings.progress);
  else
    blocks.emplace(system);
  constexpr unsigned int n_kinds = 4;
  for (std::size_t p = 0; p < surface->patches.size(); ++p)
  {
    const std::size_t node = surface->nodes.first[p];
    const bool holds_traction = system.conditions.nodes[node].displacement_from != node;
    labels.push_back(n_kinds * surface->subdomain_of(p) +
                     static_cast<unsigned int>(system.conditions.kinds[p]) + holds_traction);
  }
}

template <int dim>
const CoarseSpace<dim> &DirectLevel<dim>::coarse_space(const CoarseBasis basis) const
{
  std::unique_ptr<const CoarseSpace<dim>> &space = coarse_spaces[static_cast<int>(basis)];
  if (const std::lock_guard lock(mutex); space)
    return *space;
  auto made = std::make_unique<const CoarseSpace<dim>>(system, labels, basis);
  const std::lock_guard lock(mutex);
  if (!space)
    space = std::move(made);
  return *space;
}

template <int dim>
bool DirectLevel<dim>::can_lend_polynomials() const
{
  // Linear patches cannot bend.
  const std::lock_guard lock(mutex);
  return system.surface().degree >= 2 && coarse_spaces[static_cast<int>(CoarseBasis::polynomials)];
}

template <int dim>
LinearMap DirectLevel<dim>::preconditioner(const std::optional<CoarseBasis> basis,
                                           const DirectLevel *const lender) const
{
  if (!basis)
    return [this](const std::vector<double> &residual)
    {
      return blocks->apply(residual);
    };
  const bool borrows = lender != nullptr && basis == CoarseBasis::polynomials;
  const DirectLevel &owner = borrows ? *lender : *this;
  LinearMap correction = [&space = owner.coarse_space(*basis), &own = system.surface(),
                          &other = owner.system.surface()](const std::vector<double> &residual)
  {
    return &own == &other ? space.correction(residual)
                          : at_other_degree(space.correction(at_other_degree(residual, own, other)),
                                            other, own);
  };
  if (basis == CoarseBasis::complete)
    return correction;
  return [this, correction](std::vector<double> residual)
  {
    std::vector<double> x = correction(residual);
    const std::vector<double> image = system.apply(x);
    std::transform(residual.begin(), residual.end(), image.begin(), residual.begin(), std::minus());
    residual = blocks->apply(std::move(residual));
    std::transform(x.begin(), x.end(), residual.begin(), x.begin(), std::plus());
    return x;
  };
}

template <int dim>
LinearSolution DirectLevel<dim>::solve(const CauchyData &given, std::vector<double> guess,
                                       const DirectLevel *const earlier) const
{
  const Discretization<dim> &surface = system.surface();
  const std::vector<double> rhs = system.right_hand_side(given);
  if (factors)
    return factors->solve(rhs);

  // Small patches count as much as large ones, since the stress is a derivative.
  Gmres gmres{[&](const std::vector<double> &x) { return system.apply(x); },
              {},
              std::vector<double>(rhs.size(), 1),
              surface.ranks,
              settings.progress};
  const GmresLimits limits{settings.gmres_tolerance.value_or(settings.tolerance),
                           settings.max_iterations};
  LinearSolution solution{std::move(guess), 0, HUGE_VAL};
  const auto iterate = [&](const std::optional<CoarseBasis> basis, const double budget,
                           const DirectLevel *const lender = nullptr)
  {
    const bool has_started = solution.residual != HUGE_VAL;
    if (!(solution.residual > limits.tolerance) ||
        (has_started && solution.iterations >= limits.max_iterations))
      return;
    gmres.preconditioner = preconditioner(basis, lender);
    const double last = std::min<double>(solution.iterations + budget, limits.max_iterations);
    solution = gmres.solve(rhs, solution, {limits.tolerance, static_cast<unsigned int>(last)});
  };

  // A stronger preconditioner is made at once if it will pay, and else when as much has been spent
  // without it. That costs at most twice what the best choice would have.
  const double of_polynomials = CoarseSpace<dim>::cost(surface, labels, CoarseBasis::polynomials);
  const double of_complete = CoarseSpace<dim>::cost(surface, labels, CoarseBasis::complete);
  const double ratio = slenderness(surface), cheapest = std::min(of_polynomials, of_complete);
  if (earlier != nullptr && earlier->can_lend_polynomials())
    iterate(CoarseBasis::polynomials, products_with_polynomials + cheapest / 2, earlier);
  else if (ratio < slender || cheapest > iterations_per_slenderness * ratio)
    iterate({}, std::max(ordinary_iterations, cheapest));
  if (of_complete > of_polynomials + products_with_polynomials)
    iterate(CoarseBasis::polynomials, of_complete / 2);
  if (std::isfinite(of_complete))
    iterate(CoarseBasis::complete, HUGE_VAL);
  require_convergence(solution, limits, remark_if_too_thin(surface));
  return solution;
}

template class DirectLevel<2>;
template class DirectLevel<3>;
} // namespace StringBEM::internal
