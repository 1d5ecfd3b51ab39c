// The constitutive law and the closed form. Neither knows of StringBEM. Units are MPa and metres.

#pragma once

#include <deal.II/base/symmetric_tensor.h>

#include <cmath>

namespace PlasticTunnel
{
using namespace dealii;

constexpr double young = 5000, poisson = 0.25;
constexpr double cohesion = 3.45, sin_friction = 0.5;
constexpr double in_situ_pressure = 30, tunnel_radius = 1;

constexpr double mu = young / (2 + 2 * poisson);
constexpr double plane_bulk_modulus = mu / (1 - 2 * poisson);
const double shear_strength = cohesion * std::sqrt(1 - sin_friction * sin_friction);

const SymmetricTensor<2, 2> identity = unit_symmetric_tensor<2>();
const SymmetricTensor<2, 2> in_situ_stress = -in_situ_pressure * identity;

// Perfectly plastic Mohr-Coulomb rock with associated flow, in plane strain. Around the tunnel no
// point unloads and no principal axis turns, so one return from the in-situ state is exact and no
// history need be kept.
struct Rock
{
  explicit Rock(const SymmetricTensor<2, 2> &strain)
      : tangent(plane_bulk_modulus * outer_product(identity, identity) +
                2 * mu * deviator_tensor<2>()),
        stress(in_situ_stress + tangent * strain)
  {
    const double radius = deviator(stress).norm() / std::sqrt(2.);
    const double excess = radius + sin_friction * trace(stress) / 2 - shear_strength;
    yields = excess > 0;
    if (!yields)
      return;

    const SymmetricTensor<2, 2> axis = deviator(stress) / deviator(stress).norm();
    const SymmetricTensor<2, 2> flow =
        std::sqrt(2.) * mu * axis + sin_friction * plane_bulk_modulus * identity;
    const double modulus = mu + sin_friction * sin_friction * plane_bulk_modulus;
    const double slip = excess / modulus;
    stress -= slip * flow;
    tangent -= outer_product(flow, flow) / modulus +
               2 * mu * mu * slip / radius * (deviator_tensor<2>() - outer_product(axis, axis));
  }

  SymmetricTensor<4, 2> tangent;
  SymmetricTensor<2, 2> stress;
  bool yields = false;
};

struct Result
{
  double plastic_radius, wall_displacement;
};

// In the plastic ring, equilibrium and the yield condition fix the stress. The flow rule then gives
// a differential equation for the inward displacement, which starts from Lame's at the ring's edge.
inline Result closed_form()
{
  const double k = (1 + sin_friction) / (1 - sin_friction);
  const double attraction = shear_strength / sin_friction;
  const double remote = in_situ_pressure + attraction, at_edge = 2 * remote / (1 + k);
  const double ratio = std::pow(attraction / at_edge, 1 / (k - 1));
  const double radius = tunnel_radius / ratio;
  const double integral =
      at_edge * ((1 - poisson) * (1 + k * k) / (2 * k) - poisson) * (std::pow(ratio, 2 * k) - 1) -
      (1 - 2 * poisson) * remote * (std::pow(ratio, k + 1) - 1);
  return {radius, radius / (2 * mu) * (remote - at_edge + integral) / std::pow(ratio, k)};
}
} // namespace PlasticTunnel
