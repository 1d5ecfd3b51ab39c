#pragma once

#include "geometry/patch.h"
#include "geometry/patch_string.h"

namespace StringBEM::internal
{
/**
 * Whether a target is further off a patch's plane than the patch's curvature explains. All count as
 * that at a sharp edge, and in 2D, where it is cheap.
 */
template <int dim>
bool is_off_sheet(const Patch<dim> &patch, const Vec<dim> &target)
{
  if (dim == 2 ||
      *std::max_element(patch.corner_kinks.begin(), patch.corner_kinks.end()) > sharp_angle)
    return true;
  const Vec<dim> normal = patch.corner_normals[0] + patch.corner_normals[2];
  const Vec<dim> offset = (target - patch.centre) / patch.radius;
  const double explained =
      0.05 + 2 * (patch.sag[0] + patch.sag[1]) / patch.radius * dot(offset, offset);
  const double height = dot(offset, normal);
  return height * height > explained * explained * dot(normal, normal);
}

/** The focal sum of the ellipse through the origin, for a line within `sag` of the chord a, b. */
template <int dim>
[[gnu::always_inline]] inline double focal_sum_of(const Vec<dim> &a, const Vec<dim> &b,
                                                  const double sag)
{
  const Vec<dim> along = b - a;
  const double length2 = dot(along, along);
  if (length2 < 1e-60)
    return 1e30;
  // In units of the chord: the origin's distances along it from the middle, and across it.
  const double inverse = 1 / length2, foot = -dot(a, along) * inverse;
  double x = std::abs(foot - 0.5), y2 = std::max(0., dot(a, a) * inverse - foot * foot);
  if (sag > 0)
  {
    const double beyond = std::max(0., x - 0.5);
    const double kept =
        std::max(0., 1 - sag * std::sqrt(inverse / (beyond * beyond + y2 + 1e-300)));
    x -= (1 - kept) * beyond;
    y2 *= kept * kept;
  }
  return std::sqrt((x - 0.5) * (x - 0.5) + y2) + std::sqrt((x + 0.5) * (x + 0.5) + y2);
}

/** The bilinear surface through four points, as seen from the origin. */
template <int dim>
[[gnu::flatten]] Ref focal_sums(const std::array<Vec<dim>, 4> &x, const Ref &sag)
{
  if constexpr (dim == 2)
    return {{focal_sum_of(x[0], x[1], sag[0]), 1e30}};
  else
  {
    const auto line_u = [&](const double t)
    {
      return std::array{x[0] + t * (x[3] - x[0]), x[1] + t * (x[2] - x[1])};
    };
    const auto line_v = [&](const double s)
    {
      return std::array{x[0] + s * (x[1] - x[0]), x[3] + s * (x[2] - x[3])};
    };
    const auto foot = [](const std::array<Vec<3>, 2> &line)
    {
      const Vec<3> along = line[1] - line[0];
      return std::clamp(-dot(line[0], along) / (dot(along, along) + 1e-300), 0., 1.);
    };
    // The worst lines are the sides, or those through the closest point.
    const Jet<3> middle{0.25 * (x[0] + x[1] + x[2] + x[3]),
                        {0.5 * (x[1] + x[2] - x[0] - x[3]), 0.5 * (x[2] + x[3] - x[0] - x[1])}};
    const double guess = 0.5 - dot(middle.gradients()[1], middle.position);
    const double s = foot(line_u(guess > 0 ? std::min(guess, 1.) : 0)), t = foot(line_v(s));
    const auto worst = [](const auto &line, const double closest, const double line_sag)
    {
      double sum = 1e30;
      for (const double position : {0., 1., closest})
      {
        const auto ends = line(position);
        sum = std::min(sum, focal_sum_of(ends[0], ends[1], line_sag));
        if (position == 1 && (closest == 0 || closest == 1))
          break;
      }
      return sum;
    };
    return {{worst(line_u, t, sag[0] + 4 * t * (1 - t) * sag[1]),
             worst(line_v, s, sag[1] + 4 * s * (1 - s) * sag[0])}};
  }
}

/** A quadrilateral in reference coordinates. On a triangle or a segment, corners coincide. */
template <int dim>
struct Panel
{
  /** At its corners: the coordinates, the surface relative to the target, and the strings. */
  std::array<Ref, 4> places;
  std::array<Vec<dim>, 4> bases, strings;

  /** The whole patch. */
  Panel(const Patch<dim> &patch, const PatchString<dim> &string, const Vec<dim> &target)
  {
    const CellShape shape = patch.shape();
    for (int k = 0; k < 4; ++k)
    {
      const int c =
          shape == CellShape::segment ? (k == 1 || k == 2) : std::min(k, n_corners(shape) - 1);
      places[k] = corner(shape, c);
      bases[k] = patch.corners[c] - target;
      strings[k] = string.vector(places[k], patch.corner_normals[c]);
    }
  }

  /** The fractions of the reference coordinates that its lines along direction d span. */
  Ref span(const int d) const
  {
    const Ref a = places[1 + 2 * d] - places[0], b = places[2] - places[3 - 2 * d];
    return {{std::max(std::abs(a[0]), std::abs(b[0])) / 2,
             std::max(std::abs(a[1]), std::abs(b[1])) / 2}};
  }

  /** The smallest result of `measure(points, sag)` on the panel and on layers of its strings. */
  template <typename F>
  Ref over_layers(const Patch<dim> &patch, const F &measure) const
  {
    Ref sag;
    for (int d = 0; d < 2; ++d)
    {
      const auto [u, v] = std::array<double, 2>(span(d));
      sag[d] = std::max(patch.sag[0] * u * u, patch.sag[1] * v * v);
      // On a quadrilateral that is no parallelogram, lines across both coordinates are curved.
      if (u * v > 0 && patch.shape() == CellShape::quadrilateral)
        sag[d] += u * v *
                  norm(patch.corners[0] - patch.corners[1] + patch.corners[2] - patch.corners[3]) /
                  4;
    }
    Ref worst = measure(bases, sag);
    const Vec<dim> base = 0.25 * (bases[0] + bases[1] + bases[2] + bases[3]);
    const Vec<dim> string = 0.25 * (strings[0] + strings[1] + strings[2] + strings[3]);
    double fan = 0;
    for (const Vec<dim> &other : strings)
      fan = std::max(fan, norm(other - string));
    // Strings that lead away from the target, without fanning out toward it, are harmless.
    const double length = norm(string), approach = -dot(base, string) / length;
    if (approach + 2 * fan < 0.1 * length || length + fan < 0.03 * norm(base))
      return worst;
    // In 2D a string is only a branch cut, and singular at its tip.
    for (const double layer : {1., dim == 2 ? 1. : approach / length})
    {
      std::array<Vec<dim>, 4> points;
      for (int k = 0; k < 4; ++k)
        points[k] = bases[k] + layer * strings[k];
      const double layer_sag = layer * fan * fan / length;
      const Ref sums = measure(points, sag + Ref{{layer_sag, layer_sag}});
      worst = {{std::min(worst[0], sums[0]), std::min(worst[1], sums[1])}};
      if (dim == 2 || approach <= 0 || approach >= length)
        break;
    }
    return worst;
  }
};
} // namespace StringBEM::internal
