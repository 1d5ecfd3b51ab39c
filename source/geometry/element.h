#pragma once

#include "geometry/reference_shape.h"

#include <algorithm>
#include <numeric>

namespace StringBEM::internal
{
/** The highest degree of an Element. Densities stay one below, which leaves room for checks. */
constexpr int max_element_degree(const int dim)
{
  return dim == 2 ? 21 : 13;
}

constexpr int max_modes = 14 * 14;
constexpr int max_gauss_points = 40;

/** The points and weights of Gauss's rule on [-1, 1]. */
const std::vector<std::array<double, 2>> &gauss_rule(int n_points);

/**
 * The polynomials of one degree on a reference shape: nodes that both interpolate and integrate,
 * and orthogonal modes. These are Legendre's polynomials, their products, or Dubiner's.
 */
struct Element
{
  /** The element of that shape and degree, made on first use. */
  static const Element &get(CellShape shape, int degree);

  /** Mode k is (slope * v + offset) * mode k-1 - previous * mode k-2, or starts a column i. */
  struct Mode
  {
    int i, j;
    double slope, offset, previous;

    /** The lowest degree of an element that has it. */
    int degree(const CellShape shape) const
    {
      return shape == CellShape::triangle ? i + j : std::max(i, j);
    }

    /** Its mean square over the reference shape. */
    double mean_square(const CellShape shape) const
    {
      return 1. / ((2 * i + 1) * (shape == CellShape::triangle ? i + j + 1 : 2 * j + 1));
    }
  };

  std::size_t size() const { return nodes.size(); }

  std::vector<double> modes_at(const Ref &at) const;

  /** The derivatives of the modes along each reference coordinate. */
  std::array<std::vector<double>, 2> slopes_at(const Ref &at) const;

  /**
   * The coefficients of the modes, component after component, of a field given node after node.
   */
  void expand(const double *values, int n_components, double *coefficients) const;

  /** The transpose: adds a matrix row that acts on coefficients to one that acts on values. */
  void add_nodal_row(const double *modal_row, int n_components, double *nodal_row) const;

  /** The field with coefficients[component][mode] at a point. */
  template <int n_components>
  Vec<n_components> value(const double *coefficients, const Ref &at) const
  {
    const std::vector<double> values = modes_at(at);
    Vec<n_components> result;
    for (int c = 0; c < n_components; ++c)
      result[c] = std::inner_product(values.begin(), values.end(), coefficients + c * size(), 0.);
    return result;
  }

  CellShape shape;
  int degree;

  /** The weights integrate the polynomials of this degree. */
  int exactness;

  std::vector<Ref> nodes;
  std::vector<double> weights;
  std::vector<Mode> modes;

  /** The matrix from values at the nodes to coefficients of the modes, by rows. */
  std::vector<double> to_modes;
};
} // namespace StringBEM::internal
