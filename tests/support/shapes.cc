#include "support/shapes.h"

#include <complex>
#include <map>
#include <random>

namespace shapes
{
using dealii::Point;
using dealii::numbers::PI;

namespace
{
using Index = std::array<unsigned int, 3>;

/** Meshes grids of cells whose lattice points have whole-number names. */
class GridMesher
{
public:
  GridMesher(std::function<Point<3>(const Index &)> position, const Cells cells,
             const unsigned int degree)
      : position(std::move(position)), cells(cells), q(degree)
  {
  }

  /** Adds m x n squares, whose lattice point (i, j) is called `name(i, j)`. */
  void add(const unsigned int m, const unsigned int n,
           const std::function<Index(unsigned int, unsigned int)> &name)
  {
    for (unsigned int a = 0; a < m; ++a)
      for (unsigned int b = 0; b < n; ++b)
      {
        const bool whole = cells == Cells::quadrilaterals || (cells == Cells::mixed && (a + b) % 2);
        for (unsigned int half = 0; half < (whole ? 1 : 2); ++half)
        {
          std::vector<unsigned int> points;
          for (unsigned int j = 0; j <= q; ++j)
            for (unsigned int i = 0; i <= (whole ? q : q - j); ++i)
              points.push_back(point(name(a * q + (half ? q - i : i), b * q + (half ? q - j : j))));
          mesh.cells.push_back(
              {whole ? CellShape::quadrilateral : CellShape::triangle, q, points, 0});
        }
      }
  }

  SurfaceMesh<3> mesh;

private:
  unsigned int point(const Index &name)
  {
    const auto [entry, is_new] = numbers.emplace(name, mesh.points.size());
    if (is_new)
    {
      const Point<3> x = position(name);
      mesh.points.push_back({x[0], x[1], x[2]});
    }
    return entry->second;
  }

  std::function<Point<3>(const Index &)> position;
  Cells cells;
  unsigned int q;
  std::map<Index, unsigned int> numbers;
};
} // namespace

SurfaceMesh<2> curve(const std::function<Point<2>(double)> &position, const unsigned int n,
                     const unsigned int degree)
{
  SurfaceMesh<2> mesh;
  for (unsigned int k = 0; k < n * degree; ++k)
  {
    const Point<2> x = position(2 * PI * k / (n * degree));
    mesh.points.push_back({x[0], x[1]});
  }
  for (unsigned int c = 0; c < n; ++c)
  {
    mesh.cells.push_back({CellShape::segment, degree, {}, 0});
    for (unsigned int k = 0; k <= degree; ++k)
      mesh.cells.back().points.push_back((c * degree + k) % (n * degree));
  }
  return mesh;
}

SurfaceMesh<2> ellipse(const double a, const double b, const unsigned int n)
{
  return curve([&](const double t) { return Point<2>(a * std::cos(t), b * std::sin(t)); }, n, 10);
}

SurfaceMesh<2> star(const unsigned int n)
{
  return curve([](const double t)
               { return (1 + 0.3 * std::cos(5 * t)) * Point<2>(std::cos(t), std::sin(t)); },
               n, 10);
}

SurfaceMesh<2> crescent(const unsigned int n)
{
  constexpr double a = 0.397, b = 8.02, zeta = 3.965;
  const double largest = std::sqrt(400 + b * b + 400 * a * a / (b * b - a * a));
  return curve(
      [&](const double t)
      {
        const auto z =
            std::pow(std::complex(20 + a * std::cos(t), b * std::sin(t)) / largest, 2 * zeta);
        return Point<2>(z.real(), z.imag());
      },
      n, 10);
}

SurfaceMesh<2> random_star(const unsigned int n)
{
  std::mt19937 random(1);
  std::normal_distribution<double> gaussian;
  std::array<double, 50> coefficients;
  for (double &coefficient : coefficients)
    coefficient = gaussian(random);
  const auto sum = [&](const double t)
  {
    double value = 0;
    for (int i = 1; i <= 25; ++i)
      value +=
          coefficients[2 * i - 2] * std::cos(i * t) + coefficients[2 * i - 1] * std::sin(i * t);
    return value;
  };
  double largest = 0;
  for (int k = 0; k < 10000; ++k)
    largest = std::max(largest, std::abs(sum(2 * PI * k / 10000)));
  return curve([&](const double t)
               { return (1 + 1.5 * sum(t) / (3 * largest)) * Point<2>(std::cos(t), std::sin(t)); },
               n, 8);
}

SurfaceMesh<2> polygon(const std::vector<Point<2>> &corners, const unsigned int n)
{
  return curve(
      [&](const double t)
      {
        const std::size_t k = std::lround(t / (2 * PI) * n * corners.size());
        const Point<2> &from = corners[k / n], &to = corners[(k / n + 1) % corners.size()];
        return from + (to - from) * (static_cast<double>(k % n) / n);
      },
      n * corners.size(), 1);
}

SurfaceMesh<3> cube(const Index &n, const Cells cells, const unsigned int degree)
{
  GridMesher mesher(
      [&](const Index &name)
      {
        Point<3> x;
        for (int d = 0; d < 3; ++d)
          x[d] = 2. * name[d] / (n[d] * degree) - 1;
        return x;
      },
      cells, degree);
  for (int axis = 0; axis < 3; ++axis)
    for (unsigned int side = 0; side < 2; ++side)
    {
      const int u = (axis + 2 - side) % 3, v = (axis + 1 + side) % 3;
      mesher.add(n[u], n[v],
                 [&](const unsigned int i, const unsigned int j)
                 {
                   Index name{};
                   name[axis] = side * n[axis] * degree;
                   name[u] = i;
                   name[v] = j;
                   return name;
                 });
    }
  return mesher.mesh;
}

SurfaceMesh<3> ellipsoid(const Point<3> &axes, const Index &n, const Cells cells,
                         const unsigned int degree)
{
  return mapped<3>(cube(n, cells, degree),
                   [&](Point<3> x)
                   {
                     for (int d = 0; d < 3; ++d)
                       x[d] = std::tan(PI / 4 * x[d]);
                     x /= x.norm();
                     return Point<3>(axes[0] * x[0], axes[1] * x[1], axes[2] * x[2]);
                   });
}

SurfaceMesh<3> sphere(const unsigned int n, const Cells cells, const unsigned int degree)
{
  return ellipsoid({1, 1, 1}, {n, n, n}, cells, degree);
}

SurfaceMesh<3> star_torus(const unsigned int around, const unsigned int along, const Cells cells,
                          const unsigned int degree, const int twists)
{
  const unsigned int m = around * degree, n = along * degree;
  GridMesher mesher(
      [&](const Index &name)
      {
        const double v = 2 * PI * name[1] / n, u = 2 * PI * name[0] / m + twists * v;
        const double radius = 4 + 0.25 * std::cos(3 * v) + 1.5 * std::cos(u);
        return Point<3>(radius * std::cos(v), radius * std::sin(v), 1.5 * std::sin(u));
      },
      cells, degree);
  mesher.add(around, along,
             [&](const unsigned int i, const unsigned int j) {
               return Index{i % m, j % n, 0};
             });
  return mesher.mesh;
}

SurfaceMesh<3> box(const Point<3> &sides, const std::array<unsigned int, 3> &n, const Cells cells)
{
  return mapped<3>(cube(n, cells), [&](const Point<3> &x)
                   { return Point<3>(sides[0] * x[0], sides[1] * x[1], sides[2] * x[2]) / 2; });
}

namespace
{
/** Adds a triangle with points of its own, unless two of them coincide. */
void add_facet(const std::array<Point<3>, 3> &corners, SurfaceMesh<3> &mesh)
{
  if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
    return;
  auto &cell = mesh.cells.emplace_back();
  for (const Point<3> &x : corners)
  {
    cell.points.push_back(mesh.points.size());
    mesh.points.push_back({x[0], x[1], x[2]});
  }
}
} // namespace

SurfaceMesh<3> prism(const std::vector<Point<2>> &corners, const double height,
                     const Point<2> &centre)
{
  const auto at = [](const Point<2> &x, const double z)
  {
    return Point<3>(x[0], x[1], z);
  };
  SurfaceMesh<3> mesh;
  for (std::size_t k = 0; k < corners.size(); ++k)
  {
    const Point<2> &a = corners[k], &b = corners[(k + 1) % corners.size()];
    add_facet({at(a, 0), at(b, 0), at(b, height)}, mesh);
    add_facet({at(a, 0), at(b, height), at(a, height)}, mesh);
    add_facet({at(centre, 0), at(b, 0), at(a, 0)}, mesh);
    add_facet({at(centre, height), at(a, height), at(b, height)}, mesh);
  }
  return mesh;
}

SurfaceMesh<3> revolved(const std::vector<Point<2>> &profile, const unsigned int n)
{
  const auto at = [&](const std::size_t k, const unsigned int step)
  {
    const Point<2> &x = profile[k % profile.size()];
    const double angle = 2 * dealii::numbers::PI * (step % n) / n;
    return Point<3>(x[0] * std::cos(angle), x[0] * std::sin(angle), x[1]);
  };
  SurfaceMesh<3> mesh;
  for (std::size_t k = 0; k < profile.size(); ++k)
    for (unsigned int step = 0; step < n; ++step)
    {
      add_facet({at(k, step), at(k, step + 1), at(k + 1, step + 1)}, mesh);
      add_facet({at(k, step), at(k + 1, step + 1), at(k + 1, step)}, mesh);
    }
  return mesh;
}

SurfaceMesh<3> torus(const unsigned int around, const unsigned int along, const unsigned int degree)
{
  const unsigned int n_u = around * degree, n_v = along * degree;
  SurfaceMesh<3> mesh;
  for (unsigned int v = 0; v < n_v; ++v)
    for (unsigned int u = 0; u < n_u; ++u)
    {
      const double a = 2 * dealii::numbers::PI * u / n_u, b = 2 * dealii::numbers::PI * v / n_v;
      mesh.points.push_back(
          {(2 + std::cos(a)) * std::cos(b), (2 + std::cos(a)) * std::sin(b), std::sin(a)});
    }
  for (unsigned int v = 0; v < n_v; v += degree)
    for (unsigned int u = 0; u < n_u; u += degree)
    {
      auto &cell = mesh.cells.emplace_back();
      cell.shape = CellShape::quadrilateral;
      cell.degree = degree;
      for (unsigned int j = 0; j <= degree; ++j)
        for (unsigned int i = 0; i <= degree; ++i)
          cell.points.push_back((v + j) % n_v * n_u + (u + i) % n_u);
    }
  return mesh;
}
} // namespace shapes
