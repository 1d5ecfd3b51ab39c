#include "geometry/edge_rule.h"

#include "geometry/element.h"

namespace StringBEM::internal
{
namespace
{
enum class End
{
  smooth,
  sharp
};

/** Gauss's rule after a substitution whose derivative vanishes at the sharp ends of [-1, 1]. */
std::vector<std::array<double, 2>> line_rule(const int n, const End begin, const End end)
{
  if (begin == End::smooth && end == End::smooth)
    return gauss_rule(n);
  const int factor = begin == end ? 3 : 2;
  auto rule = gauss_rule(std::min(factor * n, max_gauss_points));
  const double sign = begin == End::sharp ? 1 : -1;
  for (auto &[x, weight] : rule)
  {
    weight *= begin == end ? 1.5 * (1 - x * x) : 1 + sign * x;
    x = begin == end ? x * (3 - x * x) / 2 : x + sign * (x * x - 1) / 2;
  }
  return rule;
}
} // namespace

template <int dim>
std::vector<WeightedPoint> edge_rule(const Patch<dim> &patch, const int degree)
{
  // At degree 1 a surface's own error exceeds what shallow kinks add, and its facets are many.
  const double angle = dim == 3 && degree == 1 ? sharp_angle : rough_angle;
  std::array<End, 4> sides{};
  for (int k = 0; k < 4; ++k)
    sides[k] = std::abs(patch.kinks[k]) > angle ? End::sharp : End::smooth;
  std::vector<WeightedPoint> rule;
  if (std::count(sides.begin(), sides.end(), End::sharp) == 0)
    return rule;

  const CellShape shape = patch.shape();
  const int n = degree + 1;
  if (shape == CellShape::segment)
    for (const auto &[u, weight] : line_rule(n, sides[0], sides[1]))
      rule.push_back({{{u, 0}}, weight});
  else if (shape == CellShape::quadrilateral)
    for (const auto &[v, v_weight] : line_rule(n, sides[0], sides[2]))
      for (const auto &[u, u_weight] : line_rule(n, sides[3], sides[1]))
        rule.push_back({{{u, v}}, u_weight * v_weight});
  else
    // Three triangles about the centroid, each of area 2/3.
    for (int side = 0; side < 3; ++side)
      for (const auto &[out, out_weight] : line_rule(n, End::smooth, sides[side]))
        for (const auto &[along, along_weight] : gauss_rule(n))
        {
          const Ref ray = on_side(shape, side, (1 + along) / 2) - centroid(shape);
          rule.push_back(
              {centroid(shape) + (1 + out) / 2 * ray, (1 + out) * out_weight * along_weight / 6});
        }
  return rule;
}

template std::vector<WeightedPoint> edge_rule(const Patch<2> &, int);
template std::vector<WeightedPoint> edge_rule(const Patch<3> &, int);
} // namespace StringBEM::internal
