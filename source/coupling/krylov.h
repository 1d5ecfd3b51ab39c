#pragma once

#include "base/ranks.h"
#include "coupling/values.h"

#include <stringbem/solver/solution.h>

namespace StringBEM::internal
{
/**
 * A linear system whose state holds more than its unknowns. With the residual of the boundary
 * equation as part of it, preconditioner and operator share one pass over the boundary, and neither
 * a restart nor the result needs another.
 */
struct KrylovSystem
{
  /** The state that roughly has the given image. It need not be a linear map. */
  std::function<Values(const Values &)> correction;

  /** The left-hand side for a state. It is no longer than the state. */
  std::function<Values(const Values &)> image;

  /** The size of the loads, in the Euclidean norm of the images. */
  double scale = 0;

  Ranks ranks;
};

/** @throws InputError unless the size of a residual or a load is finite. */
void require_finite(double size);

/**
 * Improves `state` by flexible GMRES until its image is `rhs`, to `tolerance` times the scale.
 * Collective.
 * @throws InputError if the system is not finite.
 * @throws ConvergenceError
 */
SolveStatistics solve_by_fgmres(const KrylovSystem &system, const Values &rhs, Values &state,
                                double tolerance, unsigned int max_iterations);

/** The Euclidean norm of the values of all ranks. */
inline double norm(const Values &values, const Ranks &ranks)
{
  return std::sqrt(ranks.sum(inner(values, values)));
}
} // namespace StringBEM::internal
