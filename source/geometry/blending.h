#pragma once

#include "base/vec.h"

#include <vector>

namespace StringBEM::internal
{
/**
 * A point of the triangle that has three curved sides, by the blending of Szabo and Babuska. It is
 * a polynomial of the sides' degree. Side k lists evenly spaced points from corner k to the next,
 * both included, and `shares` are the barycentric coordinates.
 */
inline Vec<3> blend_triangle(const std::array<std::vector<Vec<3>>, 3> &sides, const Vec<3> &shares)
{
  Vec<3> point{};
  for (int k = 0; k < 3; ++k)
  {
    const std::vector<Vec<3>> &side = sides[k];
    const double from = shares[k], to = shares[(k + 1) % 3], n = side.size() - 1;
    point += from * side.front();
    // The side's offset from its chord, over s (1 - s), is interpolated at its inner points.
    const double place = n * (1 + to - from) / 2;
    for (int i = 1; i < n; ++i)
    {
      const double s = i / n;
      double weight = from * to / (s * (1 - s));
      for (int j = 1; j < n; ++j)
        weight *= j == i ? 1 : (place - j) / (i - j);
      point += weight * (side[i] - side.front() - s * (side.back() - side.front()));
    }
  }
  return point;
}
} // namespace StringBEM::internal
