#pragma once

#include "operators/system_matrix.h"

namespace StringBEM::internal
{
/** What a CoarseSpace holds. */
enum class CoarseBasis
{
  polynomials,
  /** All nodal values, which makes its correction a direct solve. */
  complete
};

/**
 * A Galerkin correction with polynomials on clusters of patches. The slow modes of a slender body
 * bend it, and are nearly quadratic on clusters of a few thicknesses.
 */
template <int dim>
class CoarseSpace
{
public:
  /** Patches with different `labels` never share a cluster. Collective. */
  CoarseSpace(const SystemMatrix<dim> &matrix, const std::vector<unsigned int> &labels,
              CoarseBasis basis);

  /** The time that it takes to make, in products with the matrix, roughly. It is infinite where the
   * space would be too large, and on a distributed surface, since every pair of nodes must meet. */
  static double cost(const Discretization<dim> &surface, const std::vector<unsigned int> &labels,
                     CoarseBasis basis);

  /** The unknowns in the space that leave a residual orthogonal to it. Collective. */
  std::vector<double> correction(const std::vector<double> &residual) const;

private:
  struct Cluster
  {
    /** In ascending order. Those of this rank are from `begin_owned` up to `end_owned`. */
    Indices nodes;
    std::size_t begin_owned, end_owned;

    /** Scalar functions at the nodes, orthonormal in their weights. Each has `dim` coefficients. */
    Dense basis;
    std::size_t first_coefficient;
  };

  Dense polynomials_on(const Indices &nodes) const;
  void add_cluster(const Indices &patches, CoarseBasis kind);
  void add_rows(const SystemMatrix<dim> &matrix, const Cluster &cluster, Dense &coarse) const;

  /** The sums over this rank's nodes of the basis functions times `field(node)`. */
  template <typename F>
  std::vector<double> moments(const F &field) const;

  const Discretization<dim> &surface;
  std::vector<Cluster> clusters;
  std::size_t size = 0;
  std::optional<DenseLU> factors;
};
} // namespace StringBEM::internal
