#include "solver/gmres.h"

#include "base/progress_meter.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>

namespace StringBEM::internal
{
namespace
{
/** Beyond this, restarts bound the memory. Second-kind equations rarely get there. */
constexpr unsigned int max_basis_size = 400;

/** S A / S, where S holds the square roots of the weights. */
struct ScaledOperator
{
  std::function<std::vector<double>(const std::vector<double> &)> apply;
  std::vector<double> scales;
  Ranks ranks;

  template <typename VectorType>
  std::vector<double> unscaled(const VectorType &vector) const
  {
    std::vector<double> values(scales.size());
    std::transform(scales.begin(), scales.end(), vector.begin(), values.begin(),
                   [](const double scale, const double x) { return x / scale; });
    return values;
  }

  template <typename VectorType>
  void scale(const std::vector<double> &values, VectorType &vector) const
  {
    std::transform(scales.begin(), scales.end(), values.begin(), vector.begin(), std::multiplies());
  }

  template <typename VectorType>
  void vmult(VectorType &dst, const VectorType &src) const
  {
    // GMRES asks for the residual of its initial guess, which is zero.
    if (ranks.max(std::any_of(src.begin(), src.end(), [](const double x) { return x != 0; })) == 0)
      dst = 0;
    else
      scale(apply(unscaled(src)), dst);
  }
};

template <typename VectorType>
LinearSolution solve(const ScaledOperator &op, const std::vector<double> &traction, VectorType rhs,
                     const Progress &progress, const GmresLimits &limits)
{
  VectorType density = rhs;
  op.scale(traction, rhs);
  const double size = rhs.l2_norm();
  if (size == 0)
    return {traction, 0, 0};
  rhs /= size;

  dealii::SolverControl control(limits.max_iterations, limits.tolerance, false, false);
  dealii::PrimitiveVectorMemory<VectorType> memory;
  typename dealii::SolverGMRES<VectorType>::AdditionalData data;
  data.max_n_tmp_vectors = std::min(limits.max_iterations, max_basis_size - 1) + 3;
  data.right_preconditioning = true;
  dealii::SolverGMRES<VectorType> gmres(control, memory, data);
  gmres.connect(
      [&](unsigned int, const double residual, const VectorType &)
      {
        report_progress(progress, "GMRES",
                        std::clamp(std::log(residual) / std::log(limits.tolerance), 0., 1.),
                        op.ranks);
        return dealii::SolverControl::success;
      });
  try
  {
    gmres.solve(op, density, rhs, dealii::PreconditionIdentity());
  }
  catch (const dealii::SolverControl::NoConvergence &failure)
  {
    throw ConvergenceError("GMRES did not converge: the residual is " +
                           format(failure.last_residual, 2) + " after " +
                           std::to_string(failure.last_step) + " iterations, and the tolerance " +
                           format(limits.tolerance, 2) + ". Allow more iterations, or raise it.");
  }
  density *= size;
  return {op.unscaled(density), control.last_step(), control.last_value()};
}
} // namespace

template <int dim>
LinearSolution solve_by_gmres(const NodalOperator<dim> &op, const std::vector<double> &traction,
                              const GmresLimits &limits)
{
  const Discretization<dim> &surface = *op.potential->surface;
  ScaledOperator scaled{
      [&](const std::vector<double> &density) { return op.apply(density); }, {}, surface.ranks};
  for (std::size_t node = surface.begin_node(); node < surface.end_node(); ++node)
    scaled.scales.insert(scaled.scales.end(), dim, std::sqrt(surface.nodes.weights[node]));
  if (surface.ranks.size() == 1)
    return solve(scaled, traction, dealii::Vector<double>(traction.size()),
                 op.potential->settings.progress, limits);

  dealii::IndexSet owned(dim * surface.nodes.size());
  owned.add_range(dim * surface.begin_node(), dim * surface.end_node());
  return solve(
      scaled, traction,
      dealii::LinearAlgebra::distributed::Vector<double>(owned, surface.ranks.communicator()),
      op.potential->settings.progress, limits);
}

template LinearSolution solve_by_gmres(const NodalOperator<2> &, const std::vector<double> &,
                                       const GmresLimits &);
template LinearSolution solve_by_gmres(const NodalOperator<3> &, const std::vector<double> &,
                                       const GmresLimits &);
} // namespace StringBEM::internal
