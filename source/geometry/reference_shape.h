#pragma once

#include "base/vec.h"

#include <stringbem/geometry/surface_mesh.h>

#include <algorithm>
#include <vector>

namespace StringBEM::internal
{
/**
 * Coordinates on a patch: [-1, 1] with a second entry of zero, [-1, 1]^2, or the triangle (-1, -1),
 * (1, -1), (-1, 1).
 */
using Ref = Vec<2>;

/** Side k runs from corner k to the next. The sides of a segment are its corners. */
constexpr int n_corners(const CellShape shape)
{
  return shape == CellShape::segment ? 2 : shape == CellShape::triangle ? 3 : 4;
}

inline Ref corner(const CellShape shape, const int k)
{
  if (shape == CellShape::segment)
    return {{2. * k - 1, 0}};
  return {{k == 1 || (k == 2 && shape == CellShape::quadrilateral) ? 1. : -1., k < 2 ? -1. : 1.}};
}

inline int side_end(const CellShape shape, const int side)
{
  return shape == CellShape::segment ? side : (side + 1) % n_corners(shape);
}

/** The point at the given fraction of a side. */
inline Ref on_side(const CellShape shape, const int side, const double fraction)
{
  return (1 - fraction) * corner(shape, side) + fraction * corner(shape, side_end(shape, side));
}

/** The distance of a point from a side, from 0 to 2. It is negative beyond the side. */
inline double distance_to_side(const CellShape shape, const int side, const Ref &at)
{
  if (shape == CellShape::segment)
    return side == 0 ? 1 + at[0] : 1 - at[0];
  if (shape == CellShape::triangle)
    return side == 0 ? 1 + at[1] : side == 1 ? -at[0] - at[1] : 1 + at[0];
  return side == 0 ? 1 + at[1] : side == 1 ? 1 - at[0] : side == 2 ? 1 - at[1] : 1 + at[0];
}

inline double distance_to_boundary(const CellShape shape, const Ref &at)
{
  double distance = 2;
  for (int side = 0; side < n_corners(shape); ++side)
    distance = std::min(distance, distance_to_side(shape, side, at));
  return distance;
}

inline Ref centroid(const CellShape shape)
{
  return shape == CellShape::triangle ? Ref{{-1. / 3, -1. / 3}} : Ref{};
}

/** The number of rows j of a lattice or polynomial of the given degree. */
constexpr int n_rows(const CellShape shape, const int degree)
{
  return shape == CellShape::segment ? 1 : degree + 1;
}

/** The number of entries i in row j, or of entries j in column i. */
constexpr int row_length(const CellShape shape, const int degree, const int j)
{
  return shape == CellShape::triangle ? degree + 1 - j : degree + 1;
}

/** Equally spaced points, in the order of SurfaceMesh::Cell::points. */
inline std::vector<Ref> lattice(const CellShape shape, const int degree)
{
  std::vector<Ref> points;
  for (int j = 0; j < n_rows(shape, degree); ++j)
    for (int i = 0; i < row_length(shape, degree, j); ++i)
      points.push_back(
          {{2. * i / degree - 1, shape == CellShape::segment ? 0 : 2. * j / degree - 1}});
  return points;
}

constexpr int lattice_size(const CellShape shape, const int degree)
{
  return shape == CellShape::triangle ? (degree + 1) * (degree + 2) / 2
                                      : (degree + 1) * n_rows(shape, degree);
}

/** The index of a corner in lattice(). */
constexpr int lattice_corner(const CellShape shape, const int degree, const int k)
{
  return k < 2 ? k * degree : lattice_size(shape, degree) - 1 - (k - 2) * degree;
}

/** A part of a reference shape, as the linear or bilinear image of another. */
struct Part
{
  CellShape shape;
  std::array<Ref, 4> corners;

  static Part whole(const CellShape shape)
  {
    Part part{shape, {}};
    for (int k = 0; k < n_corners(shape); ++k)
      part.corners[k] = corner(shape, k);
    return part;
  }

  /** The whole shape, turned over. */
  static Part mirrored(const CellShape shape)
  {
    Part part = whole(shape);
    std::reverse(part.corners.begin(), part.corners.begin() + n_corners(shape));
    return part;
  }

  /** The image of `at`, minus the first corner. */
  Ref offset(const Ref &at) const
  {
    const double s = (1 + at[0]) / 2, t = (1 + at[1]) / 2;
    const Ref along = s * (corners[1] - corners[0]);
    if (shape == CellShape::segment)
      return along;
    if (shape == CellShape::triangle)
      return along + t * (corners[2] - corners[0]);
    return (1 - t) * along + t * ((corners[3] - corners[0]) + s * (corners[2] - corners[3]));
  }

  Ref operator()(const Ref &at) const { return corners[0] + offset(at); }
};
} // namespace StringBEM::internal
