#pragma once

#include <stringbem/solver/traction_solver.h>

#include <string>

namespace StringBEM
{
/** Options of solve_adaptively(). */
struct AdaptiveSettings : SolverSettings
{
  /**
   * The goal for Solution::estimated_error(), from 1e-12 to 1. The tolerance is lowered to a tenth
   * of it if it is above that, and further if the equation turns out ill conditioned.
   */
  double target_error = 1e-4;

  /** Refinement stops at this number of nodes. */
  std::size_t max_nodes = 500000;
};

/** What solve_adaptively() reached. */
template <int dim>
struct AdaptiveResult
{
  /** The solution with the smallest estimated error. */
  Solution<dim> solution;

  /** Empty if that meets the target. Otherwise a sentence that names the limit that came first. */
  std::string shortfall;

  /** The number of solves. */
  unsigned int solves = 0;

  /** Whether the solution meets the target. */
  bool target_met() const { return shortfall.empty(); }
};

/**
 * Solves, and cuts the patches with the largest errors, until the estimated error meets the target
 * or a limit is reached. Patches are stretched along edges where the error allows. The geometry
 * stays that of the mesh. So does the degree, except that in 3D a default one may change to suit
 * the target. Collective.
 * @throws Error as TractionSolver does.
 */
template <int dim>
[[nodiscard]] AdaptiveResult<dim>
solve_adaptively(const Surface<dim> &surface, const Material &material, const Loads<dim> &loads,
                 const AdaptiveSettings &settings = {});

/** The same for a solid with zones or supports. It starts from graded_for(). */
template <int dim>
[[nodiscard]] AdaptiveResult<dim> solve_adaptively(const Surface<dim> &surface,
                                                   const Solid<dim> &solid, const Loads<dim> &loads,
                                                   const AdaptiveSettings &settings = {});

/**
 * The same geometry, graded toward the lines where a material or a support ends, and where the load
 * jumps from one group of cells to the next. The ground is refined under its loads. The indirect
 * equation gains nothing from that, so a surface that `settings` would give to it comes back as it
 * is. Collective.
 */
template <int dim>
[[nodiscard]] Surface<dim> graded_for(const Surface<dim> &surface, const Solid<dim> &solid,
                                      const Loads<dim> &loads, const SolverSettings &settings = {});
} // namespace StringBEM
