// The kernels of Somigliana's identity at unit shear modulus, in plane strain or in 3D.
//
// They are the transposes of the loaded kernel without its string: a point at y with normal n
// carries a force 4 (1 - nu) f, and a jump of displacement 4 (1 - nu) g. With r = x - y, d = dim,
// c = 1 - 2 nu and beta = 1 / ((d - 1) pi), the displacement at x is
//
//   beta / 2 [ (3 - 4 nu) f (1 / |r| or -log |r|) + r (r.f) / |r|^d ]
//   + beta / |r|^d [ c ((g.r) n + (n.r) g - (g.n) r) + d (g.r) (n.r) r / |r|^2 ]

#if defined(STRINGBEM_SOMIGLIANA_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_SOMIGLIANA_INL_H
#undef STRINGBEM_SOMIGLIANA_INL_H
#else
#define STRINGBEM_SOMIGLIANA_INL_H
#endif

#include "base/pack-inl.h"
#include "kernels/quantity.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
/** The values of Quantity::displacement_and_stress. */
template <int dim, typename T>
HWY_INLINE std::array<T, n_values(dim, Quantity::displacement_and_stress)>
somigliana_values(const double nu, const std::array<T, dim> &r, const std::array<T, dim> &n,
                  const std::array<T, dim> &f, const std::array<T, dim> &g)
{
  constexpr double beta = 1 / ((dim - 1) * pi), d = dim;
  const double c = 1 - 2 * nu;
  const T r2 = dot(r, r), inverse = 1. / r2;
  const T potential = dim == 2 ? -0.5 * log(r2) : sqrt(inverse);
  const T scale = beta * (dim == 2 ? inverse : inverse * potential);
  const T r_f = dot(r, f), r_g = dot(r, g), r_n = dot(r, n), g_n = dot(g, n);
  const T radial = d * r_g * r_n * inverse;

  std::array<T, n_values(dim, Quantity::displacement_and_stress)> values;
  std::array<T, dim> mixed;
  for (int i = 0; i < dim; ++i)
  {
    const T dipole = r_g * n[i] + r_n * g[i];
    values[i] = beta / 2 * (1 + 2 * c) * potential * f[i] +
                scale * (c * dipole + (0.5 * r_f - c * g_n + radial) * r[i]);
    mixed[i] = 2 * nu * d * inverse * dipole - c * f[i];
  }
  const T isotropic = c * r_f + (4 * nu - 2 * c) * g_n + 2 * c * radial;
  const T along_r = inverse * (2 * c * d * g_n - d * r_f - (4 + 2 * d) * radial);
  for (int k = 0; k < n_stress_components(dim); ++k)
  {
    const auto [i, j] = stress_index(dim, k);
    const T sum =
        2 * c * (n[i] * g[j] + g[i] * n[j]) + r[i] * (mixed[j] + along_r * r[j]) + mixed[i] * r[j];
    values[dim + k] = scale * (i == j ? sum + isotropic : sum);
  }
  return values;
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
