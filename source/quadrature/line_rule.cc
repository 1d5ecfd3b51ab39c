#include "quadrature/line_rule.h"

#include "quadrature/grading.h"
#include "quadrature/panel.h"

namespace StringBEM::internal
{
namespace
{
/** Where the squared distance from the origin vanishes on a line, in units of its length. */
struct LinePole
{
  LinePole(const Vec<3> &start, const Vec<3> &along)
  {
    const double inverse = 1 / dot(along, along);
    foot = -dot(start, along) * inverse;
    height = std::sqrt(std::max(0., dot(start, start) * inverse - foot * foot));
  }

  double distance_from(const double place) const { return norm(Ref{{foot - place, height}}); }

  double foot, height;
};

/** Rules that cover [0, 1]: each has the points `start + x * length`. */
struct Stretches
{
  struct Stretch
  {
    double start, length;
    const LineRule *rule;
  };

  std::size_t n_points() const
  {
    return (size > 0 ? parts[0].rule->size() : 0) + (size > 1 ? parts[1].rule->size() : 0);
  }

  std::array<Stretch, 2> parts{};
  int size = 0;
};

/**
 * The cheaper of Gauss's rule and of rules that are graded toward the closest pole from both sides.
 * `max_rate` is what the geometry allows. It has no parts if neither will do.
 */
template <std::size_t n>
Stretches cover(const std::array<LinePole, n> &poles, const double max_rate,
                const Accuracy &accuracy)
{
  const auto gap = [](const LinePole &pole)
  {
    return pole.distance_from(std::clamp(pole.foot, 0., 1.));
  };
  double focal_sum = HUGE_VAL;
  const LinePole *closest = poles.data();
  for (const LinePole &pole : poles)
  {
    focal_sum = std::min(focal_sum, pole.distance_from(0) + pole.distance_from(1));
    if (n > 1 && gap(pole) < gap(*closest))
      closest = &pole;
  }
  const int n_plain =
      points_for_degree(accuracy.e_folds / std::min(convergence_rate(focal_sum), max_rate) +
                        0.5 * (accuracy.degree + 1));
  Stretches plain;
  if (n_plain <= max_gauss_points)
    plain.parts[plain.size++] = {0.5, 0.5, &gauss_rule(n_plain)};
  // Grading gains nothing beyond this.
  constexpr double distant = 1.4;
  if (focal_sum > distant)
    return plain;

  // A foot within half of its height from an end is as good as there.
  const double foot = closest->foot, margin = closest->height / 2;
  const double middle = std::min(foot, 1 - foot) > margin ? foot : foot < 0.5 ? 0 : 1;
  Stretches graded;
  for (const double length : {-middle, 1 - middle})
  {
    if (length == 0)
      continue;
    const double scale = closest->distance_from(middle) / std::abs(length);
    if (!(scale > Grading::least_scale))
      return {};
    const Grading &grading = Grading::at_scale(scale);
    double rate = std::min(grading.rate, max_rate);
    for (const LinePole &pole : poles)
      if (&pole != closest || (pole.foot - middle) * length > 0)
        rate = std::min(
            rate, grading.rate_for((pole.foot - middle) / length, pole.height / std::abs(length)));
    // The caller's margin stands in for the last point.
    const int n_points = n_graded_points(grading.half, rate, accuracy) - 1;
    if (n_points > max_gauss_points)
      return plain;
    graded.parts[graded.size++] = {middle, length, &grading.rule(n_points)};
  }
  return plain.size > 0 && plain.n_points() <= graded.n_points() ? plain : graded;
}

/** Whether the tangent plane at one point tells well enough where the poles are. */
bool is_gently_curved(const Patch<3> &patch)
{
  constexpr double max_bend = 0.5, max_sag = 0.25;
  return std::max(patch.bend[0], patch.bend[1]) < max_bend &&
         std::max(patch.sag[0], patch.sag[1]) < max_sag * patch.radius;
}
} // namespace

std::optional<Ref> line_rule(const Patch<3> &patch, const PatchString<3> &string,
                             const Vec<3> &target, const Accuracy &accuracy, Rule &rule)
{
  if (string.field || !is_gently_curved(patch))
    return std::nullopt;
  constexpr double share_of_distance = 0.05;
  const Ref origin = patch.closest(target, share_of_distance);
  const Jet<3> jet = patch.map.jet(origin);
  const Vec<3> normal = jet.normal();
  Vec<3> offset = jet.position - target;
  // At the height of a string, only the distance across it counts.
  if (const double height = -dot(offset, normal); string.length > 0 && height > 0)
  {
    if (2 * height > norm(offset))
      return std::nullopt;
    offset += height * normal;
  }

  // The corners on the tangent plane, from the nearest side on. A triangle's last two coincide.
  const CellShape shape = patch.shape();
  const int n = n_corners(shape);
  const auto image = [&](const int k)
  {
    const Ref d = corner(shape, k % n) - origin;
    return offset + d[0] * jet.tangents[0] + d[1] * jet.tangents[1];
  };
  std::pair nearest(HUGE_VAL, 0);
  for (int side = 0; side < n; ++side)
    nearest = std::min(nearest, {distance_to_chord({}, image(side), image(side + 1)), side});
  std::array<Vec<3>, 4> x;
  std::array<Ref, 4> places;
  for (int k = 0; k < 4; ++k)
  {
    x[k] = image(nearest.second + std::min(k, n - 1));
    places[k] = corner(shape, (nearest.second + std::min(k, n - 1)) % n) - origin;
  }

  // The integral along a line is singular where one of its ends passes the target, or itself does.
  const Vec<3> direction = unit(x[1] - x[0]);
  const auto across = [&](const Vec<3> &point)
  {
    return point - dot(point, direction) * direction;
  };
  const LinePole left(x[0], x[3] - x[0]), right(x[1], x[2] - x[1]),
      passing(across(x[0]), across(x[3] - x[0]));
  const bool passes = dot(x[0] + passing.foot * (x[3] - x[0]), direction) *
                          dot(x[1] + passing.foot * (x[2] - x[1]), direction) <=
                      0;

  // The poles are of high order, most of all off the sheet, and the tangent plane misplaces them.
  const double bend = std::max(patch.bend[0], patch.bend[1]);
  const bool is_steep = std::abs(dot(offset, normal)) > 0.2 * norm(offset);
  const double margin = is_steep || is_off_sheet(patch, target) ? 5.5 : 1.3;
  const Accuracy needed{accuracy.degree, (accuracy.e_folds + margin) * (1.04 + bend / 2)};
  const double max_rate = geometric_rate(bend);
  const Stretches lines = passes ? cover<3>({left, right, passing}, max_rate, needed)
                                 : cover<2>({left, right}, max_rate, needed);
  if (lines.size == 0)
    return std::nullopt;

  rule.clear();
  const Ref up = places[3] - places[0];
  for (int k = 0; k < lines.size; ++k)
    for (const auto &[place, width] : *lines.parts[k].rule)
    {
      const double t = lines.parts[k].start + place * lines.parts[k].length;
      const Vec<3> from = x[0] + t * (x[3] - x[0]), to = x[1] + t * (x[2] - x[1]);
      const Stretches points = cover<1>({LinePole(from, to - from)}, max_rate, needed);
      if (points.size == 0)
        return std::nullopt;
      const Ref start = places[0] + t * up, along = places[1] + t * (places[2] - places[1]) - start;
      const double area = width * lines.parts[k].length * (along[0] * up[1] - along[1] * up[0]);
      for (int j = 0; j < points.size; ++j)
      {
        const auto [begin, length, line] = points.parts[j];
        rule.add_line(start + begin * along, length * along, *line,
                      [weight = std::abs(area * length)](double) { return weight; });
      }
    }
  return origin;
}
} // namespace StringBEM::internal
