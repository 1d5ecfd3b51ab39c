#include "quadrature/singular_rule.h"

#include "quadrature/grading.h"

namespace StringBEM::internal
{
namespace
{
/** A rule with more points than this is better halved. */
bool is_too_long(const int n_points, const double half, const Accuracy &accuracy)
{
  return n_points > 12 + accuracy.e_folds / 2 && half > 1.5;
}

/**
 * Appends a rule in x = scale sinh(t) for t in [begin, end], for an integrand that is singular at
 * x = +-i scale. The substitution moves those points to +-i pi/2, however small the scale.
 */
void append_sinh_rule(const double begin, const double end, const double scale,
                      const Accuracy &accuracy, const double max_rate, LineRule &line)
{
  const double half = (end - begin) / 2, middle = (begin + end) / 2;
  const auto to_pole = [](const double t)
  {
    return std::sqrt(t * t + pi * pi / 4);
  };
  const double rate = convergence_rate((to_pole(begin) + to_pole(end)) / (2 * half));
  const int n = n_graded_points(half, std::min(rate, max_rate), accuracy);
  if (is_too_long(n, half, accuracy))
  {
    append_sinh_rule(begin, middle, scale, accuracy, max_rate, line);
    return append_sinh_rule(middle, end, scale, accuracy, max_rate, line);
  }
  for (const auto &[x, weight] : gauss_rule(std::min(n, max_gauss_points)))
  {
    const double t = middle + half * x, grown = std::exp(t), shrunk = 1 / grown;
    const double sinh = std::abs(t) < 1e-2 ? std::sinh(t) : (grown - shrunk) / 2;
    line.push_back({scale * sinh, scale * half * weight * (grown + shrunk) / 2});
  }
}

/** A rule on [0, 1] for poles at +-i scale: a tabulated one, or else one made in `spare`. */
const LineRule &ray_rule(const double scale, const Accuracy &accuracy, const double max_rate,
                         LineRule &spare)
{
  if (scale > Grading::least_scale)
  {
    const Grading &grading = Grading::at_scale(scale);
    const int n = n_graded_points(grading.half, std::min(grading.rate, max_rate), accuracy);
    if (!is_too_long(n, grading.half, accuracy))
      return grading.rule(n);
  }
  spare.clear();
  append_sinh_rule(0, std::asinh(1 / scale), scale, accuracy, max_rate, spare);
  return spare;
}

/**
 * The point and weight that make a rule on the ray [0, 1] take the finite part of integrands like
 * 1/x, cut off at a fixed distance in space. It is so near zero that it sees that term alone.
 */
std::array<double, 2> finite_part(const double length, const double scale, const LineRule &ray)
{
  double sum = 0;
  for (const auto &[x, weight] : ray)
    sum += weight / x;
  const double x = 1e-15 * std::min(1., scale / length);
  return {x, x * (std::log(length / scale) - sum)};
}

void fill(const Patch<2> &patch, const Ref &at, const double scale, const Singularity singularity,
          const Accuracy &accuracy, Rule &rule, Rule &finite_parts)
{
  constexpr double ratio = 5;
  const double speed = norm(patch.map.jet(at).tangents[0]);
  LineRule ray;
  for (const double end : {-1 - at[0], 1 - at[0]})
  {
    const double length = speed * std::abs(end);
    const double feature = std::min(1., scale / length);
    const double innermost =
        feature *
        (singularity == Singularity::bounded_in_polar ? 1 : std::exp(3 - accuracy.e_folds));
    ray.clear();
    for (double outer = 1; outer > 0;)
    {
      const double inner = outer > innermost ? outer / ratio : 0;
      const double half = (outer - inner) / 2, fraction = half * std::abs(end);
      const double rate = std::min(convergence_rate((ratio + 1) / (ratio - 1)),
                                   geometric_rate(patch.bend[0] * fraction));
      // Within the features, a panel matters in proportion to its length.
      const double e_folds =
          std::max(3., accuracy.e_folds + std::log(std::min(1., outer / feature)));
      const int n = points_for_degree(e_folds / rate + accuracy.degree * std::sqrt(fraction));
      for (const auto &[x, weight] : gauss_rule(std::min(n, max_gauss_points)))
        ray.push_back({inner + half * (1 + x), half * weight});
      outer = inner;
    }
    rule.add_line({}, {{end, 0}}, ray, [&](double) { return std::abs(end); });
    if (singularity == Singularity::principal_value)
    {
      const auto [x, weight] = finite_part(length, scale, ray);
      finite_parts.add({{x * end, 0}}, weight * std::abs(end));
    }
  }
}

/** Polar coordinates in the triangle between the target and each side, in the patch's metric. */
void fill(const Patch<3> &patch, const Ref &at, const double scale, const Singularity singularity,
          const Accuracy &accuracy, Rule &rule, Rule &finite_parts)
{
  const Jet<3> jet = patch.map.jet(at);
  const auto image = [&](const Ref &d)
  {
    return d[0] * jet.tangents[0] + d[1] * jet.tangents[1];
  };
  const auto rate_along = [&](const Ref &d)
  {
    return geometric_rate(patch.bend[0] * std::abs(d[0]) / 2 + patch.bend[1] * std::abs(d[1]) / 2);
  };
  thread_local LineRule across, spare;
  for (int side = 0; side < n_corners(patch.shape()); ++side)
  {
    const Ref start = corner(patch.shape(), side) - at;
    const Ref along = on_side(patch.shape(), side, 1) - corner(patch.shape(), side);
    const double length = norm(image(along));
    const double begin = dot(image(start), image(along)) / length;
    const double height = norm(cross(image(start), image(along))) / length;
    const double twice_area = start[0] * along[1] - start[1] * along[0];

    across.clear();
    append_sinh_rule(std::asinh(begin / height), std::asinh((begin + length) / height), height,
                     accuracy, rate_along(along), across);
    for (const auto &[position, width] : across)
    {
      const Ref end = start + ((position - begin) / length) * along;
      const double reach = std::sqrt(height * height + position * position);
      const LineRule &ray = ray_rule(scale / reach, accuracy, rate_along(end), spare);
      const double area = twice_area * width / length;
      rule.add_line({}, end, ray, [area](const double x) { return x * area; });
      if (singularity == Singularity::principal_value)
      {
        const auto [x, weight] = finite_part(reach, scale, ray);
        finite_parts.add(x * end, x * weight * area);
      }
    }
  }
}
} // namespace

template <int dim>
std::size_t singular_rule(const Patch<dim> &patch, const Ref &at, const double scale,
                          const Singularity singularity, const Accuracy &accuracy, Rule &rule)
{
  // Beyond the features, terms like r^(1 - dim) add up to a logarithm and then cancel.
  const double cancelled = std::log(1 + std::asinh(patch.radius / scale));
  // In 3D the poles that limit the rules are of high order.
  const double margin = dim == 2 ? 1 : 2.5 + accuracy.e_folds / 4;
  thread_local Rule finite_parts;
  rule.clear();
  finite_parts.clear();
  fill(patch, at, scale, singularity, {accuracy.degree, accuracy.e_folds + cancelled + margin},
       rule, finite_parts);
  for (std::size_t k = 0; k < finite_parts.size(); ++k)
    rule.add({{finite_parts.u[k], finite_parts.v[k]}}, finite_parts.weights[k]);
  return finite_parts.size();
}

template std::size_t singular_rule(const Patch<2> &, const Ref &, double, Singularity,
                                   const Accuracy &, Rule &);
template std::size_t singular_rule(const Patch<3> &, const Ref &, double, Singularity,
                                   const Accuracy &, Rule &);
} // namespace StringBEM::internal
