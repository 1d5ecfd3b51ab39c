#pragma once

#include "algebra/dense_algebra.h"
#include "operators/near_matrix.h"
#include "operators/subdomain_layers.h"
#include "operators/system_matrix.h"
#include "summation/summation.h"

#include <stringbem/operators/settings.h>

namespace StringBEM::internal
{
/**
 * Betti's reciprocal theorem with the field of a string at each node as the test field:
 *
 *     H u - G t / mu = u(x) + integral of (Sigma(y, x)^T u - K(y, x)^T t / mu) dS = 0
 *
 * over the surface of the node's subdomain. H is the transpose of the traction operator of Hoskins,
 * Lindsay and Rachh, and G that of their layer potential. See doc/theory.md.
 */
template <int dim>
class DirectOperator
{
public:
  /** There is a material for each subdomain. The kernel and strings of `settings` are not used.
   * Collective. */
  DirectOperator(const std::shared_ptr<const Discretization<dim>> &surface,
                 std::vector<Elasticity> materials, const OperatorSettings &settings);

  /** H u - G t / mu at the nodes of this rank, for the data at those. Collective. */
  std::vector<double> apply(const CauchyData &data) const;

  /**
   * The rows of some of this rank's nodes and all columns of a patch: of H for Quantity::traction,
   * which is its kernel, and of -G / mu for Quantity::displacement.
   */
  Dense block(Quantity kernel, const Indices &nodes, unsigned int patch,
              BlockPrecision precision = BlockPrecision::exact) const;

  /** The same of the point sum alone, for any strings in the patch's subdomain. */
  Dense far_block(Quantity kernel, const std::vector<Source<dim>> &tests, unsigned int patch,
                  BlockPrecision precision = BlockPrecision::exact) const;

  /** The patches that are near a node of this rank. */
  Indices near_patches(std::size_t node) const;

  const Discretization<dim> &surface() const { return *quadrature->surface; }

  const std::shared_ptr<const SurfaceQuadrature<dim>> quadrature;
  const std::vector<Elasticity> materials;

  /** The string of each node of this rank. */
  const std::vector<Source<dim>> strings;

private:
  /** The sum over one subdomain, with those of this rank's patches and nodes that bound it. */
  struct SubdomainSum
  {
    Indices patches, owned_nodes;
    std::unique_ptr<Summation> sum;

    /** Whether other ranks take part. */
    bool is_shared;
  };

  /** Collective. */
  void plan_sums(SummationSettings settings);

  void integrate_near_patches(std::size_t owned_node, Rounding rounding);

  /**
   * Takes off the rows of a nearly incompressible subdomain what they get wrong for a uniform
   * pressure. That may be far above its shear modulus, and would seem to compress it.
   */
  void make_pressure_exact();

  std::vector<SubdomainSum> sums;
  NearMatrix single_layer, double_layer;

  /** Of the patches that are near this rank's nodes. */
  std::optional<GhostValues> ghosts;
};
} // namespace StringBEM::internal
