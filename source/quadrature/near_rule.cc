#include "quadrature/near_rule.h"

#include "quadrature/line_rule.h"
#include "quadrature/panel.h"

namespace StringBEM::internal
{
namespace
{
/**
 * If the coordinates of a patch meet at a small angle, no halving would give round panels. Then
 * these are its trapezoids between lines that cross its longest side at right angles.
 */
std::vector<std::array<Ref, 4>> upright_slices(const Patch<3> &patch)
{
  const CellShape shape = patch.shape();
  const int n = n_corners(shape);
  const auto side = [&](const int k)
  {
    return patch.corners[(k + 1) % n] - patch.corners[k];
  };
  double smallest_sine = 1;
  int longest = 0;
  for (int k = 0; k < n; ++k)
  {
    longest = norm(side(k)) > norm(side(longest)) ? k : longest;
    // The corner that a triangle's panel collapses to may be as sharp as it likes.
    if (k != 1 || shape != CellShape::triangle)
      smallest_sine = std::min(smallest_sine, norm(cross(unit(side(k)), unit(side((k + 1) % n)))));
  }
  if (smallest_sine > 0.35)
    return {};

  const Jet<3> jet = patch.map.jet(centroid(shape));
  const auto functional = [&](const Vec<3> &direction)
  {
    return Ref{{dot(direction, jet.tangents[0]), dot(direction, jet.tangents[1])}};
  };
  const Ref along = functional(unit(side(longest)));
  const Ref across = functional(cross(jet.normal(), unit(side(longest))));
  std::vector<double> cuts(n);
  for (int k = 0; k < n; ++k)
    cuts[k] = dot(along, corner(shape, k));
  const std::vector<double> levels = cuts;
  std::sort(cuts.begin(), cuts.end());
  const auto section = [&](const double cut)
  {
    std::vector<Ref> ends;
    for (int k = 0; k < n; ++k)
      if (const double fraction = (cut - levels[k]) / (levels[(k + 1) % n] - levels[k]);
          fraction >= 0 && fraction <= 1)
        ends.push_back(on_side(shape, k, fraction));
    const auto [low, high] =
        std::minmax_element(ends.begin(), ends.end(),
                            [&](const Ref &a, const Ref &b) { return dot(across, a - b) < 0; });
    return std::array{*low, *high};
  };
  std::vector<std::array<Ref, 4>> slices;
  for (int k = 0; k + 1 < n; ++k)
    if (cuts[k + 1] - cuts[k] > 1e-15 * patch.radius)
    {
      const auto left = section(cuts[k]), right = section(cuts[k + 1]);
      slices.push_back({left[0], right[0], right[1], left[1]});
    }
  return slices;
}

/** Halves panels toward the target until Gauss's rule converges quickly on each. */
template <int dim>
class Subdivision
{
public:
  Subdivision(const Patch<dim> &patch, const PatchString<dim> &string, const Vec<dim> &target,
              const Accuracy &accuracy, Rule &rule)
      : patch(patch), string(string), target(target), accuracy(accuracy), rule(rule)
  {
  }

  NearRule cover_patch()
  {
    Panel<dim> panel(patch, string, target);
    const Ref sums = panel.over_layers(patch, focal_sums<dim>);
    // From this focal sum on, one rule for the whole patch has the fewest points.
    constexpr double distant = 1.2;
    if (std::min(sums[0], sums[1]) > distant)
    {
      cover(panel, sums);
      return {std::nullopt, false};
    }
    if constexpr (dim == 3)
      if (const auto origin = line_rule(patch, string, target, accuracy, rule))
        return {origin, false};

    rule.clear();
    std::vector<std::array<Ref, 4>> slices;
    if constexpr (dim == 3)
      if (norm(target - patch.centre) < 1.3 * patch.radius)
        slices = upright_slices(patch);
    if (slices.empty())
      cover(panel, sums);
    for (const auto &places : slices)
    {
      for (int k = 0; k < 4; ++k)
        move_corner(panel, k, places[k]);
      cover(panel);
    }
    return {std::nullopt, true};
  }

private:
  /** Below this rate, two halves need fewer points than the whole. */
  static constexpr double min_rate = 0.5;

  /** Ample for a target at 1e-12 of the patch. Only one on a string could need more. */
  static constexpr int max_splits = 20000;

  void cover(const Panel<dim> &panel) { cover(panel, panel.over_layers(patch, focal_sums<dim>)); }

  void cover(const Panel<dim> &panel, const Ref &sums)
  {
    Ref rates, sizes, lengths;
    for (int d = 0; d < 2; ++d)
    {
      const Ref span = panel.span(d);
      const double bend = std::max(patch.bend[0] * span[0], patch.bend[1] * span[1]);
      // Both rates are inverse hyperbolic cosines, so only the smaller needs computing.
      rates[d] = convergence_rate(std::min(sums[d], std::sqrt(1 + 1 / (bend * bend + 1e-18))));
      sizes[d] = std::max(span[0], span[1]);
    }
    int worse = dim == 3 && rates[1] < rates[0];
    if (rates[worse] < min_rate && n_splits++ < max_splits)
    {
      // A target too close for the short direction is too close for the long one, whose sag may be
      // all that makes it look close.
      for (int d = 0; d < 2; ++d)
        lengths[d] = norm(panel.bases[1 + 2 * d] - panel.bases[0]) +
                     norm(panel.bases[2] - panel.bases[3 - 2 * d]);
      if (convergence_rate(sums[worse]) < min_rate && 2 * lengths[worse] < lengths[1 - worse])
        worse = 1 - worse;
      if (sizes[worse] > 1e-15)
        return split(panel, worse);
    }

    // Deep down the errors of many levels add up, and off the plane the poles are stronger.
    const double margin =
        std::min(sizes[0], sizes[dim - 2]) < 1e-2 || is_off_sheet(patch, target) ? 2.5 : 1;
    std::array<int, 2> n = {1, 1};
    for (int d = 0; d < dim - 1; ++d)
      n[d] = std::min(max_gauss_points,
                      points_for_degree((accuracy.e_folds + margin) / std::max(rates[d], min_rate) +
                                        0.5 * accuracy.degree * std::sqrt(sizes[d]) +
                                        0.5 * (patch.shape() == CellShape::triangle)));
    const auto &[a, b, c, e] = panel.places;
    const Ref left = e - a, right = c - b;
    for (const auto &[y, y_weight] : gauss_rule(n[1]))
    {
      const Ref half = 0.5 * ((b - a) + (1 + y) / 2 * (right - left));
      const auto area_with = [&, share = y_weight / 4](const Ref &up)
      {
        return share * (dim == 2 ? half[0] : half[0] * up[1] - half[1] * up[0]);
      };
      const double mean = area_with(left) + area_with(right),
                   slope = area_with(right) - area_with(left);
      rule.add_line(a + (1 + y) / 2 * left + half, half, gauss_rule(n[0]),
                    [&](const double x) { return std::abs(mean + x * slope); });
    }
  }

  void move_corner(Panel<dim> &panel, const int k, const Ref &at) const
  {
    const Jet<dim> jet = patch.map.jet(at);
    const Vec<dim> normal = jet.area_normal();
    const bool collapsed = norm(normal) < 1e-9 * patch.radius * patch.radius;
    panel.places[k] = at;
    panel.bases[k] = jet.position - target;
    panel.strings[k] = string.vector(at, collapsed ? limit_normal(patch.map, at) : unit(normal));
  }

  void split(const Panel<dim> &panel, const int d)
  {
    Panel<dim> first = panel, second = panel;
    for (const auto &[from, to] : {std::pair(0, 1 + 2 * d), std::pair(3 - 2 * d, 2)})
    {
      move_corner(first, to, 0.5 * (panel.places[from] + panel.places[to]));
      second.places[from] = first.places[to];
      second.bases[from] = first.bases[to];
      second.strings[from] = first.strings[to];
    }
    cover(first);
    cover(second);
  }

  const Patch<dim> &patch;
  const PatchString<dim> &string;
  const Vec<dim> &target;
  const Accuracy &accuracy;
  Rule &rule;
  int n_splits = 0;
};
} // namespace

template <int dim>
NearRule near_rule(const Patch<dim> &patch, const PatchString<dim> &string, const Vec<dim> &target,
                   const Accuracy &accuracy, Rule &rule)
{
  rule.clear();
  return Subdivision<dim>(patch, string, target, accuracy, rule).cover_patch();
}

template NearRule near_rule(const Patch<2> &, const PatchString<2> &, const Vec<2> &,
                            const Accuracy &, Rule &);
template NearRule near_rule(const Patch<3> &, const PatchString<3> &, const Vec<3> &,
                            const Accuracy &, Rule &);
} // namespace StringBEM::internal
