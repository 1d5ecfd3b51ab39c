#include "summation/plan.h"

#include "base/parallel.h"
#include "summation/foreign_cells.h"

#include <algorithm>
#include <map>
#include <set>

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
BallTree<dim> tree_of(const std::vector<Point<dim>> &points, const unsigned int leaf_size,
                      const CutFurther<dim> &cut_further = {})
{
  std::vector<TreeItem<dim>> items;
  items.reserve(points.size());
  for (std::size_t index = 0; index < points.size(); ++index)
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

/** The points in the given order, with room for `more`. */
template <typename Point>
std::vector<Point> reordered(const std::vector<Point> &points,
                             const std::vector<unsigned int> &order, const std::size_t more)
{
  std::vector<Point> result;
  result.reserve(order.size() + more);
  for (const unsigned int index : order)
    result.push_back(points[index]);
  result.resize(order.size() + more);
  return result;
}

/**
 * Sorts the source cells in `open` into the interactions of `target`, dividing those larger than
 * it, and returns those that are left to its children. A cell that cannot be divided yet counts as
 * near.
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
    {
      if (source.child == ForeignCells<dim>::unopened)
        interactions.near.push_back(index);
      else
        open.insert(open.end(), {source.child, source.child + 1});
    }
    else if (target.is_leaf())
      interactions.near.push_back(index);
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
                  std::vector<unsigned int> roots, const MultipoleAccuracy &accuracy)
{
  std::vector<Interactions> interactions(targets.cells.size());
  std::vector<std::vector<unsigned int>> open(targets.cells.size() + 1);
  open[0] = std::move(roots);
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

/** Fetches the cells of the other ranks, as far down as this rank's targets look. Collective. */
template <int dim, typename From, typename To>
void open_foreign_cells(const MultipolePlan<dim, From, To> &plan, ForeignCells<dim> &foreign,
                        const MultipoleAccuracy &accuracy, const Ranks &ranks)
{
  const std::vector<TreeCell<dim>> &cells = plan.source_tree.cells;
  for (;;)
  {
    std::set<unsigned int> wanted;
    for (const Interactions &interactions :
         find_interactions(plan.target_tree, cells, foreign.roots, accuracy))
      for (const unsigned int cell : interactions.near)
        if (!cells[cell].is_leaf())
          wanted.insert(cell);
    if (!ranks.any(!wanted.empty()))
      return;
    foreign.open({wanted.begin(), wanted.end()});
  }
}

/** Keeps the foreign cells that take part in an interaction, and sets up their exchange. */
template <int dim, typename From, typename To>
void keep_foreign_cells(MultipolePlan<dim, From, To> &plan, const ForeignCells<dim> &foreign,
                        const Ranks &ranks)
{
  // Both are in the order in which their records arrive, and point to the references to them.
  std::map<std::size_t, std::vector<unsigned int *>> expanded, near;
  for (Interactions &interactions : plan.interactions)
  {
    for (Interactions::Far &far : interactions.far)
      if (far.source_cell >= plan.n_own_cells)
        expanded[foreign.number_of(far.source_cell).begin].push_back(&far.source_cell);
    for (unsigned int &cell : interactions.near)
      if (cell >= plan.n_own_cells)
        near[foreign.points_of(cell).begin].push_back(&cell);
  }

  const std::vector<TreeCell<dim>> &known = plan.source_tree.cells;
  std::vector<TreeCell<dim>> kept = part_of(known, 0, plan.n_own_cells);
  const auto keep = [&](const std::vector<unsigned int *> &references, const Range &places)
  {
    kept.push_back({known[*references[0]], places, 0});
    for (unsigned int *reference : references)
      *reference = kept.size() - 1;
  };
  std::vector<Span> multipoles, sources;
  for (const auto &[number, references] : expanded)
  {
    multipoles.push_back({number, number + 1});
    keep(references, {});
  }
  plan.n_expanded_cells = kept.size();
  unsigned int place = plan.source_tree.order.size();
  for (const auto &[first, references] : near)
  {
    const unsigned int size = sources.emplace_back(foreign.points_of(*references[0])).size();
    keep(references, {place, place + size});
    place += size;
  }
  plan.multipole_exchange = Exchange(ranks, foreign.own_cells(), multipoles);
  plan.source_exchange = Exchange(ranks, foreign.own_points(), sources);
  plan.source_tree.cells = std::move(kept);
}
} // namespace

template <int dim, typename From, typename To>
MultipolePlan<dim, From, To>::MultipolePlan(const std::vector<From> &own_sources,
                                            const std::vector<To> &own_targets,
                                            const MultipoleAccuracy &accuracy, const Ranks &ranks)
{
  const unsigned int leaf_size = accuracy.leaf_size;
  do_both([&] { source_tree = tree_of(own_sources, leaf_size); },
          [&] { target_tree = tree_of(own_targets, leaf_size); });
  std::optional<BallTree<dim>> finer_sources, finer_targets;
  do_both(
      [&]
      {
        if (const CutFurther<dim> relief = relief_for(source_tree, target_tree, accuracy))
          finer_sources = tree_of(own_sources, leaf_size, relief);
      },
      [&]
      {
        if (const CutFurther<dim> relief = relief_for(target_tree, source_tree, accuracy))
          finer_targets = tree_of(own_targets, leaf_size, relief);
      });
  if (finer_sources)
    source_tree = std::move(*finer_sources);
  if (finer_targets)
    target_tree = std::move(*finer_targets);
  n_own_cells = n_expanded_cells = source_tree.cells.size();

  ForeignCells<dim> foreign(source_tree, ranks);
  std::vector<unsigned int> roots = foreign.roots;
  if (n_own_cells > 0)
    roots.push_back(0);
  if (ranks.size() > 1)
    open_foreign_cells(*this, foreign, accuracy, ranks);
  interactions = find_interactions(target_tree, source_tree.cells, roots, accuracy);
  if (ranks.size() > 1)
    keep_foreign_cells(*this, foreign, ranks);

  sources = reordered(own_sources, source_tree.order, source_exchange.n_copies());
  source_exchange.fetch(sources.data(), 1, sources.data() + own_sources.size());
  targets = reordered(own_targets, target_tree.order, 0);
}

template struct MultipolePlan<2, Source<2>, Target<2>>;
template struct MultipolePlan<3, Source<3>, Target<3>>;
template struct MultipolePlan<2, LayerPoint<2>, Source<2>>;
template struct MultipolePlan<3, LayerPoint<3>, Source<3>>;
template struct MultipolePlan<2, LayerPoint<2>, Target<2>>;
template struct MultipolePlan<3, LayerPoint<3>, Target<3>>;
} // namespace StringBEM::internal
