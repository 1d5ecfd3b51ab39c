#include "summation/plan.h"

#include "base/parallel.h"

#include <algorithm>
#include <map>

namespace StringBEM::internal
{
namespace
{
template <int dim>
TreeItem<dim> tree_item(const Source<dim> &source, const unsigned int index)
{
  const Vec<dim> half = 0.5 * source.length * source.direction;
  return {source.position + half, half, index};
}

template <int dim, template <int> typename Point>
TreeItem<dim> tree_item(const Point<dim> &point, const unsigned int index)
{
  return {point.position, {}, index};
}

template <int dim, template <int> typename Point>
BallTree<dim> tree_of(const std::vector<Point<dim>> &points, const std::size_t begin,
                      const std::size_t end, const unsigned int leaf_size,
                      const CutFurther<dim> &cut_further = {})
{
  std::vector<TreeItem<dim>> items;
  items.reserve(end - begin);
  for (std::size_t index = begin; index < end; ++index)
    items.push_back(tree_item(points[index], index));
  return make_tree(std::move(items), leaf_size, cut_further);
}

/**
 * On a graded surface, a wide leaf is near to a crowd of finer points of the `other` tree, and
 * would meet them all pair by pair. Returns the rule that cuts such leaves, or none if `tree` has
 * none.
 */
template <int dim>
CutFurther<dim> relief_for(const BallTree<dim> &tree, const BallTree<dim> &other,
                           const MultipoleAccuracy &accuracy)
{
  const CutFurther<dim> is_crowded = [&](const TreeCell<dim> &cell)
  {
    return cell.points.size() * finer_points_around(other, cell, accuracy.reach() * cell.radius) >
           accuracy.pairs_per_leaf;
  };
  return std::any_of(tree.cells.begin(), tree.cells.end(),
                     [&](const TreeCell<dim> &cell) { return cell.is_leaf() && is_crowded(cell); })
             ? is_crowded
             : CutFurther<dim>();
}

/** Runs two tasks in parallel. */
void do_both(const std::function<void()> &first, const std::function<void()> &second)
{
  parallel_for(2, 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                   (k == 0 ? first : second)();
               });
}

template <typename Point>
std::vector<Point> reordered(const std::vector<Point> &points,
                             const std::vector<unsigned int> &order)
{
  std::vector<Point> result;
  result.reserve(order.size());
  for (const unsigned int index : order)
    result.push_back(points[index]);
  return result;
}

/** Appends the trees of the other ranks to `tree`, and returns where the cells of each rank lie. */
template <int dim>
std::vector<Range> append_other_trees(BallTree<dim> &tree, const Ranks &ranks)
{
  std::vector<Range> shares(ranks.size(), {0, static_cast<unsigned int>(tree.cells.size())});
  if (ranks.size() == 1)
    return shares;
  std::vector<double> message = {double(tree.cells.size()), double(tree.order.size())};
  for (const TreeCell<dim> &cell : tree.cells)
  {
    message.insert(message.end(), cell.centre.begin(), cell.centre.end());
    message.insert(message.end(), {cell.radius, double(cell.points.begin), double(cell.points.end),
                                   double(cell.child)});
  }
  message.insert(message.end(), tree.order.begin(), tree.order.end());
  message = ranks.gather(message);

  const double *next = message.data();
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
  {
    const unsigned int n_cells = next[0], n_points = next[1];
    const double *record = next + 2, *order = record + std::size_t(dim + 4) * n_cells;
    next = order + n_points;
    if (rank == ranks.rank())
      continue;
    const unsigned int first_cell = tree.cells.size(), first_point = tree.order.size();
    shares[rank] = {first_cell, first_cell + n_cells};
    for (; record != order; record += dim + 4)
    {
      TreeCell<dim> &cell = tree.cells.emplace_back();
      std::copy_n(record, dim, cell.centre.begin());
      cell.radius = record[dim];
      cell.points.begin = first_point + record[dim + 1];
      cell.points.end = first_point + record[dim + 2];
      cell.child = record[dim + 3] == 0 ? 0 : first_cell + record[dim + 3];
    }
    tree.order.insert(tree.order.end(), order, next);
  }
  return shares;
}

/**
 * Sorts the source cells in `open` into the interactions of `target`, dividing those larger than
 * it, and returns those that are left to its children.
 */
template <int dim>
std::vector<unsigned int> interact(const TreeCell<dim> &target,
                                   const std::vector<TreeCell<dim>> &sources,
                                   std::vector<unsigned int> open,
                                   const MultipoleAccuracy &accuracy, Interactions &interactions)
{
  std::vector<unsigned int> left;
  while (!open.empty())
  {
    const unsigned int index = open.back();
    open.pop_back();
    const TreeCell<dim> &source = sources[index];
    const double distance = norm(source.centre - target.centre);
    if (const auto degree = accuracy.degree_between(source.radius, target.radius, distance))
      interactions.far.push_back({index, *degree});
    else if (!source.is_leaf() && (target.is_leaf() || source.radius > target.radius))
      open.insert(open.end(), {source.child, source.child + 1});
    else if (target.is_leaf())
      interactions.near.push_back(source.points);
    else
      left.push_back(index);
  }
  interactions.far.shrink_to_fit();
  interactions.near.shrink_to_fit();
  return left;
}

template <int dim>
std::vector<Interactions>
find_interactions(const BallTree<dim> &targets, const std::vector<TreeCell<dim>> &sources,
                  const std::vector<Range> &shares, const MultipoleAccuracy &accuracy)
{
  std::vector<Interactions> interactions(targets.cells.size());
  std::vector<std::vector<unsigned int>> open(targets.cells.size() + 1);
  for (const Range &share : shares)
    if (share.size() > 0)
      open[0].push_back(share.begin);
  for (const Range &level : targets.levels)
    parallel_for(level.size(), 32,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t k = level.begin + begin; k < level.begin + end; ++k)
                   {
                     const TreeCell<dim> &cell = targets.cells[k];
                     const auto left =
                         interact(cell, sources, std::move(open[k]), accuracy, interactions[k]);
                     if (!cell.is_leaf())
                       open[cell.child] = open[cell.child + 1] = left;
                   }
                 });
  return interactions;
}

/**
 * Drops the cells and sources of other ranks that take part in no interaction, and returns the
 * cells that remain of each rank, in its own numbering.
 */
template <int dim, typename From, typename To>
std::vector<std::vector<unsigned int>> prune(MultipolePlan<dim, From, To> &plan,
                                             const unsigned int n_own_sources,
                                             const std::vector<Range> &shares)
{
  const BallTree<dim> &all = plan.source_tree;
  BallTree<dim> kept{{all.cells.begin(), all.cells.begin() + plan.n_own_cells},
                     all.levels,
                     {all.order.begin(), all.order.begin() + n_own_sources}};
  std::map<unsigned int, unsigned int> new_cells, new_places;
  for (Interactions &interactions : plan.interactions)
  {
    for (const Interactions::Far &far : interactions.far)
      if (far.source_cell >= plan.n_own_cells)
        new_cells[far.source_cell] = 0;
    for (Range &near : interactions.near)
      if (near.begin >= n_own_sources)
      {
        const auto [place, is_new] = new_places.try_emplace(near.begin, kept.order.size());
        if (is_new)
          kept.order.insert(kept.order.end(), all.order.begin() + near.begin,
                            all.order.begin() + near.end);
        near = {place->second, place->second + near.size()};
      }
  }

  std::vector<std::vector<unsigned int>> wanted(shares.size());
  std::size_t rank = 0;
  for (auto &[cell, new_cell] : new_cells)
  {
    while (cell >= shares[rank].end)
      ++rank;
    wanted[rank].push_back(cell - shares[rank].begin);
    new_cell = kept.cells.size();
    kept.cells.push_back({all.cells[cell], {}, 0});
  }
  for (Interactions &interactions : plan.interactions)
    for (Interactions::Far &far : interactions.far)
      if (far.source_cell >= plan.n_own_cells)
        far.source_cell = new_cells[far.source_cell];
  plan.source_tree = std::move(kept);
  return wanted;
}
} // namespace

template <int dim, typename From, typename To>
MultipolePlan<dim, From, To>::MultipolePlan(const std::vector<From> &all_sources,
                                            const std::vector<To> &own_targets,
                                            const MultipoleAccuracy &accuracy, const Ranks &ranks)
{
  const std::size_t begin = all_sources.size() * ranks.rank() / ranks.size();
  const std::size_t end = all_sources.size() * (ranks.rank() + 1) / ranks.size();
  BallTree<dim> of_sources, of_targets;
  const unsigned int leaf_size = accuracy.leaf_size;
  do_both([&] { of_sources = tree_of(all_sources, begin, end, leaf_size); },
          [&] { of_targets = tree_of(own_targets, 0, own_targets.size(), leaf_size); });
  do_both(
      [&]
      {
        const CutFurther<dim> relief = relief_for(of_sources, of_targets, accuracy);
        source_tree = relief ? tree_of(all_sources, begin, end, leaf_size, relief) : of_sources;
      },
      [&]
      {
        const CutFurther<dim> relief = relief_for(of_targets, of_sources, accuracy);
        target_tree =
            relief ? tree_of(own_targets, 0, own_targets.size(), leaf_size, relief) : of_targets;
      });
  n_own_cells = source_tree.cells.size();
  const std::vector<Range> shares = append_other_trees(source_tree, ranks);
  interactions = find_interactions(target_tree, source_tree.cells, shares, accuracy);
  if (ranks.size() > 1)
    multipole_exchange = Exchange(ranks, prune(*this, end - begin, shares));
  sources = reordered(all_sources, source_tree.order);
  targets = reordered(own_targets, target_tree.order);
}

template struct MultipolePlan<2, Source<2>, Target<2>>;
template struct MultipolePlan<3, Source<3>, Target<3>>;
template struct MultipolePlan<2, LayerPoint<2>, Source<2>>;
template struct MultipolePlan<3, LayerPoint<3>, Source<3>>;
template struct MultipolePlan<2, LayerPoint<2>, Target<2>>;
template struct MultipolePlan<3, LayerPoint<3>, Target<3>>;
} // namespace StringBEM::internal
