#pragma once

#include "geometry/element.h"

#include <cmath>
#include <utility>

namespace StringBEM::internal
{
/** The points and weights of a rule on an interval. */
using LineRule = std::vector<std::array<double, 2>>;

/** Points and weights in reference coordinates. */
class Rule
{
public:
  std::size_t size() const { return count; }
  void clear() { count = 0; }

  void add(const Ref &at, const double weight)
  {
    make_room(1);
    u[count] = at[0];
    v[count] = at[1];
    weights[count++] = weight;
  }

  /** Adds the points `start + x * along` of a line, with its weights times `factor(x)`. */
  template <typename Factor>
  void add_line(const Ref start, const Ref along, const LineRule &line, const Factor &factor)
  {
    make_room(line.size());
    std::size_t k = std::exchange(count, count + line.size());
    for (const auto [x, weight] : line)
    {
      u[k] = start[0] + x * along[0];
      v[k] = start[1] + x * along[1];
      weights[k++] = weight * factor(x);
    }
  }

  /** The first size() entries count. */
  std::vector<double> u, v, weights;

private:
  void make_room(const std::size_t more)
  {
    if (count + more > weights.size())
      for (std::vector<double> *entries : {&u, &v, &weights})
        entries->resize(2 * (count + more));
  }

  std::size_t count = 0;
};

/** What a rule must achieve. */
struct Accuracy
{
  /** The degree of the density that multiplies the kernel. */
  int degree;

  /** Minus the natural logarithm of the tolerance. */
  double e_folds;
};

/**
 * Gauss's rule with n points has an error like exp(-2 n rate), if the integrand is analytic in the
 * ellipse around the interval whose points have `focal_sum` times the interval's length as the sum
 * of their distances from its ends.
 */
inline double convergence_rate(const double focal_sum)
{
  const double sum = std::clamp(focal_sum, 1 + 1e-12, 1e100);
  return std::log(sum + std::sqrt((sum - 1) * (sum + 1)));
}

/** The rate that the geometry allows, whose normal changes by `bend` over half of the interval. */
inline double geometric_rate(const double bend)
{
  const double inverse = 1 / (bend + 1e-9);
  return std::log(inverse + std::sqrt(inverse * inverse + 1));
}

/** The number of points that integrates polynomials of the given degree. */
inline int points_for_degree(const double degree)
{
  return static_cast<int>(std::min(degree, 1e3) / 2) + 1;
}
} // namespace StringBEM::internal
