#pragma once

#include "geometry/reference_shape.h"

namespace StringBEM::internal
{
/** A point of a curve or surface, with the derivatives along its reference coordinates. */
template <int dim>
struct Jet
{
  Vec<dim> position{};
  std::array<Vec<dim>, dim - 1> tangents{};

  /** The normal times the area element. It is on the right of a curve. */
  Vec<dim> area_normal() const
  {
    if constexpr (dim == 2)
      return {{tangents[0][1], -tangents[0][0]}};
    else
      return cross(tangents[0], tangents[1]);
  }

  Vec<dim> normal() const { return unit(area_normal()); }

  /** The surface gradients of the reference coordinates. */
  std::array<Vec<dim>, dim - 1> gradients() const
  {
    const Vec<dim> n = area_normal();
    if constexpr (dim == 2)
      return {tangents[0] / dot(n, n)};
    else
      return {cross(tangents[1], n) / dot(n, n), cross(n, tangents[0]) / dot(n, n)};
  }
};

/** A polynomial from a reference shape into space: of total degree on a triangle. */
template <int dim>
class PolynomialMap
{
public:
  PolynomialMap() = default;

  /** Interpolates `origin + offsets` on the lattice of the given degree. */
  PolynomialMap(CellShape shape, int degree, const Vec<dim> &origin,
                const std::vector<Vec<dim>> &offsets);

  /** From all_terms() of another. */
  PolynomialMap(const CellShape shape, const int degree, std::vector<Vec<dim>> terms)
      : cell_shape(shape), order(degree), terms(std::move(terms))
  {
  }

  const std::vector<Vec<dim>> &all_terms() const { return terms; }
  CellShape shape() const { return cell_shape; }
  int degree() const { return order; }

  /** The coefficient of u^i v^j. */
  const Vec<dim> &operator()(const int i, const int j) const { return terms[i + (order + 1) * j]; }

  Jet<dim> jet(const Ref &at) const;
  Vec<dim> value(const Ref &at) const { return jet(at).position; }

  /**
   * The map d -> this(at + d) - this(at). It has no constant term, so it keeps its digits for
   * small d.
   */
  PolynomialMap about(const Ref &at) const;

  /** The map on a part of the reference shape. */
  PolynomialMap restricted(const Part &part) const;

  void scale(double factor);

private:
  /** Calls `f(first, stride, size)` for each line of coefficients along the given direction. */
  template <typename F>
  void for_each_line(int direction, const F &f);

  CellShape cell_shape = CellShape::segment;
  int order = 0;
  std::vector<Vec<dim>> terms;
};
} // namespace StringBEM::internal
