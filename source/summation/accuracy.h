#pragma once

#include "summation/summation.h"

#include <optional>

namespace StringBEM::internal
{
/** The fast multipole method reaches no tolerance below this. */
constexpr double finest_fast_tolerance = 1e-12;

/** The parameters of the fast multipole method that follow from the tolerance. */
class MultipoleAccuracy
{
public:
  MultipoleAccuracy(int dim, const SummationSettings &settings);

  /** The degree that two balls need, or none if their centres are too close for expansions. */
  std::optional<int> degree_between(double radius, double other_radius, double distance) const;

  /** A point within this many radii of the centre of a ball is near to it. */
  double reach() const { return 1 / ratios.back(); }

  /** The degree of stored expansions. */
  int degree;

  /** No expansion is used closer to its ball than this many radii. */
  double gap;

  unsigned int leaf_size;

  /** The translations of one more leaf cost about as much as it saves of this many pairs. */
  std::size_t pairs_per_leaf;

  /** The tolerance of the rules along strings. */
  double string_tolerance;

  /** Whether rounding to float stays well below the tolerance. */
  bool allows_float;

  /** As in RoundedFrame. */
  double rounding_reach;

  /** Rough times per point, in units of one pair of the direct sum. */
  struct Costs
  {
    double planning, source, target;
  } costs;

private:
  /**
   * For radii a >= b at distance d, errors fall like powers of the ratio a / (d - share b). A share
   * of 1 gives a bound, but few pairs of points are at the facing ends of both balls.
   */
  static constexpr double small_share = 0.7;

  /** By degree: the largest ratio at which it meets the tolerance. */
  std::vector<double> ratios;
};
} // namespace StringBEM::internal
