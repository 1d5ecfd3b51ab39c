#pragma once

#include "summation/points.h"

#include <functional>
#include <vector>

namespace StringBEM::internal
{
/** The places from `begin` up to `end`. */
struct Range
{
  unsigned int begin, end;

  unsigned int size() const { return end - begin; }
};

/** A group of points, in a ball of positive radius that also holds their strings. */
template <int dim>
struct TreeCell : Ball<dim>
{
  Range points;
  /** The first of two children, or zero. */
  unsigned int child;

  bool is_leaf() const { return child == 0; }
};

/** A binary tree of points. Without points it has no cells. */
template <int dim>
struct BallTree
{
  /** Level by level from the root, with children in the order of their parents. */
  std::vector<TreeCell<dim>> cells;
  std::vector<Range> levels;
  /** The index of the point at each place. */
  std::vector<unsigned int> order;
};

/** A string, or a point if `half` is zero, from middle - half to middle + half. */
template <int dim>
struct TreeItem
{
  Vec<dim> middle, half;
  unsigned int index;
};

/** Whether a cell with so few items that it could be a leaf is to be cut all the same. */
template <int dim>
using CutFurther = std::function<bool(const TreeCell<dim> &)>;

/**
 * Halves the items' bounding box across its longest side until at most `leaf_size` are left, or all
 * coincide. A cut moves a little if that fills the leaves, so that few vector lanes stay idle.
 */
template <int dim>
BallTree<dim> make_tree(std::vector<TreeItem<dim>> items, unsigned int leaf_size,
                        const CutFurther<dim> &cut_further = {});

/** The number of points within `reach` of a ball's centre, in cells of under half its radius. */
template <int dim>
std::size_t finer_points_around(const BallTree<dim> &tree, const Ball<dim> &ball, double reach);
} // namespace StringBEM::internal
