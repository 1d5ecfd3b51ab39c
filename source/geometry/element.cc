#include "geometry/element.h"

#include "geometry/modes-inl.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

#include <complex>
#include <mutex>

namespace StringBEM::internal
{
namespace
{
struct Orbit
{
  int degree, exactness;
  double a, b;
};

constexpr Orbit triangle_orbits[] = {
#include "geometry/triangle_nodes.inc"
};

void add_triangle_nodes(Element &element)
{
  for (const Orbit &orbit : triangle_orbits)
  {
    if (orbit.degree != element.degree)
      continue;
    element.exactness = orbit.exactness;
    // Equal coordinates must be equal to the last bit, so that equal nodes are at distance zero.
    std::array<double, 3> x = {orbit.a, orbit.b, 1 - orbit.a - orbit.b};
    if (x[2] - x[0] < 1e-9)
      x.fill(1. / 3);
    for (int k = 1; k < 3; ++k)
      if (x[k] - x[k - 1] < 1e-9)
        x[k] = x[k - 1];
    do
      element.nodes.push_back({{2 * x[0] - 1, 2 * x[1] - 1}});
    while (std::next_permutation(x.begin(), x.end()));
  }
}

void add_gauss_nodes(Element &element)
{
  element.exactness = 2 * element.degree + 1;
  const auto &rule = gauss_rule(element.degree + 1);
  for (int j = 0; j < n_rows(element.shape, element.degree); ++j)
    for (const auto &point : rule)
      element.nodes.push_back({{point[0], element.shape == CellShape::segment ? 0 : rule[j][0]}});
}

/** The recurrence that gives Jacobi's polynomial P_n^(a, 0). */
Element::Mode jacobi(const int i, const int j, const double n, const double a)
{
  if (n <= 1)
    return {i, j, 1 + a / 2, a / 2, 0};
  const double c = 2 * n + a, divisor = 2 * n * (n + a) * (c - 2);
  return {i, j, (c - 1) * c * (c - 2) / divisor, (c - 1) * a * a / divisor,
          2 * (n + a - 1) * (n - 1) * c / divisor};
}

Element make_element(const CellShape shape, const int degree)
{
  Element element{shape, degree, 0, {}, {}, {}, {}};
  const bool triangle = shape == CellShape::triangle;
  (triangle ? add_triangle_nodes : add_gauss_nodes)(element);
  for (int i = 0; i <= degree; ++i)
    for (int j = 0; j < (shape == CellShape::segment ? 1 : row_length(shape, degree, i)); ++j)
      element.modes.push_back(j == 0 ? jacobi(i, j, i, 0)
                                     : jacobi(i, j, j, triangle ? 2 * i + 1 : 0));

  const std::size_t n = element.size();
  dealii::FullMatrix<double> matrix(n, n);
  for (std::size_t node = 0; node < n; ++node)
    std::copy_n(element.modes_at(element.nodes[node]).begin(), n, &matrix(node, 0));
  matrix.gauss_jordan();
  element.to_modes.assign(&matrix(0, 0), &matrix(0, 0) + n * n);
  for (std::size_t node = 0; node < n; ++node)
    element.weights.push_back((shape == CellShape::quadrilateral ? 4 : 2) * matrix(0, node));
  return element;
}
} // namespace

const std::vector<std::array<double, 2>> &gauss_rule(const int n_points)
{
  static const auto rules = []
  {
    std::array<std::vector<std::array<double, 2>>, max_gauss_points + 1> all;
    for (int n = 1; n <= max_gauss_points; ++n)
    {
      // The difference of mirrored points puts the middle one at exactly zero.
      const dealii::QGauss<1> rule(n);
      for (int k = 0; k < n; ++k)
        all[n].push_back({rule.point(k)[0] - rule.point(n - 1 - k)[0], 2 * rule.weight(k)});
    }
    return all;
  }();
  return rules[n_points];
}

const Element &Element::get(const CellShape shape, const int degree)
{
  struct Entry
  {
    std::once_flag made;
    Element element;
  };
  static std::array<std::array<Entry, max_element_degree(2) + 1>, 3> cache;
  Entry &entry = cache[static_cast<int>(shape)].at(degree);
  std::call_once(entry.made, [&] { entry.element = make_element(shape, degree); });
  return entry.element;
}

std::vector<double> Element::modes_at(const Ref &at) const
{
  std::vector<double> values(size());
  HWY_NAMESPACE::for_each_mode(*this, at[0], at[1],
                               [&](const int k, const double value) { values[k] = value; });
  return values;
}

std::array<std::vector<double>, 2> Element::slopes_at(const Ref &at) const
{
  // The complex step of Squire and Trapp gives the derivative of a polynomial to full precision.
  using Complex = std::complex<double>;
  constexpr double step = 1e-30;
  std::array<std::vector<double>, 2> slopes;
  for (int d = 0; d < 2; ++d)
    HWY_NAMESPACE::for_each_mode(
        *this, Complex(at[0], d == 0 ? step : 0), Complex(at[1], d == 1 ? step : 0),
        [&](int, const Complex value) { slopes[d].push_back(value.imag() / step); });
  return slopes;
}

void Element::expand(const double *values, const int n_components, double *coefficients) const
{
  const std::size_t n = size();
  for (int c = 0; c < n_components; ++c)
    for (std::size_t mode = 0; mode < n; ++mode)
    {
      double sum = 0;
      for (std::size_t node = 0; node < n; ++node)
        sum += to_modes[n * mode + node] * values[n_components * node + c];
      coefficients[n * c + mode] = sum;
    }
}

void Element::add_nodal_row(const double *modal_row, const int n_components,
                            double *nodal_row) const
{
  const std::size_t n = size();
  for (int c = 0; c < n_components; ++c)
    for (std::size_t mode = 0; mode < n; ++mode)
      for (std::size_t node = 0; node < n; ++node)
        nodal_row[n_components * node + c] += modal_row[n * c + mode] * to_modes[n * mode + node];
}
} // namespace StringBEM::internal
