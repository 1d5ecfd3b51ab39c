#pragma once

#include "algebra/dense_algebra.h"
#include "geometry/discretization.h"
#include "summation/points.h"

namespace StringBEM::internal
{
/** How closely a block has to match the product with its matrix. */
enum class BlockPrecision
{
  exact,
  /** To the tolerance, which lets distant patches have fewer sources. */
  preconditioner
};

/** A term u v^T of a matrix, by the values of both vectors at the nodes of this rank. Those of a
 * NodalOperator are known at all that it holds. */
template <int dim>
struct RankOneTerm
{
  std::function<Vec<dim>(std::size_t node)> left, right;

  /** The closed surfaces outside which v vanishes, in ascending order. */
  Indices right_components;

  /** The same for u, unless it is the field of sources within `poles`. */
  Indices left_components;
  std::optional<Ball<dim>> poles;
};

/**
 * A square matrix with `dim` rows and columns for each node, of which each rank has the rows of its
 * own nodes. It is an integral operator plus a few terms of rank one. Index `dim` k + d is
 * component d at node k, and in a list the indices of a patch follow each other.
 */
template <int dim>
class SystemMatrix
{
public:
  virtual ~SystemMatrix() = default;

  virtual const Discretization<dim> &surface() const = 0;

  /** The product with this rank's part of a vector. Collective. */
  virtual std::vector<double> apply(const std::vector<double> &x) const = 0;

  /** A block of the integral operator. */
  virtual Dense block(const Indices &rows, const Indices &columns) const = 0;

  /** The same to BlockPrecision::preconditioner. */
  virtual Dense rough_block(const Indices &rows, const Indices &columns) const
  {
    return block(rows, columns);
  }

  virtual std::vector<RankOneTerm<dim>> rank_one_terms() const = 0;

  /** A ball around the nodes, sources and strings of a patch. */
  virtual Ball<dim> ball_around(unsigned int patch) const = 0;

  /** The patches whose columns are more than a sum over points in the rows of a node. */
  virtual Indices near_patches(std::size_t node) const = 0;

  /**
   * The fields of `columns` at points on a sphere around them, each of which stands for the given
   * area. These rows span those of the integral operator at all nodes outside the sphere.
   */
  virtual Dense far_rows(const Indices &columns, const std::vector<Target<dim>> &points,
                         double area) const = 0;

  /** The same for the columns of `rows`, from sources at those points. */
  virtual Dense far_columns(const Indices &rows, const std::vector<Target<dim>> &points,
                            double area) const = 0;
};

/** The indices of the nodes from `begin` up to `end`. */
template <int dim>
Indices indices_of_nodes(const std::size_t begin, const std::size_t end)
{
  Indices indices(dim * (end - begin));
  std::iota(indices.begin(), indices.end(), dim * begin);
  return indices;
}

/** The nodes of a list of indices, and for each index its place among all components of those. */
template <int dim>
std::pair<Indices, Indices> nodes_and_places(const Indices &indices)
{
  Indices nodes, places;
  for (const unsigned int index : indices)
  {
    if (nodes.empty() || nodes.back() != index / dim)
      nodes.push_back(index / dim);
    places.push_back(dim * (nodes.size() - 1) + index % dim);
  }
  return {std::move(nodes), std::move(places)};
}

/** Calls `f(patch, begin, end)` for each stretch of a list of indices that lies on one patch. */
template <int dim, typename F>
void for_each_patch_in(const NodeSet<dim> &nodes, const Indices &indices, const F &f)
{
  for (std::size_t begin = 0, end = 0; begin < indices.size(); begin = end)
  {
    const unsigned int p = nodes.patch_of(indices[begin] / dim);
    while (end < indices.size() && indices[end] >= dim * nodes.first[p] &&
           indices[end] < dim * nodes.first[p + 1])
      ++end;
    f(p, begin, end);
  }
}
} // namespace StringBEM::internal
