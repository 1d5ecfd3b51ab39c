#pragma once

#include "kernels/quantity.h"
#include "summation/points.h"
#include "summation/tables.h"

namespace StringBEM::internal
{
/**
 * A point source of the potentials psi and psi_0 of a 3D field: the factors of G = 1 / |x - y| in
 * each of the four, then those of the derivatives of G by the three coordinates of y.
 */
using PotentialPole = std::array<std::array<double, 4>, 4>;

/**
 * Calls `add(position, pole)` for point sources that have the far field of a string source. With
 * c = 1 - 2 nu, w = c (rho x v) / (2 - 2 nu) and rho_t the part of rho across the string, these are
 * - the force at the base: psi = rho G and psi_0 = (y . rho) G;
 * - at each distance s along the string, per length: psi = grad G x w and
 *   psi_0 = -c (v . rho) G + (c s rho_t + w x y) . grad G;
 * - for the balanced kernel, the opposing force at the tip, h times its derivative along v, and
 *   -h times the line source without its term in rho_t.
 */
template <typename Add>
void for_each_pole(const KernelParameters &kernel, const Source<3> &source, const Vec<3> &rho,
                   const StringRule &rule, const Add &add)
{
  const auto &[base, v, h] = source;
  const double c = 1 - 2 * kernel.poisson_ratio, rho_v = dot(v, rho);
  const Vec<3> w = c / (1 + c) * cross(rho, v), rho_t = rho - rho_v * v;
  const auto line = [&](const double length, const Vec<3> &y, const double s)
  {
    const Vec<3> a = length * w, dipole = length * c * s * rho_t + cross(a, y);
    return PotentialPole{{{0, 0, 0, -length * c * rho_v},
                          {0, -a[2], a[1], dipole[0]},
                          {a[2], 0, -a[0], dipole[1]},
                          {-a[1], a[0], 0, dipole[2]}}};
  };

  add(base, PotentialPole{{{rho[0], rho[1], rho[2], dot(base, rho)}}});
  if (c * h != 0)
    for (std::size_t k = 0; k < rule.points.size(); ++k)
    {
      const double s = h * rule.points[k];
      add(base + s * v, line(h * rule.weights[k], base + s * v, s));
    }
  if (kernel.kind == Kernel::balanced)
  {
    const Vec<3> tip = base + h * v;
    const double force[] = {rho[0], rho[1], rho[2], dot(tip, rho)};
    PotentialPole pole = line(-h, tip, 0);
    pole[0][3] += h * rho_v;
    for (int potential = 0; potential < 4; ++potential)
    {
      pole[0][potential] -= force[potential];
      for (int d = 0; d < 3; ++d)
        pole[1 + d][potential] += h * v[d] * force[potential];
    }
    add(tip, pole);
  }
}

/**
 * The source of a point of the layers at y, with the strengths f and g of kernels/somigliana-inl.h.
 * The double layer is a force dipole g n^T + n g^T and a centre of dilatation.
 */
inline PotentialPole layer_pole(const double poisson_ratio, const LayerPoint<3> &point,
                                const Vec<3> &f, const Vec<3> &g)
{
  const auto &[y, n] = point;
  PotentialPole pole{{{f[0], f[1], f[2], dot(y, f) + 2 * (1 - 2 * poisson_ratio) * dot(g, n)}}};
  for (int d = 0; d < 3; ++d)
  {
    const Vec<3> force = n[d] * g + g[d] * n;
    pole[1 + d] = {force[0], force[1], force[2], dot(y, force)};
  }
  return pole;
}
} // namespace StringBEM::internal
