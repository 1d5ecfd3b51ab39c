#pragma once

#include "base/vec.h"

namespace StringBEM::internal
{
/** An affine map from local coordinates, such as those of a block or a part. */
struct Placement
{
  /** The images of the local origin and of the local unit vectors. */
  Vec<3> origin = {};
  std::array<Vec<3>, 3> axes = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

  Vec<3> direction(const Vec<3> &v) const
  {
    return v[0] * axes[0] + v[1] * axes[1] + v[2] * axes[2];
  }

  Vec<3> operator()(const Vec<3> &point) const { return origin + direction(point); }

  /** First `inner`, then this. */
  Placement operator*(const Placement &inner) const
  {
    return {(*this)(inner.origin),
            {direction(inner.axes[0]), direction(inner.axes[1]), direction(inner.axes[2])}};
  }

  static Placement translation(const Vec<3> &shift)
  {
    Placement map;
    map.origin = shift;
    return map;
  }

  /** A right-handed turn about a unit vector through the origin, by Rodrigues' formula. */
  static Placement rotation(const Vec<3> &axis, const double degrees)
  {
    double cosine = std::cos(degrees * pi / 180), sine = std::sin(degrees * pi / 180);
    if (std::fmod(degrees, 90) == 0)
    {
      cosine = std::round(cosine);
      sine = std::round(sine);
    }
    Placement map;
    for (Vec<3> &v : map.axes)
      v = cosine * v + sine * cross(axis, v) + (1 - cosine) * dot(axis, v) * axis;
    return map;
  }
};
} // namespace StringBEM::internal
