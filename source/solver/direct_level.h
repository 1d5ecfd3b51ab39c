#pragma once

#include "solver/coarse_space.h"
#include "solver/factorisation.h"
#include "solver/patch_blocks.h"

#include <stringbem/solver/traction_solver.h>

#include <mutex>

namespace StringBEM::internal
{
/** The direct system at one degree, with the means to solve it. */
template <int dim>
class DirectLevel
{
public:
  /** Collective. */
  DirectLevel(const std::shared_ptr<const Discretization<dim>> &surface,
              const std::vector<Elasticity> &materials, Conditions<dim> conditions,
              const SolverSettings &settings);

  /**
   * The unknowns for the given part of the data at this rank's nodes, from a guess that may be
   * empty. If an `earlier` level has needed a space of polynomials, that serves this one too.
   * Collective.
   * @throws ConvergenceError
   */
  LinearSolution solve(const CauchyData &given, std::vector<double> guess,
                       const DirectLevel *earlier = nullptr) const;

  const DirectSystem<dim> system;

private:
  /** Made on first use. Collective. */
  const CoarseSpace<dim> &coarse_space(CoarseBasis basis) const;

  /** Whether its space of polynomials is made, and is fit for a level of another degree. */
  bool can_lend_polynomials() const;

  /** The patches' blocks, after the correction of a coarse space if there is one. Collective. */
  LinearMap preconditioner(std::optional<CoarseBasis> basis, const DirectLevel *lender) const;

  SolverSettings settings;
  std::optional<Factorisation> factors;
  std::optional<PatchBlocks<dim>> blocks;

  /** By patch: those with the same label have unknowns of the same kind. */
  std::vector<unsigned int> labels;

  mutable std::mutex mutex;
  mutable std::array<std::unique_ptr<const CoarseSpace<dim>>, 2> coarse_spaces;
};
} // namespace StringBEM::internal
