#pragma once

#include "base/exchange.h"
#include "summation/tree.h"

namespace StringBEM::internal
{
/**
 * The cells that a rank knows of the other ranks' trees: at first only the roots, and then the
 * descendants of those that it asks to open. They follow its own cells in one list.
 */
template <int dim>
class ForeignCells
{
public:
  /** In place of a first child that has not been fetched. */
  static constexpr unsigned int unopened = ~0U;

  /** Appends the roots to the cells of `tree`, which must outlive this. Collective. */
  ForeignCells(BallTree<dim> &tree, const Ranks &ranks);

  /** Appends a few generations of descendants of some unopened cells. Collective. */
  void open(const std::vector<unsigned int> &cells);

  /** The numbers that a foreign cell and its points have among those of all ranks. */
  Span number_of(unsigned int cell) const;
  Span points_of(unsigned int cell) const;

  /** Those of this rank's cells and points. */
  Span own_cells() const { return {first_cells[ranks.rank()], first_cells[ranks.rank() + 1]}; }
  Span own_points() const { return {first_points[ranks.rank()], first_points[ranks.rank() + 1]}; }

  /** The roots of the other ranks that have any points. */
  std::vector<unsigned int> roots;

private:
  struct Origin
  {
    unsigned int rank, index;
  };

  void describe(unsigned int own_cell, std::vector<double> &message) const;
  void describe_descendants(unsigned int own_cell, int depth, std::vector<double> &message) const;
  void append(unsigned int rank, const double *&message);
  void append_descendants(unsigned int cell, int depth, const double *&message);

  const Origin &origin_of(const unsigned int cell) const
  {
    return origins[cell - own_cells().size()];
  }

  BallTree<dim> &tree;
  Ranks ranks;
  std::vector<std::size_t> first_cells, first_points;
  std::vector<Origin> origins;
};
} // namespace StringBEM::internal
