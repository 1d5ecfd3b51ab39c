#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace StringBEM::internal
{
/**
 * A point or direction. The vectorised code cannot include deal.II, so the numerical layers use
 * this, and the public classes convert.
 */
template <int dim>
struct Vec : std::array<double, dim>
{
  Vec &operator+=(const Vec &other)
  {
    for (int d = 0; d < dim; ++d)
      (*this)[d] += other[d];
    return *this;
  }
  Vec &operator-=(const Vec &other) { return *this += -1. * other; }

  friend Vec operator+(Vec a, const Vec &b) { return a += b; }
  friend Vec operator-(Vec a, const Vec &b) { return a -= b; }
  friend Vec operator*(const double factor, Vec a)
  {
    for (double &x : a)
      x *= factor;
    return a;
  }
  friend Vec operator/(const Vec &a, const double divisor) { return (1 / divisor) * a; }
};

template <int dim>
double dot(const Vec<dim> &a, const Vec<dim> &b)
{
  double sum = 0;
  for (int d = 0; d < dim; ++d)
    sum += a[d] * b[d];
  return sum;
}

template <int dim>
double norm(const Vec<dim> &a)
{
  return std::sqrt(dot(a, a));
}

template <int dim>
Vec<dim> unit(const Vec<dim> &a)
{
  return a / norm(a);
}

inline Vec<3> cross(const Vec<3> &a, const Vec<3> &b)
{
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

template <int dim>
double distance_to_chord(const Vec<dim> &point, const Vec<dim> &a, const Vec<dim> &b)
{
  const Vec<dim> along = b - a;
  return norm(point - a -
              std::clamp(dot(point - a, along) / (dot(along, along) + 1e-300), 0., 1.) * along);
}

/** The first `size` components, filled up with zeros. */
template <int size, int dim>
Vec<size> resized(const Vec<dim> &a)
{
  Vec<size> result{};
  for (int d = 0; d < std::min(size, dim); ++d)
    result[d] = a[d];
  return result;
}

/** The k-th vector in an array of their components. */
template <int dim>
Vec<dim> entry(const std::vector<double> &values, const std::size_t k)
{
  Vec<dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = values[dim * k + d];
  return result;
}

/** Adds to the k-th vector in an array of their components. */
template <int dim>
void add_to_entry(std::vector<double> &values, const std::size_t k, const Vec<dim> &term)
{
  for (int d = 0; d < dim; ++d)
    values[dim * k + d] += term[d];
}

constexpr double pi = 3.14159265358979323846;
} // namespace StringBEM::internal
