#pragma once

#include "base/vec.h"

namespace StringBEM::internal
{
/**
 * The faces of the Delaunay triangulation, anticlockwise, from Boost's Voronoi diagram. Points on
 * one circle form one face. Of points within 1e-9 of the set's extent, only one is used.
 */
std::vector<std::vector<unsigned int>> delaunay_faces(const std::vector<Vec<2>> &points);

/** Twice the area of a triangle, which is positive if it runs anticlockwise. */
inline double twice_area(const Vec<2> &a, const Vec<2> &b, const Vec<2> &c)
{
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}
} // namespace StringBEM::internal
