// The string kernels in 3D, at unit shear modulus.
//
// The source is at y, its string has length h along the unit vector v, and the target is at x.
//
//   r = x - y = q + z v      t = r - h v = q + zt v      a = |r|      b = |t|      c = 1 - 2 nu
//   D = a b + r.t, which vanishes only on the string
//   m = h (1/a + 1/b) / D = integral of ds / |r - s v|^3 from 0 to h
//   g = h^2 / (b D)       = integral of s ds / |r - s v|^3
//
// A subscript q means d / d(q^2/2). The density is rho = rho_t + rho_v v, and s = q.rho. Both
// fields are axisymmetric maps of the density. With x(.)y = x y^T + y x^T and Q = I - v v^T:
//
//   4 pi u     = u_q q + u_v v + u_t rho_t
//   2 pi sigma = qq q q^T + qv q(.)v + vv v v^T + across Q + tq rho_t(.)q + tv rho_t(.)v
//
// where u_q, u_v, qq, qv, vv and across are linear in s and rho_v. doc/theory.md derives them.

#if defined(STRINGBEM_STRING_3D_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_STRING_3D_INL_H
#undef STRINGBEM_STRING_3D_INL_H
#else
#define STRINGBEM_STRING_3D_INL_H
#endif

#include "base/pack-inl.h"
#include "kernels/quantity.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
/** Within this share of its length from a string, D cancels too many digits for float. */
constexpr float share_of_string = 0.25F;

/** All that a source and a target have in common, for any density. Unused parts cost nothing. */
template <Kernel kind, typename T>
class StringPair3D
{
public:
  using V = std::array<T, 3>;
  static constexpr double displacement_factor = 1 / (4 * pi);
  static constexpr double stress_factor = 1 / (2 * pi);

  /** The part with the roots and the division, which a loop may do ahead of the rest. */
  struct Distances
  {
    HWY_INLINE const Distances &set(const V &r, const V &v, const T h)
    {
      z = dot(r, v);
      for (int d = 0; d < 3; ++d)
        q[d] = r[d] - z * v[d];
      q2 = dot(q, q);
      const T zt = z - h;
      a = sqrt(q2 + z * z);
      b = sqrt(q2 + zt * zt);
      const T ab = a * b;
      D = ab + (q2 + z * zt);
      inverse = 1. / (ab * D);
      return *this;
    }

    /** Whether the squared distance from the string is below `limit` in any lane. */
    HWY_INLINE bool any_within(const T h, const T limit) const
    {
      const T beyond = z - T(hn::Min(hn::Max(z.lanes, T(0.).lanes), h.lanes));
      return !hn::AllFalse(typename T::Tag(), hn::Lt((q2 + beyond * beyond).lanes, limit.lanes));
    }

    V q;
    T q2, z, a, b, D, inverse;
  };

  HWY_INLINE StringPair3D(const V &r, const V &direction, const T h, const T c)
      : StringPair3D(Distances().set(r, direction, h), direction, h, c)
  {
  }

  HWY_INLINE StringPair3D(const Distances &distances, const V &direction, const T h, const T c)
      : v(direction), q{distances.q[0], distances.q[1], distances.q[2]}, h(h), c(c), z(distances.z),
        zt(z - h)
  {
    const T a = distances.a, b = distances.b;
    const T iab = distances.inverse * distances.D;
    const T iD = distances.inverse * (a * b);
    ia = iab * b;
    ib = iab * a;
    ia2 = ia * ia;
    ib2 = ib * ib;
    ia3 = ia2 * ia;
    ib3 = ib2 * ib;
    const T e = (ia + ib) * iD;
    const T sum = a + b;
    const T w = ib2 + sum * e;
    const T p = iD * (sum * e * (ia + ib) + (ia3 + ib3));
    m = h * e;
    minus_m_q = h * p;
    g = h * h * ib * iD;
    minus_g_q = g * w;
    g_qq = g * (w * w + 2. * ib2 * ib2 - e * (ia + ib) + sum * p);
  }

  /** The displacement, without displacement_factor. */
  HWY_INLINE V displacement(const V &rho) const
  {
    const auto [u_q, u_v, u_t] = displacement_coefficients(dot(q, rho), dot(v, rho));
    return {u_q * q[0] + u_v * v[0] + u_t * rho[0], u_q * q[1] + u_v * v[1] + u_t * rho[1],
            u_q * q[2] + u_v * v[2] + u_t * rho[2]};
  }

  /** The vector w with w . rho = f . displacement(rho) for every rho. */
  HWY_INLINE V transposed_displacement(const V &f) const
  {
    const V of_s = displacement_coefficients(1., 0.), of_rho_v = displacement_coefficients(0., 1.);
    const T f_q = dot(f, q), f_v = dot(f, v), w_f = of_s[2];
    const T w_q = of_s[0] * f_q + of_s[1] * f_v, w_v = of_rho_v[0] * f_q + of_rho_v[1] * f_v;
    return {w_q * q[0] + w_v * v[0] + w_f * f[0], w_q * q[1] + w_v * v[1] + w_f * f[1],
            w_q * q[2] + w_v * v[2] + w_f * f[2]};
  }

  /** The vector w with w . rho = u . traction(rho, n) for every rho. */
  HWY_INLINE V transposed_traction(const V &u, const V &n) const
  {
    const Coefficients of_s = coefficients(1., 0.), of_rho_v = coefficients(0., 1.);
    const T n_q = dot(n, q), n_v = dot(n, v), u_q = dot(u, q), u_v = dot(u, v), u_n = dot(u, n);
    const T qq = n_q * u_q, qv = n_v * u_q + n_q * u_v, vv = n_v * u_v;
    const T w_q = of_s.qq * qq + of_s.qv * qv + of_s.vv * vv + of_s.across * u_n;
    const T w_v = of_rho_v.qq * qq + of_rho_v.qv * qv + of_rho_v.vv * vv + of_rho_v.across * u_n;
    const T w_n = of_s.tq * u_q + of_s.tv * u_v, w_u = of_s.tq * n_q + of_s.tv * n_v;
    return {w_q * q[0] + w_v * v[0] + w_n * n[0] + w_u * u[0],
            w_q * q[1] + w_v * v[1] + w_n * n[1] + w_u * u[1],
            w_q * q[2] + w_v * v[2] + w_n * n[2] + w_u * u[2]};
  }

  /** The stress times `n`, without stress_factor. */
  HWY_INLINE V traction(const V &rho, const V &n) const
  {
    const Coefficients k = coefficients(dot(q, rho), dot(v, rho));
    const T n_q = dot(n, q), n_v = dot(n, v), n_rho = dot(n, rho);
    const T t_q = k.qq * n_q + k.qv * n_v + k.tq * n_rho;
    const T t_v = k.qv * n_q + k.vv * n_v + k.tv * n_rho;
    const T t_rho = k.tq * n_q + k.tv * n_v;
    return {t_q * q[0] + t_v * v[0] + t_rho * rho[0] + k.across * n[0],
            t_q * q[1] + t_v * v[1] + t_rho * rho[1] + k.across * n[1],
            t_q * q[2] + t_v * v[2] + t_rho * rho[2] + k.across * n[2]};
  }

  /** The stress, without stress_factor. */
  HWY_INLINE std::array<T, 6> stress(const V &rho) const
  {
    const Coefficients k = coefficients(dot(q, rho), dot(v, rho));
    std::array<T, 6> sigma;
    for (int component = 0; component < 6; ++component)
    {
      const auto [i, j] = stress_index(3, component);
      sigma[component] = q[i] * (k.qq * q[j] + k.qv * v[j] + k.tq * rho[j]) +
                         v[i] * (k.qv * q[j] + k.vv * v[j] + k.tv * rho[j]) +
                         rho[i] * (k.tq * q[j] + k.tv * v[j]);
      if (i == j)
        sigma[component] += k.across;
    }
    return sigma;
  }

private:
  /** As above, but of I in place of Q and of rho in place of rho_t. */
  struct Coefficients
  {
    T qq, qv, vv, across, tq, tv;
  };

  /** The factors of q, v and rho in the displacement. */
  HWY_INLINE V displacement_coefficients(const T s, const T rho_v) const
  {
    const T kappa = 1. + 2. * c;
    const T radial = (s + z * rho_v) * ia3;
    T u_q = radial + c * (rho_v * m - s * minus_g_q);
    T u_v = z * radial + kappa * ia * rho_v - c * (rho_v * (ia - ib) + s * (m + h * ib3));
    T u_t = kappa * ia + c * (g - 2. * (ia - ib));
    if constexpr (kind == Kernel::balanced)
    {
      // The opposing Kelvin force at the tip, its derivative along v, and a harmonic dipole.
      const T t_rho = s + zt * rho_v;
      const T along_t = ib3 * (t_rho + h * (rho_v - 3. * t_rho * zt * ib2));
      const T along_rho = kappa * (ib - h * zt * ib3);
      const T dipole = c * h * ib3;
      u_q = u_q - along_t - dipole * rho_v;
      u_v =
          u_v - along_t * zt - along_rho * rho_v - h * t_rho * ib3 + dipole * (2. * s - zt * rho_v);
      u_t = u_t - along_rho - 2. * dipole * zt;
    }
    return {u_q, u_v - u_t * rho_v, u_t};
  }

  HWY_INLINE Coefficients coefficients(const T s, const T rho_v) const
  {
    const T r_rho = (s + z * rho_v) * ia3;
    const T stokes = -3. * ia2 * r_rho;
    const T tip = 3. * h * ib2 * ib3;
    T qq = s * g_qq - rho_v * minus_m_q;
    T across = rho_v * m - s * minus_g_q + r_rho;
    Coefficients k;
    if constexpr (kind == Kernel::loaded)
    {
      const T qv = s * tip - rho_v * ib3;
      k.tq = -c * (minus_g_q + ib3);
      k.tv = -c * z * ib3;
      k.qq = stokes + c * qq;
      k.qv = stokes * z + c * qv;
      k.vv = stokes * z * z + c * (zt * qv + s * ib3);
    }
    else
    {
      const T t_rho = s + zt * rho_v;
      qq += tip * rho_v;
      across += t_rho * (tip * zt - ib3) - 2. * h * ib3 * rho_v;
      // The tip's Stokeslet and its derivative along v: tt t t^T + tip t_rho t(.)v.
      const T tt = 3. * ib2 * ib3 * t_rho + tip * (rho_v - 5. * t_rho * zt * ib2);
      k.tq = -c * minus_g_q;
      k.tv = 0.;
      k.qq = stokes + tt + c * qq;
      k.qv = stokes * z + tt * zt + tip * t_rho;
      k.vv = stokes * z * z + zt * (tt * zt + 2. * tip * t_rho);
    }
    k.across = c * across;
    k.qv = k.qv - k.tq * rho_v;
    k.vv = k.vv - k.across - 2. * k.tv * rho_v;
    return k;
  }

  V v, q;
  T h, c, z, zt, ia, ib, ia2, ib2, ia3, ib3, m, minus_m_q, g, minus_g_q, g_qq;
};
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
