#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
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
  Vec &operator+=(const Vec &other) { return *this = *this + other; }
  Vec &operator-=(const Vec &other) { return *this = *this - other; }

  friend Vec operator+(const Vec &a, const Vec &b) { return sum(a, b, Components()); }
  friend Vec operator-(const Vec &a, const Vec &b) { return difference(a, b, Components()); }
  friend Vec operator*(const double factor, const Vec &a)
  {
    return scaled(factor, a, Components());
  }
  friend Vec operator/(const Vec &a, const double divisor) { return (1 / divisor) * a; }

  // These are written without loops, which GCC runs through memory at several times the cost.
  using Components = std::make_index_sequence<dim>;

  template <std::size_t... d>
  static Vec sum(const Vec &a, const Vec &b, std::index_sequence<d...> /*all*/)
  {
    return {{(a[d] + b[d])...}};
  }

  template <std::size_t... d>
  static Vec difference(const Vec &a, const Vec &b, std::index_sequence<d...> /*all*/)
  {
    return {{(a[d] - b[d])...}};
  }

  template <std::size_t... d>
  static Vec scaled(const double factor, const Vec &a, std::index_sequence<d...> /*all*/)
  {
    return {{(factor * a[d])...}};
  }

  template <std::size_t... d>
  static double product(const Vec &a, const Vec &b, std::index_sequence<d...> /*all*/)
  {
    return (... + (a[d] * b[d]));
  }
};

template <int dim>
double dot(const Vec<dim> &a, const Vec<dim> &b)
{
  return Vec<dim>::product(a, b, typename Vec<dim>::Components());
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

/** A copy of the items from `begin` up to `end`. */
template <typename Item>
std::vector<Item> part_of(const std::vector<Item> &items, const std::size_t begin,
                          const std::size_t end)
{
  return {items.begin() + begin, items.begin() + end};
}

constexpr double pi = 3.14159265358979323846;
} // namespace StringBEM::internal
