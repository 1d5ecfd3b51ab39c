#include "quadrature/grading.h"

#include <mutex>
#include <optional>

namespace StringBEM::internal
{
Grading::Grading(const double scale)
    : scale(scale), half(std::asinh(1 / scale) / 2), rate(rate_for(0, scale))
{
  for (int n = 1; n <= max_gauss_points; ++n)
    for (const auto &[x, weight] : gauss_rule(n))
      rules[n].push_back(
          {scale * std::sinh(half * (1 + x)), scale * half * weight * std::cosh(half * (1 + x))});
}

const Grading &Grading::at_scale(const double scale)
{
  constexpr int steps_per_e_fold = 18, n_steps = 10 * steps_per_e_fold;
  struct Entry
  {
    std::once_flag made;
    std::optional<Grading> grading;
  };
  static std::array<Entry, n_steps + 1> table;
  const int step = static_cast<int>(
      std::clamp<double>(steps_per_e_fold * std::log(scale / least_scale), 0, n_steps));
  Entry &entry = table[step];
  std::call_once(
      entry.made,
      [&] { entry.grading.emplace(least_scale * std::exp(double(step) / steps_per_e_fold)); });
  return *entry.grading;
}

double Grading::rate_for(const double x, const double y) const
{
  // The lines of constant Re t are ellipses, whose foci are at +-i scale.
  const double a = x / scale, b = y / scale;
  const double cosh =
      (std::sqrt(a * a + (b - 1) * (b - 1)) + std::sqrt(a * a + (b + 1) * (b + 1))) / 2;
  const double real = std::copysign(convergence_rate(cosh), x),
               imaginary = std::asin(std::min(1., b / cosh));
  return convergence_rate((norm(Ref{{real, imaginary}}) + norm(Ref{{real - 2 * half, imaginary}})) /
                          (2 * half));
}
} // namespace StringBEM::internal
