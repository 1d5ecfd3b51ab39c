#pragma once

#include "geometry/ghost_values.h"
#include "operators/near_blocks.h"
#include "operators/near_matrix.h"
#include "operators/system_matrix.h"

#include <mutex>

namespace StringBEM::internal
{
/**
 * The integral of the string kernel at the nodes of this rank, without its jump: a sum over point
 * sources plus near corrections. Blocks and the transpose are for a displacement or a traction.
 */
template <int dim>
class StringLayer
{
public:
  /** The potential must outlive the layer. Collective. */
  StringLayer(const LayerPotential<dim> &potential, Quantity quantity, EdgeRows edge_rows);

  /** The n_values() values at each node of this rank, for the density on its patches. Collective.
   */
  std::vector<double> apply(const SurfaceDensity &density) const;

  /** The product of the transpose with this rank's part of a vector. Collective. */
  std::vector<double> apply_transposed(const std::vector<double> &values) const;

  /** A block of its matrix, as in SystemMatrix. */
  Dense block(const Indices &rows, const Indices &columns) const;

  /** Those values at `points` that `places` selects, of the point sources of `columns`. */
  Dense point_sum(const std::vector<Target<dim>> &points, const Indices &places,
                  const Indices &columns) const;

  const std::vector<Target<dim>> targets;
  const NearMatrix near;

private:
  const Summation &transposed_sum() const;

  const LayerPotential<dim> &potential;
  Quantity quantity;
  std::unique_ptr<Summation> sum;

  /** Of the patches that are near this rank's nodes. */
  GhostValues ghosts;

  /** Planned on first use. */
  mutable std::unique_ptr<Summation> transposed;
  mutable std::mutex mutex;
};
} // namespace StringBEM::internal
