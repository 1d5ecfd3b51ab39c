#include "io/dxf/entity.h"

#include <stringbem/base/exceptions.h>

#include <memory>

namespace StringBEM::internal::Dxf
{
namespace
{
constexpr int max_degree = 25;

struct Nurbs
{
  std::size_t degree;
  std::vector<double> knots;

  /** The control points in homogeneous coordinates. */
  std::vector<Vec<4>> controls;

  /** De Boor's algorithm, between the knots `span` and `span` + 1. */
  Vec<3> value(const std::size_t span, const double t) const
  {
    const double u = knots[span] + t * (knots[span + 1] - knots[span]);
    const std::size_t first = span - degree;
    std::vector<Vec<4>> p(controls.begin() + first, controls.begin() + span + 1);
    for (std::size_t r = 1; r <= degree; ++r)
      for (std::size_t j = degree; j >= r; --j)
      {
        const double low = knots[first + j], high = knots[span + 1 + j - r];
        p[j] = p[j - 1] + (u - low) / (high - low) * (p[j] - p[j - 1]);
      }
    return resized<3>(p[degree]) / p[degree][3];
  }
};

std::vector<Arc> from_control_points(const Record &spline, const std::vector<Vec<3>> &points)
{
  const int degree = spline.integer(71, 3);
  std::vector<double> knots = spline.numbers(40), weights = spline.numbers(41);
  if (weights.empty())
    weights.assign(points.size(), 1);
  if (degree < 1 || degree > max_degree || points.size() <= std::size_t(degree) ||
      knots.size() != points.size() + degree + 1 || !std::is_sorted(knots.begin(), knots.end()) ||
      weights.size() != points.size() || *std::min_element(weights.begin(), weights.end()) <= 0)
    throw InputError("its degree, knots, weights and control points do not fit together.");

  const auto curve = std::make_shared<Nurbs>(Nurbs{std::size_t(degree), knots, {}});
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    curve->controls.push_back(weights[k] * resized<4>(points[k] - points[0]));
    curve->controls.back()[3] = weights[k];
  }
  constexpr double same_knot = 1e-10;
  std::vector<Arc> arcs;
  for (std::size_t span = degree; span < points.size(); ++span)
    if (knots[span + 1] - knots[span] > same_knot * (knots.back() - knots[0]))
      arcs.emplace_back([curve, span, origin = points[0]](const double t)
                        { return origin + curve->value(span, t); });
  return arcs;
}

/**
 * The cubic spline through the fit points that AutoCAD draws: its parameter is the length of the
 * chords, and it is periodic, or has the given tangents or no curvature at its ends.
 */
std::vector<Arc> from_fit_points(const Record &spline)
{
  std::vector<Vec<3>> points = spline.points(11);
  const bool periodic = spline.integer(70) % 2 == 1;
  if (periodic && !points.empty())
    points.push_back(points[0]);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < 2)
    throw InputError("it has neither control points nor two fit points.");
  const std::size_t n = points.size() - 1;
  const auto chord = [&](const std::size_t k)
  {
    return points[k + 1] - points[k];
  };

  // The equations for the derivatives are diagonally dominant, so each sweep halves the error.
  constexpr int n_sweeps = 60;
  std::vector<Vec<3>> slopes(n + 1, Vec<3>{});
  const auto end_slope = [&](const int code, const std::size_t k, const Vec<3> &next_slope)
  {
    const Vec<3> tangent = spline.point(code);
    return norm(tangent) > 0 ? unit(tangent) : 1.5 * unit(chord(k)) - 0.5 * next_slope;
  };
  for (int sweep = 0; sweep < n_sweeps; ++sweep)
  {
    for (std::size_t k = periodic ? 0 : 1; k < n; ++k)
    {
      const std::size_t before = (k + n - 1) % n;
      const double share = norm(chord(k)) / (norm(chord(before)) + norm(chord(k)));
      slopes[k] = 0.5 * (share * (3 * unit(chord(before)) - slopes[before]) +
                         (1 - share) * (3 * unit(chord(k)) - slopes[k + 1]));
    }
    if (!periodic)
      slopes[0] = end_slope(12, 0, slopes[1]);
    slopes[n] = periodic ? slopes[0] : end_slope(13, n - 1, slopes[n - 1]);
  }

  std::vector<Arc> arcs;
  for (std::size_t k = 0; k < n; ++k)
    arcs.emplace_back(
        [start = points[k], along = chord(k), a = slopes[k], b = slopes[k + 1]](const double t)
        {
          return start +
                 (t * t * (3 - 2 * t) * along + norm(along) * t * (1 - t) * ((1 - t) * a - t * b));
        });
  return arcs;
}
} // namespace

std::vector<Arc> spline_arcs(const Record &spline)
{
  const std::vector<Vec<3>> controls = spline.points(10);
  std::vector<Arc> arcs =
      controls.empty() ? from_fit_points(spline) : from_control_points(spline, controls);
  if (arcs.empty())
    throw InputError("all its knots are equal.");
  return arcs;
}
} // namespace StringBEM::internal::Dxf
