#include <stringbem/operators/boundary_operator.h>

#include "base/memory.h"
#include "operators/dense_matrix.h"
#include "operators/nodal_operator.h"

#include <deal.II/lac/full_matrix.h>

namespace StringBEM
{
using namespace internal;

namespace
{
template <int dim>
auto set_up(const Surface<dim> &surface, const Material &material, const OperatorSettings &settings,
            const Quantity quantity)
{
  return std::make_shared<const NodalOperator<dim>>(
      std::make_shared<const LayerPotential<dim>>(surface.discretization(), material, settings),
      quantity);
}

/** Collective. */
template <int dim>
void check_sizes(const Discretization<dim> &surface, const std::size_t dst, const std::size_t src)
{
  const std::size_t size = dim * surface.n_owned_nodes();
  surface.ranks.together(
      [&]
      {
        if (dst != size || src != size)
          throw InputError("the operator needs vectors with " + std::to_string(size) +
                           " entries on this rank, but got " + std::to_string(dst) + " and " +
                           std::to_string(src) + ".");
      });
}
} // namespace

template <int dim>
BoundaryOperator<dim>::BoundaryOperator(std::shared_ptr<const NodalOperator<dim>> implementation)
    : implementation(std::move(implementation))
{
}

template <int dim>
std::size_t BoundaryOperator<dim>::m() const
{
  return dim * implementation->potential->surface->n_all_nodes();
}

template <int dim>
void BoundaryOperator<dim>::apply(const dealii::ArrayView<double> &dst,
                                  const dealii::ArrayView<const double> &src) const
{
  check_sizes(implementation->surface(), dst.size(), src.size());
  const std::vector<double> values = implementation->apply({src.begin(), src.end()});
  std::copy(values.begin(), values.end(), dst.begin());
}

template <int dim>
void BoundaryOperator<dim>::apply_transposed(const dealii::ArrayView<double> &dst,
                                             const dealii::ArrayView<const double> &src) const
{
  check_sizes(implementation->surface(), dst.size(), src.size());
  const std::vector<double> values = implementation->apply_transposed({src.begin(), src.end()});
  std::copy(values.begin(), values.end(), dst.begin());
}

template <int dim>
dealii::FullMatrix<double> BoundaryOperator<dim>::dense_matrix() const
{
  implementation->surface().require_whole("a dense matrix");
  require_memory(8. * dim * implementation->surface().n_owned_nodes() * n(),
                 "a dense matrix with " + std::to_string(n()) + " columns",
                 "Use vmult, or fewer nodes.", Ranks());
  dealii::FullMatrix<double> matrix(dim * implementation->surface().n_owned_nodes(), n());
  if (!matrix.empty())
    fill_dense_matrix(*implementation, &matrix(0, 0));
  return matrix;
}

template <int dim>
TractionOperator<dim>::TractionOperator(const Surface<dim> &surface, const Material &material,
                                        const OperatorSettings &settings)
    : BoundaryOperator<dim>(set_up(surface, material, settings, Quantity::traction))
{
}

template <int dim>
DisplacementOperator<dim>::DisplacementOperator(const Surface<dim> &surface,
                                                const Material &material,
                                                const OperatorSettings &settings)
    : BoundaryOperator<dim>(set_up(surface, material, settings, Quantity::displacement))
{
}

template class BoundaryOperator<2>;
template class BoundaryOperator<3>;
template class TractionOperator<2>;
template class TractionOperator<3>;
template class DisplacementOperator<2>;
template class DisplacementOperator<3>;
} // namespace StringBEM
