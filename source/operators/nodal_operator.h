#pragma once

#include "operators/low_rank_terms.h"
#include "operators/string_layer.h"

namespace StringBEM::internal
{
/**
 * A layer potential at the nodes of this rank, set up for many applications: the displacement in
 * the user's units, the traction, or both. It is the string layer, the traction's jump, and a list
 * of terms of low rank. With both quantities it can only be applied.
 */
template <int dim>
class NodalOperator : public SystemMatrix<dim>
{
public:
  /** Collective. */
  NodalOperator(std::shared_ptr<const LayerPotential<dim>> potential, Quantity quantity,
                EdgeRows edge_rows = EdgeRows::collocated);

  /** The n_values() values at each node of this rank, for its part of the density. Collective. */
  std::vector<double> apply(const std::vector<double> &density) const override;

  /** The product of the transpose with this rank's part of a vector. Collective. */
  std::vector<double> apply_transposed(const std::vector<double> &values) const;

  const Discretization<dim> &surface() const override { return *potential->surface; }
  Dense block(const Indices &rows, const Indices &columns) const override;
  std::vector<RankOneTerm<dim>> rank_one_terms() const override;
  Ball<dim> ball_around(unsigned int patch) const override;
  Indices near_patches(std::size_t node) const override;
  Dense far_rows(const Indices &columns, const std::vector<Target<dim>> &points,
                 double area) const override;
  Dense far_columns(const Indices &rows, const std::vector<Target<dim>> &points,
                    double area) const override;

  const std::shared_ptr<const LayerPotential<dim>> potential;
  const Quantity quantity;
  const RigidMotions<dim> rigid_motions;

private:
  /** The factor from the terms' values to the user's, for a single quantity. */
  double unit() const { return has_traction(quantity) ? 1 : potential->displacement_unit(); }

  StringLayer<dim> layer;
  std::vector<std::unique_ptr<const LowRankTerm<dim>>> low_rank_terms;
};
} // namespace StringBEM::internal
