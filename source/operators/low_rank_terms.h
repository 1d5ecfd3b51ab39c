#pragma once

#include "operators/layer_potential.h"
#include "operators/rigid_motions.h"
#include "operators/system_matrix.h"

namespace StringBEM::internal
{
/** A part of a NodalOperator that sees only a few moments of the density. */
template <int dim>
class LowRankTerm
{
public:
  virtual ~LowRankTerm() = default;

  /** Adds to the n_values() values of this rank's nodes, where it has `own_density`. Collective. */
  virtual void add_product(const std::vector<double> &own_density, const Density<dim> &density,
                           std::vector<double> &values) const = 0;

  /** Appends `scale` times itself, for a single quantity. The factors refer to the term. */
  virtual void append_factors(double scale, std::vector<RankOneTerm<dim>> &terms) const = 0;
};

/**
 * The poles in cavities, the pieces of bent strings beyond their hubs, and for a traction the
 * projection onto the rigid motions of each body. The arguments must outlive them.
 */
template <int dim>
std::vector<std::unique_ptr<const LowRankTerm<dim>>>
make_low_rank_terms(const LayerPotential<dim> &potential, const RigidMotions<dim> &rigid_motions,
                    const std::vector<Target<dim>> &targets, Quantity quantity);
} // namespace StringBEM::internal
