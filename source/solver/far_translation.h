#pragma once

#include "solver/direct_level.h"

namespace StringBEM::internal
{
/**
 * How far the 2D ground of a solution lies, far away, from Flamant's displacement under the same
 * net force, whose logarithm vanishes at the ground's reference distance.
 */
template <int dim>
Vec<dim> offset_from_reference(const DirectSystem<dim> &system, const CauchyData &data);

/**
 * A plane has no fixed point at infinity, and cannot bear the net force of a support. So it moves
 * along in the directions in which it is held, as far as leaves it no net force. A half plane moves
 * until it has no offset_from_reference(). In 3D this does
 * nothing.
 */
template <int dim>
class FarTranslation
{
public:
  /** Solves for a unit translation in each such direction. The level must outlive it. Collective.
   */
  explicit FarTranslation(const DirectLevel<dim> &level);

  /** Adds to a solution what the translation changes, and returns that translation. */
  Vec<dim> settle(CauchyData &data) const;

private:
  /** What has to vanish along the directions. */
  Vec<dim> misfit(const CauchyData &data) const;

  const DirectSystem<dim> &system;
  std::vector<Vec<dim>> directions;
  std::vector<CauchyData> responses;
};
} // namespace StringBEM::internal
