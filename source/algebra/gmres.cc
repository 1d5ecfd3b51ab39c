#include "algebra/gmres.h"

#include "base/format.h"
#include "base/progress_meter.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>

namespace StringBEM::internal
{
namespace
{
/** Beyond this, restarts bound the memory. Second-kind equations rarely get there. */
constexpr unsigned int max_basis_size = 400;

/** S A M / S, where S holds the scales and M is the preconditioner. */
struct ScaledOperator
{
  const Gmres &gmres;

  template <typename VectorType>
  std::vector<double> unknowns(const VectorType &vector) const
  {
    std::vector<double> values(gmres.scales.size());
    std::transform(gmres.scales.begin(), gmres.scales.end(), vector.begin(), values.begin(),
                   [](const double scale, const double x) { return x / scale; });
    return gmres.preconditioner ? gmres.preconditioner(values) : values;
  }

  template <typename VectorType>
  void scale(const std::vector<double> &values, VectorType &vector) const
  {
    std::transform(gmres.scales.begin(), gmres.scales.end(), values.begin(), vector.begin(),
                   std::multiplies());
  }

  template <typename VectorType>
  void vmult(VectorType &dst, const VectorType &src) const
  {
    // GMRES asks for the residual of its initial guess, which is zero.
    if (gmres.ranks.max(
            std::any_of(src.begin(), src.end(), [](const double x) { return x != 0; })) == 0)
      dst = 0;
    else
      scale(gmres.matrix(unknowns(src)), dst);
  }
};

template <typename VectorType>
LinearSolution iterate(const Gmres &problem, const std::vector<double> &rhs,
                       LinearSolution solution, VectorType residual, const GmresLimits &limits)
{
  const ScaledOperator op{problem};
  VectorType step = residual;
  op.scale(rhs, residual);
  const double size = residual.l2_norm();
  if (size == 0)
    return {rhs, 0, 0};
  if (problem.ranks.max(solution.unknowns.size()) > 0)
  {
    op.scale(problem.matrix(solution.unknowns), step);
    residual -= step;
    step = 0;
  }
  solution.unknowns.resize(rhs.size());
  residual /= size;

  const unsigned int n_left =
      limits.max_iterations - std::min(solution.iterations, limits.max_iterations);
  const unsigned int basis_size = std::clamp(n_left, 1U, max_basis_size);
  dealii::SolverControl control(n_left, limits.tolerance, false, false);
  dealii::PrimitiveVectorMemory<VectorType> memory;
  typename dealii::SolverGMRES<VectorType>::AdditionalData data;
#if DEAL_II_VERSION_GTE(9, 6, 0)
  data.max_basis_size = basis_size;
#else
  data.max_n_tmp_vectors = basis_size + 2;
#endif
  data.right_preconditioning = true;
  dealii::SolverGMRES<VectorType> gmres(control, memory, data);
  gmres.connect(
      [&](unsigned int, const double reached, const VectorType &)
      {
        report_progress(problem.progress, "GMRES",
                        std::clamp(std::log(reached) / std::log(limits.tolerance), 0., 1.),
                        problem.ranks);
        return dealii::SolverControl::success;
      });
  try
  {
    gmres.solve(op, step, residual, dealii::PreconditionIdentity());
  }
  catch (const dealii::SolverControl::NoConvergence &)
  {
    // The residual tells the caller.
  }
  const std::vector<double> change = op.unknowns(step);
  for (std::size_t k = 0; k < change.size(); ++k)
    solution.unknowns[k] += size * change[k];
  solution.iterations += control.last_step();
  solution.residual = control.last_value();
  return solution;
}
} // namespace

LinearSolution Gmres::solve(const std::vector<double> &rhs, LinearSolution start,
                            const GmresLimits &limits) const
{
  if (ranks.size() == 1)
    return iterate(*this, rhs, std::move(start), dealii::Vector<double>(rhs.size()), limits);

  const std::vector<double> sizes = ranks.gather({double(rhs.size())});
  const std::size_t first = std::accumulate(sizes.begin(), sizes.begin() + ranks.rank(), 0.);
  dealii::IndexSet owned(std::accumulate(sizes.begin(), sizes.end(), 0.));
  owned.add_range(first, first + rhs.size());
  return iterate(*this, rhs, std::move(start),
                 dealii::LinearAlgebra::distributed::Vector<double>(owned, ranks.communicator()),
                 limits);
}

void require_convergence(const LinearSolution &solution, const GmresLimits &limits,
                         const std::string &remark)
{
  if (!(solution.residual <= limits.tolerance))
    throw ConvergenceError(
        "GMRES did not converge: the residual is " + format(solution.residual, 2) + " after " +
        std::to_string(solution.iterations) + " iterations, and the tolerance " +
        format(limits.tolerance, 2) + ". Allow more iterations, or raise it." + remark);
}
} // namespace StringBEM::internal
