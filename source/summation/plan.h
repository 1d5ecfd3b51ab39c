#pragma once

#include "base/exchange.h"
#include "summation/accuracy.h"
#include "summation/tree.h"

namespace StringBEM::internal
{
/** What a cell of targets gets that its parent did not. */
struct Interactions
{
  struct Far
  {
    unsigned int source_cell;
    int degree;
  };
  std::vector<Far> far;

  /** Leaves of sources that are summed pair by pair. Only leaves have any. */
  std::vector<unsigned int> near;
};

/** This rank's share of a fast multipole sum: all of it that does not depend on the strengths. */
template <int dim, typename From, typename To>
struct MultipolePlan
{
  /** Collective. */
  MultipolePlan(const std::vector<From> &own_sources, const std::vector<To> &own_targets,
                const MultipoleAccuracy &accuracy, const Ranks &ranks);

  /**
   * The tree of this rank's sources. After its own cells come those of other ranks whose multipoles
   * it needs, up to `n_expanded_cells`, and then their leaves that are near its targets. The
   * sources of those follow its own places.
   */
  BallTree<dim> source_tree;
  unsigned int n_own_cells, n_expanded_cells;
  Exchange multipole_exchange, source_exchange;

  BallTree<dim> target_tree;

  /** By place in the trees. */
  std::vector<From> sources;
  std::vector<To> targets;

  /** By target cell. */
  std::vector<Interactions> interactions;
};
} // namespace StringBEM::internal
