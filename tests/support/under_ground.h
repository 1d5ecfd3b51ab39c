#pragma once

#include "support/solving.h"

/** Problems under a ground whose results are known. The shear modulus is 1, and nu = 0.25. */
namespace under_ground
{
/** A unit sphere under unit pressure, from a fit of Mindlin's sources that matches Zhong, Dabrowski
 * and Jamtveit (2019). */
struct Chamber
{
  double depth, uplift, outward_at_one, stress_above;
};
constexpr std::array<Chamber, 3> chambers = {{{4, 0.047651988, 0.010865797, 0.03971321},
                                              {2, 0.216168126, 0.074516500, 0.36094090},
                                              {1.25, 1.036858102, 0.249598851, 2.77879759}}};

inline StringBEM::Surface<3> surface_of(const Chamber &chamber,
                                        const std::optional<unsigned int> degree = {})
{
  return {shapes::placed(shapes::sphere(2), 1, {0, 0, -chamber.depth}),
          StringBEM::Domain::ground,
          {degree}};
}

/** The error of the two displacements, relative to the uplift. */
inline double error_of(const Chamber &chamber, const StringBEM::Solution<3> &solution)
{
  const auto values = solution.on_ground({{0, 0}, {1, 0}});
  return std::hypot(values[0].displacement[2] - chamber.uplift,
                    values[1].displacement[0] - chamber.outward_at_one) /
         chamber.uplift;
}

/** The half of the unit sphere below z = 0, in five cells, scaled along z. With 0 it is a flat
 * disc. */
inline StringBEM::SurfaceMesh<3> bowl(const double depth)
{
  auto mesh = shapes::cube({1, 1, 1}, shapes::Cells::quadrilaterals, 8);
  const auto is_lid = [&](const auto &cell)
  {
    return std::all_of(cell.points.begin(), cell.points.end(),
                       [&](const unsigned int k) { return mesh.points[k][2] == 1; });
  };
  mesh.cells.erase(std::find_if(mesh.cells.begin(), mesh.cells.end(), is_lid));
  return shapes::mapped<3>(mesh,
                           [&](const dealii::Point<3> &x)
                           {
                             const dealii::Point<3> direction(
                                 std::tan(x[0] * dealii::numbers::PI / 4),
                                 std::tan(x[1] * dealii::numbers::PI / 4), (x[2] - 1) / 2);
                             const dealii::Point<3> y = direction / direction.norm();
                             // The stereographic projection keeps the cells of the disc well
                             // shaped.
                             return depth == 0 ? dealii::Point<3>(y[0], y[1], 0) / (1 - y[2])
                                               : dealii::Point<3>(y[0], y[1], depth * y[2]);
                           });
}
} // namespace under_ground
