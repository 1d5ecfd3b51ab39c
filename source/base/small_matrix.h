#pragma once

#include "base/vec.h"

namespace StringBEM::internal
{
/** A matrix by rows. */
template <int dim>
struct SmallMatrix : std::array<Vec<dim>, dim>
{
  static SmallMatrix scalar(const double factor)
  {
    SmallMatrix matrix{};
    for (int d = 0; d < dim; ++d)
      matrix[d][d] = factor;
    return matrix;
  }

  /** Adds factor a a^T. */
  void add_square(const double factor, const Vec<dim> &a)
  {
    for (int d = 0; d < dim; ++d)
      (*this)[d] += (factor * a[d]) * a;
  }

  bool is_zero() const { return *this == scalar(0); }

  SmallMatrix operator-(const SmallMatrix &other) const
  {
    SmallMatrix difference = *this;
    for (int d = 0; d < dim; ++d)
      difference[d] -= other[d];
    return difference;
  }

  /** The product of two symmetric matrices, with this one on both sides of the other. */
  SmallMatrix around(const SmallMatrix &other) const
  {
    SmallMatrix product;
    for (int d = 0; d < dim; ++d)
      product[d] = *this * (other * (*this)[d]);
    return product;
  }

  /** The Frobenius norm. */
  double magnitude() const
  {
    double sum = 0;
    for (const Vec<dim> &row : *this)
      sum += dot(row, row);
    return std::sqrt(sum);
  }

  Vec<dim> operator*(const Vec<dim> &x) const
  {
    Vec<dim> product;
    for (int d = 0; d < dim; ++d)
      product[d] = dot((*this)[d], x);
    return product;
  }
};
} // namespace StringBEM::internal
