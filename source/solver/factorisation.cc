#include "solver/factorisation.h"

#include "base/blas_threads.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "operators/dense_matrix.h"
#include "solver/skeletonisation.h"

namespace StringBEM::internal
{
namespace
{
using Inverse = std::function<void(std::vector<double> &)>;

template <int dim>
bool is_dense(const Discretization<dim> &surface)
{
  return dim == 3 || surface.nodes.size() <= 200;
}

template <int dim>
Inverse dense_inverse(const SystemMatrix<dim> &op, const std::vector<double> &scales)
{
  // The operator writes rows where LAPACK reads columns.
  Dense transposed(scales.size(), scales.size());
  fill_dense_matrix(op, transposed.entries.data());
  for (std::size_t i = 0; i < scales.size(); ++i)
    for (std::size_t j = 0; j < scales.size(); ++j)
      transposed(j, i) *= scales[i] / scales[j];
  const BlasThreads threads(n_threads());
  return [factors = DenseLU(std::move(transposed))](std::vector<double> &x)
  {
    const BlasThreads one(1);
    Dense b(x.size(), 1);
    b.entries = x;
    x = factors.solve_transposed(std::move(b)).entries;
  };
}

Inverse hierarchical_inverse(const SystemMatrix<2> &op, const double tolerance,
                             const Progress &progress)
{
  return [factors = Skeletonisation(PlanarMatrix(op), op.surface().nodes.first[1], tolerance,
                                    progress)](std::vector<double> &x)
  {
    factors.solve(x);
  };
}

/** The inverse, and then again for what it leaves. Like it, this acts on vectors times `scales`. */
template <int dim>
Inverse refined(Inverse inverse, const SystemMatrix<dim> &op, const std::vector<double> &scales)
{
  return [inverse = std::move(inverse), &op, scales](std::vector<double> &x)
  {
    std::vector<double> rest = x, unknowns(x.size());
    inverse(x);
    std::transform(x.begin(), x.end(), scales.begin(), unknowns.begin(), std::divides());
    const std::vector<double> image = op.apply(unknowns);
    for (std::size_t i = 0; i < rest.size(); ++i)
      rest[i] -= scales[i] * image[i];
    inverse(rest);
    std::transform(x.begin(), x.end(), rest.begin(), x.begin(), std::plus());
  };
}

/**
 * The relative residual for a load with a smooth part, which tries the far field, and a rough one.
 * It is the image of such unknowns, so that nearly singular modes do not magnify the sum's error.
 */
template <int dim>
double trial_residual(const SystemMatrix<dim> &op, const Factorisation &factorisation)
{
  const NodeSet<dim> &nodes = op.surface().nodes;
  std::vector<double> density(dim * nodes.size());
  for (std::size_t i = 0; i < density.size(); ++i)
    density[i] = std::cos(i % dim + 3 * nodes.positions[i / dim][(i + 1) % dim]) +
                 0.5 * std::sin(1e-2 * i * i);
  const std::vector<double> load = op.apply(density);
  const std::vector<double> reached = op.apply(factorisation.solve(load).unknowns);
  double error = 0, size = 0;
  for (std::size_t i = 0; i < load.size(); ++i)
  {
    error += nodes.weights[i / dim] * (reached[i] - load[i]) * (reached[i] - load[i]);
    size += nodes.weights[i / dim] * load[i] * load[i];
  }
  return std::sqrt(error / size);
}
} // namespace

template <int dim>
void Factorisation::check(const Discretization<dim> &surface, const double tolerance)
{
  if (surface.ranks.size() > 1)
    throw InputError("the factorised solver runs on one rank, not on " +
                     std::to_string(surface.ranks.size()) + ". Use the iterative solver.");
  // Hierarchical factors take at least this; their true size is checked level by level.
  const double n = dim * surface.nodes.size();
  const double per_row = is_dense(surface) ? n : -4 * std::log(std::max(1e-14, tolerance));
  require_memory(sizeof(double) * n * per_row,
                 "the factorisation of " + std::to_string(surface.nodes.size()) + " nodes",
                 "Use the iterative solver, a lower degree or fewer cells.", surface.ranks);
}

template <int dim>
Factorisation::Factorisation(const SystemMatrix<dim> &op, const double tolerance,
                             const Progress &progress)
{
  const Discretization<dim> &surface = op.surface();
  for (const double weight : surface.nodes.weights)
    scales.insert(scales.end(), dim, std::sqrt(weight));

  if (is_dense(surface))
  {
    apply_inverse = dense_inverse(op, scales);
    residual = trial_residual(op, *this);
  }
  else if constexpr (dim == 2)
    for (const double margin : {0.1, 1e-3})
    {
      apply_inverse = nullptr;
      apply_inverse = hierarchical_inverse(op, std::max(margin * tolerance, 1e-15), progress);
      residual = trial_residual(op, *this);
      if (residual <= tolerance)
        break;
    }
  // Rounding can leave more than that. One step of refinement squares it, for one product a load.
  if (residual > tolerance && residual * residual < tolerance)
  {
    apply_inverse = refined(std::move(apply_inverse), op, scales);
    residual = trial_residual(op, *this);
  }
  if (!(residual <= tolerance))
    throw ConvergenceError("the factorisation leaves a residual of " + format(residual, 2) +
                           ", and the tolerance is " + format(tolerance, 2) +
                           ". Raise it, or use the iterative solver.");
}

LinearSolution Factorisation::solve(const std::vector<double> &rhs) const
{
  std::vector<double> x(scales.size());
  std::transform(rhs.begin(), rhs.end(), scales.begin(), x.begin(), std::multiplies());
  apply_inverse(x);
  std::transform(x.begin(), x.end(), scales.begin(), x.begin(), std::divides());
  return {std::move(x), 0, residual};
}

template Factorisation::Factorisation(const SystemMatrix<2> &, double, const Progress &);
template Factorisation::Factorisation(const SystemMatrix<3> &, double, const Progress &);
template void Factorisation::check(const Discretization<2> &, double);
template void Factorisation::check(const Discretization<3> &, double);
} // namespace StringBEM::internal
