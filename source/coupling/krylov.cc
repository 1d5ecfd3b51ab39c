#include "coupling/krylov.h"

#include "base/format.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/solver_gmres.h>

namespace StringBEM::internal
{
namespace
{
using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

/** Beyond this, restarts bound the memory. */
constexpr unsigned int max_flexible_basis_size = 150;

void assign(Vector &vector, const Values &values)
{
  std::fill(std::copy(values.begin(), values.end(), vector.begin()), vector.end(), 0.);
}

/** A map between the leading entries of two vectors. */
struct Padded
{
  std::function<Values(const Values &)> map;
  std::size_t n_arguments;

  void vmult(Vector &dst, const Vector &src) const
  {
    assign(dst, map({src.begin(), src.begin() + n_arguments}));
  }
};

Vector make_vector(const std::size_t local_size, const Ranks &ranks)
{
  if (ranks.size() == 1)
    return Vector(local_size);
  const Values sizes = ranks.gather({double(local_size)});
  const double begin = std::accumulate(sizes.begin(), sizes.begin() + ranks.rank(), 0.);
  dealii::IndexSet owned(std::accumulate(sizes.begin(), sizes.end(), 0.));
  owned.add_range(begin, begin + local_size);
  return {owned, ranks.communicator()};
}
} // namespace

void require_finite(const double size)
{
  if (!std::isfinite(size))
    throw InputError("the matrix, a vector or a load has entries that are not finite.");
}

SolveStatistics solve_by_fgmres(const KrylovSystem &system, const Values &rhs, Values &state,
                                const double tolerance, const unsigned int max_iterations)
{
  Values residual = plus(rhs, system.image(state), -1);
  double size = norm(residual, system.ranks);
  require_finite(size + system.scale);
  if (size == 0)
    return {};
  const double scale = system.scale > 0 ? system.scale : size;

  unsigned int iterations = 0;
  const Padded image{system.image, state.size()};
  const Padded correction{[&](const Values &direction)
                          {
                            ++iterations;
                            return system.correction(direction);
                          },
                          rhs.size()};
  Vector x = make_vector(state.size() + 1, system.ranks), b = x;
  dealii::PrimitiveVectorMemory<Vector> memory;

  // Rounding can part the true residual from the one that GMRES sees, so a second round may follow.
  for (double last = 3 * size; !(size <= tolerance * scale);)
  {
    if (iterations >= max_iterations || !(size < 0.9 * last))
      throw ConvergenceError(
          "the coupled solve did not converge: the residual is " + format(size / scale, 2) +
          " after " + std::to_string(iterations) + " iterations, and the tolerance " +
          format(tolerance, 2) +
          ". Raise that or the iterations, and check that the matrix is regular with the " +
          "interface held fixed.");
    x = 0;
    assign(b, residual);
    b /= size;
    dealii::SolverControl control(max_iterations - iterations, tolerance * scale / size, false,
                                  false);
    try
    {
      using Solver = dealii::SolverFGMRES<Vector>;
      Solver(control, memory, Solver::AdditionalData(max_flexible_basis_size))
          .solve(image, x, b, correction);
    }
    catch (const dealii::SolverControl::NoConvergence &)
    {
      iterations = std::max(iterations, max_iterations);
    }
    state = plus(std::move(state), {x.begin(), x.end()}, size);
    residual = plus(rhs, system.image(state), -1);
    last = std::exchange(size, norm(residual, system.ranks));
  }
  return {iterations, size / scale, 0};
}
} // namespace StringBEM::internal
