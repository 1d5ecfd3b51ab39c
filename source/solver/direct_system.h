#pragma once

#include "operators/direct_operator.h"
#include "operators/volume_rows.h"
#include "solver/conditions.h"

namespace StringBEM::internal
{
/**
 * The direct equation as a square system: the rows of Betti's theorem, on the unknowns that the
 * conditions leave, plus the projection onto the motions that they leave free.
 */
template <int dim>
class DirectSystem : public SystemMatrix<dim>
{
public:
  /** Collective. */
  DirectSystem(const std::shared_ptr<const Discretization<dim>> &surface,
               const std::vector<Elasticity> &materials, Conditions<dim> conditions,
               const OperatorSettings &settings);

  /** The right-hand side at this rank's nodes, for the given part of the data there. Collective. */
  std::vector<double> right_hand_side(const CauchyData &given) const;

  /** The data at this rank's nodes, from their given part and the unknowns. */
  CauchyData completed(CauchyData given, const std::vector<double> &unknowns) const;

  const Discretization<dim> &surface() const override { return op.surface(); }
  std::vector<double> apply(const std::vector<double> &unknowns) const override;
  Dense block(const Indices &rows, const Indices &columns) const override
  {
    return block(rows, columns, BlockPrecision::exact);
  }
  Dense rough_block(const Indices &rows, const Indices &columns) const override
  {
    return block(rows, columns, BlockPrecision::preconditioner);
  }
  std::vector<RankOneTerm<dim>> rank_one_terms() const override;
  Ball<dim> ball_around(unsigned int patch) const override;
  Indices near_patches(std::size_t node) const override;
  Dense far_rows(const Indices &columns, const std::vector<Target<dim>> &points,
                 double area) const override;
  Dense far_columns(const Indices &rows, const std::vector<Target<dim>> &points,
                    double area) const override;

  const DirectOperator<dim> op;
  const Conditions<dim> conditions;
  const std::vector<FreeMotion<dim>> motions;

private:
  Dense block(const Indices &rows, const Indices &columns, BlockPrecision precision) const;

  /** Betti's rows at this rank's nodes, with the rows of the cavities' volumes. Collective. */
  std::vector<double> betti_rows(const CauchyData &data) const;

  /** The patches that the unknowns of a patch act on. */
  Indices sides_of(unsigned int patch) const;

  /**
   * The columns of the unknowns of `patch` through one of its sides_of(), from `layer(kernel)`, the
   * block of that side as DirectOperator gives it.
   */
  Dense through_side(unsigned int patch, unsigned int side, std::size_t n_rows,
                     const std::function<Dense(Quantity)> &layer) const;

  std::vector<VolumeRow> volumes;
};
} // namespace StringBEM::internal
