#pragma once

#include "solver/solved_problem.h"

#include <stringbem/solver/traction_solver.h>

namespace StringBEM::internal
{
/** One of the two equations, set up for any loads. This is what a TractionSolver holds. */
template <int dim>
struct SolverData
{
  virtual ~SolverData() = default;

  /** Collective. */
  virtual Solution<dim> solve(const Loads<dim> &loads) const = 0;
};

/** The paper's equation for a density. Collective. */
template <int dim>
std::shared_ptr<const SolverData<dim>>
set_up_indirect(const std::shared_ptr<const Discretization<dim>> &surface, const Material &material,
                const SolverSettings &settings);

/** Its transpose, for the displacement. Collective. */
template <int dim>
std::shared_ptr<const SolverData<dim>>
set_up_direct(const std::shared_ptr<const Discretization<dim>> &surface,
              const SolidParts<dim> &solid, const SolverSettings &settings);
} // namespace StringBEM::internal
