#pragma once

#include <array>
#include <functional>
#include <limits>
#include <utility>

namespace StringBEM
{
/**
 * The strength of rock: the major principal stress s1 at failure as a function of the minor one s3.
 * In these formulas alone compression is positive, as it is in the literature on rock.
 */
class FailureCriterion
{
public:
  /**
   * s1 = (2 c cos phi + s3 (1 + sin phi)) / (1 - sin phi), cut off at a tensile strength.
   * @throws InputError unless c >= 0, 0 <= phi < 90 degrees, and the tensile strength is >= 0.
   */
  static FailureCriterion
  mohr_coulomb(double cohesion, double friction_angle_in_degrees,
               double tensile_strength = std::numeric_limits<double>::infinity());

  /**
   * s1 = s3 + sci (mb s3 / sci + s)^a, for the uniaxial strength sci of the intact rock, with
   *
   *     mb = mi exp((GSI - 100) / (28 - 14 D)),   s = exp((GSI - 100) / (9 - 3 D)),
   *     a = 1/2 + (exp(-GSI / 15) - exp(-20 / 3)) / 6.
   *
   * @throws InputError unless sci > 0, mi > 0, 0 <= GSI <= 100 and 0 <= D <= 1.
   */
  static FailureCriterion hoek_brown(double intact_strength, double mi, double gsi = 100,
                                     double disturbance = 0);

  /**
   * The difference s1 - s3 that the rock bears at the given s3, over the difference that it has:
   * below 1 the elastic stress exceeds the strength. It is 0 where the tension alone does, and at
   * most 100, so that plots keep a finite range. `principal_stresses` may be in any order, and have
   * tension positive. NaN gives NaN.
   *
   * Rocscience's programs hold the mean stress and the Lode angle fixed instead of s3. The two
   * factors pass 1 at the same stress, and differ elsewhere.
   */
  double strength_factor(const std::array<double, 3> &principal_stresses) const;

private:
  explicit FailureCriterion(std::function<double(double)> difference)
      : difference_at_failure(std::move(difference))
  {
  }

  std::function<double(double)> difference_at_failure;
};
} // namespace StringBEM
