#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/** Brings the values on some of the patches that a rank holds from the ranks that own them. */
class GhostValues
{
public:
  /**
   * The records of patch p start at `first[p]`, like its nodes. `is_wanted` selects patches.
   * Collective.
   */
  template <int dim>
  GhostValues(const Discretization<dim> &surface, const std::vector<std::size_t> &first,
              const std::vector<bool> &is_wanted);

  /**
   * From `n` values of each of this rank's records to those of all that it holds. They are zero on
   * the patches that are not wanted. Collective.
   */
  std::vector<double> fetch(std::vector<double> own, std::size_t n) const;

  /** The transpose. Collective. */
  std::vector<double> sum_at_owners(const std::vector<double> &held, std::size_t n) const;

private:
  Exchange exchange;
  std::size_t n_held;

  /** Among the records that this rank holds. */
  Span owned;
  std::vector<Span> wanted;
};

/** From `n` values at each of this rank's `nodes` to those at all that it holds. Collective. */
template <int dim>
std::vector<double> at_held_nodes(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                  std::vector<double> own, std::size_t n = dim);

/** The same for `n` values on each patch. Collective. */
template <int dim>
std::vector<double> on_held_patches(const Discretization<dim> &surface, std::vector<double> own,
                                    std::size_t n);
} // namespace StringBEM::internal
