#include <stringbem/kernels/failure_criterion.h>

#include "base/format.h"
#include "base/vec.h"

#include <stringbem/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace StringBEM
{
namespace
{
constexpr double largest_factor = 100;

[[noreturn]] void refuse(const std::string &name, const double value, const std::string &range)
{
  throw InputError(name + " is " + internal::format(value) + ", but must be " + range + ".");
}
} // namespace

FailureCriterion FailureCriterion::mohr_coulomb(const double cohesion,
                                                const double friction_angle_in_degrees,
                                                const double tensile_strength)
{
  if (!(cohesion >= 0 && std::isfinite(cohesion)))
    refuse("the cohesion", cohesion, "finite and at least 0");
  if (!(friction_angle_in_degrees >= 0 && friction_angle_in_degrees < 90))
    refuse("the friction angle", friction_angle_in_degrees, "at least 0 and below 90 degrees");
  if (!(tensile_strength >= 0))
    refuse("the tensile strength", tensile_strength, "at least 0");
  const double sine = std::sin(friction_angle_in_degrees * internal::pi / 180);
  const double cosine = std::cos(friction_angle_in_degrees * internal::pi / 180);
  return FailureCriterion(
      [=](const double s3)
      { return s3 < -tensile_strength ? 0 : 2 * (cohesion * cosine + s3 * sine) / (1 - sine); });
}

FailureCriterion FailureCriterion::hoek_brown(const double intact_strength, const double mi,
                                              const double gsi, const double disturbance)
{
  if (!(intact_strength > 0 && std::isfinite(intact_strength)))
    refuse("the intact strength", intact_strength, "positive and finite");
  if (!(mi > 0 && std::isfinite(mi)))
    refuse("mi", mi, "positive and finite");
  if (!(gsi >= 0 && gsi <= 100))
    refuse("GSI", gsi, "from 0 to 100");
  if (!(disturbance >= 0 && disturbance <= 1))
    refuse("the disturbance", disturbance, "from 0 to 1");
  const double mb = mi * std::exp((gsi - 100) / (28 - 14 * disturbance));
  const double s = std::exp((gsi - 100) / (9 - 3 * disturbance));
  const double a = 0.5 + (std::exp(-gsi / 15) - std::exp(-20. / 3)) / 6;
  return FailureCriterion(
      [=](const double s3)
      { return intact_strength * std::pow(std::max(0., mb * s3 / intact_strength + s), a); });
}

double FailureCriterion::strength_factor(const std::array<double, 3> &principal_stresses) const
{
  const auto [a, b, c] = principal_stresses;
  if (std::isnan(a + b + c))
    return a + b + c;
  const auto [least, most] = std::minmax({a, b, c});
  // On a free wall one stress is zero, and its rounding must not pass for a tension.
  const double strength = difference_at_failure(std::abs(most) < -1e-12 * least ? 0 : -most);
  return strength <= 0 ? 0 : std::min(strength / (most - least), largest_factor);
}
} // namespace StringBEM
