#pragma once

#include <stringbem/base/exceptions.h>
#include <stringbem/geometry/surface.h>
#include <stringbem/kernels/material.h>
#include <stringbem/operators/settings.h>

#include <deal.II/base/array_view.h>

#include <memory>

namespace StringBEM
{
namespace internal
{
template <int dim>
class NodalOperator;
}

/**
 * A linear map from the density at the nodes of a Surface to a vector field at the same nodes.
 * deal.II's solvers and `linear_operator` accept it. Copies share their set-up.
 */
template <int dim>
class BoundaryOperator
{
public:
  /** The number of rows on all ranks: `dim` times the number of nodes. */
  std::size_t m() const;

  /** The number of columns, which equals m(). */
  std::size_t n() const { return m(); }

  /**
   * Sets `dst` to the operator times `src`. Collective. The vectors hold the entries of this
   * rank's nodes: `dealii::Vector<double>` on one rank, and deal.II's or Trilinos's distributed
   * vectors on any number.
   * @throws InputError if a vector has another size.
   */
  template <typename VectorType>
  void vmult(VectorType &dst, const VectorType &src) const
  {
    apply(dealii::make_array_view(dst.begin(), dst.end()),
          dealii::make_array_view(src.begin(), src.end()));
  }

  /** The same for the transpose of the operator's matrix. The first call plans its sum. */
  template <typename VectorType>
  void Tvmult(VectorType &dst, const VectorType &src) const
  {
    apply_transposed(dealii::make_array_view(dst.begin(), dst.end()),
                     dealii::make_array_view(src.begin(), src.end()));
  }

  /** The rows of this rank as a dense matrix. */
  dealii::FullMatrix<double> dense_matrix() const;

protected:
  /** @cond internal */
  explicit BoundaryOperator(std::shared_ptr<const internal::NodalOperator<dim>> implementation);
  /** @endcond */

private:
  void apply(const dealii::ArrayView<double> &dst,
             const dealii::ArrayView<const double> &src) const;
  void apply_transposed(const dealii::ArrayView<double> &dst,
                        const dealii::ArrayView<const double> &src) const;

  std::shared_ptr<const internal::NodalOperator<dim>> implementation;
};

/**
 * The traction of the density's field on the surface, rho + integral of n . sigma[K rho].
 *
 * With the default strings it has always been found invertible. Cavities may add point sources to
 * the field, and each bounded body adds the projection onto its rigid motions, which vanishes on
 * the solution for a load in equilibrium. Unlike TractionSolver, it does not check that
 * equilibrium.
 */
template <int dim>
class TractionOperator : public BoundaryOperator<dim>
{
public:
  /**
   * Sets the operator up. Collective.
   * @throws GeometryError if a string of your choice reaches the material.
   */
  TractionOperator(const Surface<dim> &surface, const Material &material,
                   const OperatorSettings &settings = {});
};

/**
 * The displacement of the density's field on the surface, the integral of K rho, with the point
 * sources of the TractionOperator that has the same arguments.
 */
template <int dim>
class DisplacementOperator : public BoundaryOperator<dim>
{
public:
  /**
   * Sets the operator up. Collective.
   * @throws GeometryError if a string of your choice reaches the material.
   */
  DisplacementOperator(const Surface<dim> &surface, const Material &material,
                       const OperatorSettings &settings = {});
};
} // namespace StringBEM
