#include "summation/foreign_cells.h"

namespace StringBEM::internal
{
namespace
{
/** More of them at a time take fewer rounds, and bring more cells in vain. */
constexpr int generations = 3;
} // namespace

template <int dim>
ForeignCells<dim>::ForeignCells(BallTree<dim> &tree, const Ranks &ranks)
    : tree(tree), ranks(ranks), first_cells(ranks.offsets(tree.cells.size())),
      first_points(ranks.offsets(tree.order.size()))
{
  std::vector<double> root;
  if (!tree.cells.empty())
    describe(0, root);
  const std::vector<double> all = ranks.gather(root);
  const double *next = all.data();
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    if (rank == ranks.rank())
      next += root.size();
    else if (first_cells[rank + 1] > first_cells[rank])
    {
      roots.push_back(tree.cells.size());
      append(rank, next);
    }
}

template <int dim>
void ForeignCells<dim>::describe(const unsigned int own_cell, std::vector<double> &message) const
{
  const TreeCell<dim> &cell = tree.cells[own_cell];
  message.insert(message.end(), cell.centre.begin(), cell.centre.end());
  message.insert(message.end(), {cell.radius, double(cell.points.begin), double(cell.points.end),
                                 double(cell.child), double(own_cell)});
}

template <int dim>
void ForeignCells<dim>::append(const unsigned int rank, const double *&message)
{
  TreeCell<dim> &cell = tree.cells.emplace_back();
  for (double &coordinate : cell.centre)
    coordinate = *message++;
  cell.radius = *message++;
  cell.points.begin = static_cast<unsigned int>(*message++);
  cell.points.end = static_cast<unsigned int>(*message++);
  cell.child = *message++ == 0 ? 0 : unopened;
  origins.push_back({rank, static_cast<unsigned int>(*message++)});
}

template <int dim>
void ForeignCells<dim>::describe_descendants(const unsigned int own_cell, const int depth,
                                             std::vector<double> &message) const
{
  const unsigned int child = tree.cells[own_cell].child;
  if (depth == 0 || child == 0)
    return;
  describe(child, message);
  describe(child + 1, message);
  describe_descendants(child, depth - 1, message);
  describe_descendants(child + 1, depth - 1, message);
}

template <int dim>
void ForeignCells<dim>::append_descendants(const unsigned int cell, const int depth,
                                           const double *&message)
{
  if (depth == 0 || tree.cells[cell].is_leaf())
    return;
  const unsigned int child = tree.cells.size(), rank = origin_of(cell).rank;
  tree.cells[cell].child = child;
  append(rank, message);
  append(rank, message);
  append_descendants(child, depth - 1, message);
  append_descendants(child + 1, depth - 1, message);
}

template <int dim>
void ForeignCells<dim>::open(const std::vector<unsigned int> &cells)
{
  Messages requests, answers;
  for (const unsigned int cell : cells)
    requests[origin_of(cell).rank].push_back(origin_of(cell).index);
  for (const auto &[rank, indices] : deliver(requests, ranks))
    for (const double index : indices)
      describe_descendants(static_cast<unsigned int>(index), generations, answers[rank]);
  answers = deliver(answers, ranks);
  std::map<unsigned int, const double *> next;
  for (const auto &[rank, message] : answers)
    next[rank] = message.data();
  for (const unsigned int cell : cells)
    append_descendants(cell, generations, next.at(origin_of(cell).rank));
}

template <int dim>
Span ForeignCells<dim>::number_of(const unsigned int cell) const
{
  const std::size_t number = first_cells[origin_of(cell).rank] + origin_of(cell).index;
  return {number, number + 1};
}

template <int dim>
Span ForeignCells<dim>::points_of(const unsigned int cell) const
{
  const std::size_t first = first_points[origin_of(cell).rank];
  return {first + tree.cells[cell].points.begin, first + tree.cells[cell].points.end};
}

template class ForeignCells<2>;
template class ForeignCells<3>;
} // namespace StringBEM::internal
