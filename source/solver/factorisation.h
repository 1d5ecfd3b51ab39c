#pragma once

#include "algebra/gmres.h"
#include "operators/system_matrix.h"

namespace StringBEM::internal
{
/** The inverse of a system: dense factors in 3D and for few nodes, or hierarchical ones. */
class Factorisation
{
public:
  /**
   * Factorises, and tries the factors on one load. The matrix must outlive them.
   * @throws ConvergenceError if that leaves a residual above the tolerance.
   */
  template <int dim>
  Factorisation(const SystemMatrix<dim> &op, double tolerance, const Progress &progress);

  /**
   * Refuses what cannot be factorised, before any work is done. Collective.
   * @throws InputError on more than one rank, and SizeError if the factors would not fit.
   */
  template <int dim>
  static void check(const Discretization<dim> &surface, double tolerance);

  /** The residual is that of the trial load. */
  LinearSolution solve(const std::vector<double> &rhs) const;

private:
  /** The square roots of the weights, by unknown. The factors are those of S A / S. */
  std::vector<double> scales;
  std::function<void(std::vector<double> &)> apply_inverse;
  double residual = 0;
};
} // namespace StringBEM::internal
