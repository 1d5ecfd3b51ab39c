#pragma once

#include "base/ranks.h"

#include <stringbem/base/progress.h>

namespace StringBEM::internal
{
/** A linear map between this rank's parts of two vectors. Collective. */
using LinearMap = std::function<std::vector<double>(const std::vector<double> &)>;

/** This rank's part of a solution, and how it was reached. */
struct LinearSolution
{
  std::vector<double> unknowns;
  unsigned int iterations = 0;

  /** Relative to the right-hand side. */
  double residual = 0;
};

/** When GMRES stops, and when it gives up. */
struct GmresLimits
{
  double tolerance;
  unsigned int max_iterations;
};

/** The method of Saad and Schultz, as deal.II has it, with a preconditioner on the right. */
struct Gmres
{
  /**
   * Continues from `start`, whose iterations count toward the limit and whose unknowns may be
   * empty. Returns what it has reached, converged or not. Collective.
   */
  LinearSolution solve(const std::vector<double> &rhs, LinearSolution start,
                       const GmresLimits &limits) const;

  LinearMap matrix;

  /** May be empty. */
  LinearMap preconditioner;

  /** The residual is measured with each entry times its scale. */
  std::vector<double> scales;

  Ranks ranks;
  Progress progress;
};

/** @throws ConvergenceError, with `remark` at its end, unless the solution meets the tolerance. */
void require_convergence(const LinearSolution &solution, const GmresLimits &limits,
                         const std::string &remark = "");
} // namespace StringBEM::internal
