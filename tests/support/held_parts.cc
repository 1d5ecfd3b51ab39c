#include "support/held_parts.h"

#include "support/solving.h"

#include <stringbem/io/read_mesh.h>

namespace held_parts
{
using namespace StringBEM;
using dealii::Point;
using dealii::numbers::PI;

namespace
{
/** The quarter ring of both NAFEMS tests, for coordinates from -1 to 1 across it and along it. */
Point<2> quarter_ring(const double across, const double along)
{
  const double s = (1 + across) / 2, angle = PI / 4 * (1 + along);
  return {(2 + 1.25 * s) * std::cos(angle), (1 + 1.75 * s) * std::sin(angle)};
}

template <int dim>
void add_side(SurfaceMesh<dim> &mesh, const std::string &name, const int axis, const double value)
{
  add_group(mesh, name,
            [=](const std::array<double, dim> &x) { return std::abs(x[axis] - value) < 1e-9; });
}

template <int dim>
AdaptiveResult<dim> solve(const SurfaceMesh<dim> &mesh, const Solid<dim> &solid,
                          const Loads<dim> &loads, const double target_error)
{
  AdaptiveSettings settings;
  settings.target_error = target_error;
  return solve_adaptively(solving::remeshed(mesh), solid, loads, settings);
}
} // namespace

Result<3> cantilever(const double target_error)
{
  auto mesh = shapes::box({10, 1, 1});
  add_side(mesh, "root", 0, -5);
  add_side(mesh, "tip", 0, 5);
  Solid<3> solid(Material::from_young_poisson(1, 0.3));
  solid.hold("root", material_ids(mesh, "root"), Support<3>::clamp());
  auto result =
      solve(mesh, solid, Loads<3>().add_force(Point<3>(0, 0, 1), material_ids(mesh, "tip")),
            target_error);
  constexpr int n = 20;
  double mean = 0;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      mean +=
          result.solution.displacement({5, (i + 0.5) / n - 0.5, (j + 0.5) / n - 0.5})[2] / (n * n);
  return {mean, std::move(result)};
}

Result<2> nafems_le1(const double target_error)
{
  // The square's sides are cells of degree 8, each side in four.
  const auto around_square = [](const double t)
  {
    const double run = 4 * t / PI;
    const auto ramp = [&](const double start)
    {
      return std::clamp(run - start, 0., 2.);
    };
    return Point<2>(ramp(0) - ramp(4) - 1, ramp(2) - ramp(6) - 1);
  };
  auto mesh = shapes::curve(around_square, 16, 8);
  add_side(mesh, "outside", 0, 1);
  add_side(mesh, "cuts", 1, -1);
  add_side(mesh, "other cut", 1, 1);
  mesh = shapes::mapped<2>(mesh, [](const Point<2> &x) { return quarter_ring(x[0], x[1]); });
  Solid<2> solid(Material::from_young_poisson(210e3, 0.3, PlaneModel::stress));
  for (const char *const name : {"cuts", "other cut"})
    solid.hold(name, material_ids(mesh, name), Support<2>::roller());
  auto result =
      solve(mesh, solid, Loads<2>().add_pressure(-10, material_ids(mesh, "outside")), target_error);
  const double stress = result.solution.stress({2, 0})[1][1];
  return {stress, std::move(result)};
}

Result<3> nafems_le10(const double target_error)
{
  constexpr double half_band = 0.015, half_thickness = 0.3, third = 1. / 3;
  auto mesh = shapes::cube({4, 6, 3}, shapes::Cells::quadrilaterals, 5);
  add_side(mesh, "top", 2, 1);
  add_side(mesh, "outside", 0, 1);
  add_group(mesh, "cuts", [](const std::array<double, 3> &x) { return std::abs(x[1]) > 1 - 1e-9; });
  add_group(mesh, "band",
            [&](const std::array<double, 3> &x)
            { return x[0] > 1 - 1e-9 && std::abs(x[2]) < third + 1e-9; });
  mesh = shapes::mapped<3>(mesh,
                           [&](const Point<3> &x)
                           {
                             const Point<2> plan = quarter_ring(x[0], x[1]);
                             const double middle = std::clamp(x[2], -third, third);
                             return Point<3>(plan[0], plan[1],
                                             middle / third * half_band +
                                                 (x[2] - middle) / (1 - third) *
                                                     (half_thickness - half_band));
                           });
  Solid<3> solid(Material::from_young_poisson(210e3, 0.3));
  solid.hold("cuts", material_ids(mesh, "cuts"), Support<3>::roller())
      .hold("outside", material_ids(mesh, "outside"),
            Support<3>::displacement(Point<3>(), {{0, 1}}))
      .hold("band", material_ids(mesh, "band"), Support<3>::displacement(Point<3>(), std::set{2U}));
  AdaptiveSettings settings;
  settings.target_error = target_error;
  settings.tolerance = 1e-4;
  auto result =
      solve_adaptively<3>({mesh, Domain::interior, {5}}, solid,
                          Loads<3>().add_pressure(1, material_ids(mesh, "top")), settings);
  const double stress = result.solution.stress({2, 0, half_thickness})[1][1];
  return {stress, std::move(result)};
}

Result<2> cooks_membrane(const double target_error)
{
  auto mesh = shapes::polygon({{0, 0}, {48, 44}, {48, 60}, {0, 44}});
  add_side(mesh, "left", 0, 0);
  add_side(mesh, "right", 0, 48);
  Solid<2> solid(Material::from_young_poisson(1, 1. / 3, PlaneModel::stress));
  solid.hold("left", material_ids(mesh, "left"), Support<2>::clamp());
  auto result = solve(
      mesh, solid, Loads<2>().add_force(Point<2>(0, 1), material_ids(mesh, "right")), target_error);
  const double rise = result.solution.displacement({48, 52})[1];
  return {rise, std::move(result)};
}
} // namespace held_parts
