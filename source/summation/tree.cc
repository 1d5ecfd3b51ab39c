#include "summation/tree.h"

#include "base/parallel.h"

#include <algorithm>

namespace StringBEM::internal
{
namespace
{
template <int dim>
class Group
{
  using Item = TreeItem<dim>;

public:
  Group(Item *first, Item *last) : first(first), last(last), low(first->middle), high(low)
  {
    for (const Item *item = first; item != last; ++item)
      for (int d = 0; d < dim; ++d)
      {
        low[d] = std::min(low[d], item->middle[d]);
        high[d] = std::max(high[d], item->middle[d]);
        mean[d] += item->middle[d] - first->middle[d];
      }
    mean = first->middle + mean / (last - first);
  }

  /** The smaller of the balls about the mean and about the middle of the bounding box. */
  Ball<dim> ball() const
  {
    const Vec<dim> centres[] = {mean, 0.5 * (low + high)};
    double squares[] = {0, 0};
    for (const Item *item = first; item != last; ++item)
      for (int k = 0; k < 2; ++k)
      {
        double common = 0, mixed = 0;
        for (int d = 0; d < dim; ++d)
        {
          const double offset = item->middle[d] - centres[k][d];
          common += offset * offset + item->half[d] * item->half[d];
          mixed += offset * item->half[d];
        }
        squares[k] = std::max(squares[k], common + 2 * std::abs(mixed));
      }
    const int best = squares[1] < squares[0];
    return {centres[best], std::sqrt(squares[best])};
  }

  /** Reorders the items, and returns the size of the first part: zero if there is no cut. */
  unsigned int cut(const unsigned int leaf_size) const
  {
    const unsigned int size = last - first;
    if (size <= leaf_size)
      return 0;
    const Vec<dim> extent = high - low;
    const int axis = std::max_element(extent.begin(), extent.end()) - extent.begin();
    const double middle = 0.5 * (low[axis] + high[axis]);
    const auto is_below = [&](const Item &item)
    {
      return item.middle[axis] < middle;
    };
    const auto by_axis = [&](const Item &a, const Item &b)
    {
      return a.middle[axis] < b.middle[axis];
    };
    const auto is_central = [&](const Item &item)
    {
      return std::abs(item.middle[axis] - middle) < 0.3 * extent[axis];
    };

    const unsigned int below = std::partition(first, last, is_below) - first;
    const unsigned int full =
        leaf_size * std::clamp((below + leaf_size / 2) / leaf_size, 1U, (size - 1) / leaf_size);
    if (below == 0 || below == full)
      return below;
    // The farthest of the items that change sides must not stretch its new cell.
    Item *farthest = first + (full < below ? full : full - 1);
    if (full < below)
      std::nth_element(first, farthest, first + below, by_axis);
    else
      std::nth_element(first + below, farthest, last, by_axis);
    return is_central(*farthest) ? full : below;
  }

private:
  Item *first, *last;
  Vec<dim> low, high, mean{};
};
} // namespace

template <int dim>
BallTree<dim> make_tree(std::vector<TreeItem<dim>> items, const unsigned int leaf_size,
                        const CutFurther<dim> &cut_further)
{
  // This many points still fill the lanes of a vector register.
  constexpr unsigned int smallest_leaf = 8;
  // The few points of a leaf that is cut further lie near the rim of their ball, where expansions
  // are worst.
  constexpr double margin_of_few = 1.1;
  BallTree<dim> tree;
  auto &cells = tree.cells;
  if (!items.empty())
    cells.push_back({{{}, 1}, {0, static_cast<unsigned int>(items.size())}, 0});
  std::vector<bool> is_of_few(cells.size());
  for (Range level{0, 1}; level.begin < cells.size();)
  {
    tree.levels.push_back(level);
    std::vector<unsigned int> cuts(level.size());
    parallel_for(level.size(), 1 + 2048 * level.size() / items.size(),
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t k = begin; k < end; ++k)
                   {
                     TreeCell<dim> &cell = cells[level.begin + k];
                     const Group<dim> group(items.data() + cell.points.begin,
                                            items.data() + cell.points.end);
                     const Ball<dim> ball = group.ball();
                     cell.centre = ball.centre;
                     // Until now the cell has had the radius of its parent.
                     cell.radius = ball.radius > 0 ? ball.radius : 1e-3 * cell.radius;
                     cuts[k] = group.cut(leaf_size);
                     if (cuts[k] == 0 && cut_further && cut_further(cell))
                       cuts[k] = group.cut(smallest_leaf);
                     if (is_of_few[level.begin + k])
                       cell.radius *= margin_of_few;
                   }
                 });
    for (unsigned int k = 0; k < level.size(); ++k)
      if (cuts[k] > 0)
      {
        const TreeCell<dim> parent = cells[level.begin + k];
        const unsigned int cut = parent.points.begin + cuts[k];
        cells[level.begin + k].child = cells.size();
        cells.push_back({{{}, parent.radius}, {parent.points.begin, cut}, 0});
        cells.push_back({{{}, parent.radius}, {cut, parent.points.end}, 0});
        is_of_few.resize(cells.size(), parent.points.size() <= leaf_size);
      }
    level = {level.end, static_cast<unsigned int>(cells.size())};
  }
  tree.order.reserve(items.size());
  for (const TreeItem<dim> &item : items)
    tree.order.push_back(item.index);
  return tree;
}

template <int dim>
std::size_t finer_points_around(const BallTree<dim> &tree, const Ball<dim> &ball,
                                const double reach)
{
  std::size_t count = 0;
  std::vector<unsigned int> open(tree.cells.empty() ? 0 : 1);
  while (!open.empty())
  {
    const TreeCell<dim> &cell = tree.cells[open.back()];
    open.pop_back();
    const double distance = norm(cell.centre - ball.centre);
    if (cell.radius < ball.radius / 2)
      count += distance < reach + cell.radius / 2 ? cell.points.size() : 0;
    else if (!cell.is_leaf() && distance < reach + cell.radius)
      open.insert(open.end(), {cell.child, cell.child + 1});
  }
  return count;
}

template BallTree<2> make_tree(std::vector<TreeItem<2>>, unsigned int, const CutFurther<2> &);
template BallTree<3> make_tree(std::vector<TreeItem<3>>, unsigned int, const CutFurther<3> &);
template std::size_t finer_points_around(const BallTree<2> &, const Ball<2> &, double);
template std::size_t finer_points_around(const BallTree<3> &, const Ball<3> &, double);
} // namespace StringBEM::internal
