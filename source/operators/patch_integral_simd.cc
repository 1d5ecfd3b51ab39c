#include "operators/patch_integral.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "operators/patch_integral_simd.cc"
#include <hwy/foreach_target.h>

#include "geometry/modes-inl.h"
#include "kernels/somigliana-inl.h"
#include "kernels/string-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
template <int dim>
struct PackJet
{
  /** Without the constant term, which would cost digits. */
  std::array<Pack, dim> position;
  std::array<Pack, dim> along_u, along_v;
};

template <int dim>
HWY_INLINE PackJet<dim> evaluate(const PolynomialMap<dim> &map, const Pack u, const Pack v)
{
  PackJet<dim> jet;
  for (int d = 0; d < dim; ++d)
    jet.position[d] = jet.along_u[d] = jet.along_v[d] = 0.;
  for (int j = n_rows(map.shape(), map.degree()) - 1; j >= 0; --j)
  {
    std::array<Pack, dim> row, slope;
    row.fill(0.);
    slope.fill(0.);
    const Vec<dim> *terms = &map(0, j);
    for (int i = row_length(map.shape(), map.degree(), j) - 1; i > 0; --i)
      for (int d = 0; d < dim; ++d)
      {
        row[d] = u * row[d] + terms[i][d];
        slope[d] = u * slope[d] + row[d];
      }
    for (int d = 0; d < dim; ++d)
    {
      jet.along_v[d] = v * jet.along_v[d] + jet.position[d];
      jet.along_u[d] = v * jet.along_u[d] + slope[d];
      jet.position[d] = v * jet.position[d] + (u * row[d] + (j > 0 ? terms[0][d] : 0.));
    }
  }
  return jet;
}

template <int dim>
void place(const PolynomialMap<dim> &map, const Ref &origin, const PatchString<dim> &string,
           const Vec<dim> &target, Rule &rule, Samples<dim> &samples)
{
  using S = Samples<dim>;
  samples.resize(rule.size());
  while (rule.size() % Pack::width != 0)
    rule.add({{rule.u[0], rule.v[0]}}, 0);
  const Vec<dim> offset = target - map(0, 0);
  for (std::size_t k = 0; k < rule.size(); k += Pack::width)
  {
    const Pack du = Pack::load(&rule.u[k]), dv = Pack::load(&rule.v[k]);
    const Pack u = du + origin[0], v = dv + origin[1];
    const PackJet<dim> jet = evaluate(map, du, dv);
    std::array<Pack, dim> direction;
    if constexpr (dim == 2)
      direction = {jet.along_u[1], -jet.along_u[0]};
    else
      for (int d = 0; d < 3; ++d)
        direction[d] = jet.along_u[(d + 1) % 3] * jet.along_v[(d + 2) % 3] -
                       jet.along_u[(d + 2) % 3] * jet.along_v[(d + 1) % 3];
    const Pack area = sqrt(dot(direction, direction));
    Pack length = string.length, divisor = area;
    if (string.field)
    {
      std::array<Pack, dim> vector = evaluate(*string.field, u, v).position;
      for (int d = 0; d < dim; ++d)
        vector[d] += (*string.field)(0, 0)[d];
      length = sqrt(dot(vector, vector));
      if constexpr (dim == 2)
      {
        direction = vector;
        divisor = length;
      }
    }
    const Pack inverse = 1. / divisor;
    for (int d = 0; d < dim; ++d)
    {
      (offset[d] - jet.position[d]).store(&samples(S::offset + d, k));
      (inverse * direction[d]).store(&samples(S::direction + d, k));
    }
    length.store(&samples(S::length, k));
    (area * Pack::load(&rule.weights[k])).store(&samples(S::weight, k));
    u.store(&samples(S::u, k));
    v.store(&samples(S::v, k));
  }
}

template <int dim, Kernel kind>
HWY_INLINE StringPair<dim, kind, Pack> pair_at(const Integrand<dim> &integrand,
                                               const Samples<dim> &samples, const std::size_t k)
{
  using S = Samples<dim>;
  std::array<Pack, dim> r, v;
  for (int d = 0; d < dim; ++d)
  {
    r[d] = Pack::load(&samples(S::offset + d, k));
    v[d] = Pack::load(&samples(S::direction + d, k));
  }
  return {r, v, Pack::load(&samples(S::length, k)), 1 - 2 * integrand.kernel.poisson_ratio};
}

template <int dim>
HWY_INLINE std::array<Pack, dim> broadcast(const Vec<dim> &vector)
{
  std::array<Pack, dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = vector[d];
  return result;
}

/** Registers of samples that are worked on at once, so that their values stay in the cache. */
constexpr int tile = 64 / Pack::width;
using Tile = std::array<Pack, tile>;

/** Sets rows[value * dim + component] to the weighted kernel at `n` registers of samples. */
template <int dim, Kernel kind, Quantity quantity>
HWY_NOINLINE void fill_kernel(const Integrand<dim> &integrand, const Samples<dim> &samples,
                              const std::size_t first, const int n, Tile *HWY_RESTRICT rows)
{
  const auto normal = broadcast(integrand.target_normal);
  for (int t = 0; t < n; ++t)
  {
    const std::size_t k = first + t * Pack::width;
    const auto pair = pair_at<dim, kind>(integrand, samples, k);
    const Pack weight = Pack::load(&samples(Samples<dim>::weight, k));
    HWY_UNROLL(3)
    for (int c = 0; c < dim; ++c)
    {
      std::array<Pack, dim> rho;
      for (int d = 0; d < dim; ++d)
        rho[d] = d == c ? weight : Pack(0.);
      const auto values = unscaled_values<quantity>(pair, rho, normal);
      for (std::size_t value = 0; value < values.size(); ++value)
        rows[value * dim + c][t] = values[value];
    }
  }
}

/** Adds the products of `dim` rows and three modes, over `n` registers, to sums[row][mode]. */
template <int dim>
HWY_INLINE void contract(const Tile *rows, const Tile *modes, const int n, Pack *sums,
                         const int stride)
{
  Pack block[dim][3];
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < 3; ++j)
      block[i][j] = sums[i * stride + j];
  for (int t = 0; t < n; ++t)
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < 3; ++j)
        block[i][j] += rows[i][t] * modes[j][t];
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < 3; ++j)
      sums[i * stride + j] = block[i][j];
}

/**
 * Sets matrix[row][mode] to the integrals of the modes times the `n_rows` weighted functions that
 * `fill(first, n, rows)` gives for `n` registers of samples, each times `factor(row)`.
 */
template <int dim, typename Fill, typename Factor>
HWY_INLINE void integrate_modes(const Element &element, Samples<dim> &samples, const int n_rows,
                                const Fill &fill, const Factor &factor, double *matrix)
{
  using S = Samples<dim>;
  samples.pad(Pack::width);
  const int n_modes = element.size(), stride = (n_modes + 2) / 3 * 3;
  Tile rows[2 * dim * dim], modes[max_modes + 2];
  Pack sums[2 * dim * dim * (max_modes + 2)];
  for (int k = 0; k < n_rows * stride; ++k)
    sums[k] = 0.;
  for (int m = n_modes; m < stride; ++m)
    modes[m].fill(0.);

  for (std::size_t first = 0; first < samples.size(); first += tile * Pack::width)
  {
    const int n = std::min<std::size_t>(tile, (samples.size() - first) / Pack::width);
    fill(first, n, rows);
    for (int t = 0; t < n; ++t)
      for_each_mode(element, Pack::load(&samples(S::u, first + t * Pack::width)),
                    Pack::load(&samples(S::v, first + t * Pack::width)),
                    [&](const int m, const Pack value) HWY_ATTR { modes[m][t] = value; });
    for (int m = 0; m < stride; m += 3)
      for (int row = 0; row < n_rows; row += dim)
        contract<dim>(rows + row, modes + m, n, sums + row * stride + m, stride);
  }
  for (int row = 0; row < n_rows; ++row)
    for (int m = 0; m < n_modes; ++m)
      matrix[row * n_modes + m] = factor(row) * sums[row * stride + m].sum();
}

template <int dim>
void of_modes(const Integrand<dim> &integrand, Samples<dim> &samples, double *matrix)
{
  const auto fill = [&](const std::size_t first, const int n, Tile *rows) HWY_ATTR
  {
    with_constants(integrand.kernel.kind, integrand.quantity,
                   [&](const auto kind, const auto quantity)
                   {
                     if constexpr (!has_stress(quantity()))
                       fill_kernel<dim, kind(), quantity()>(integrand, samples, first, n, rows);
                   });
  };
  integrate_modes(
      *integrand.element, samples, dim * n_values(dim, integrand.quantity), fill,
      [&](const int row) { return value_factor<dim>(integrand.quantity, row / dim); }, matrix);
}

/** The same as fill_kernel() with source and target exchanged, as [layer][row][component]. */
template <int dim>
HWY_NOINLINE void fill_row_kernel(const RowIntegrand<dim> &integrand, const Samples<dim> &samples,
                                  const std::size_t first, const int n, Tile *HWY_RESTRICT rows)
{
  using S = Samples<dim>;
  const auto direction = broadcast(integrand.direction);
  for (int t = 0; t < n; ++t)
  {
    const std::size_t k = first + t * Pack::width;
    std::array<Pack, dim> r, normal;
    for (int d = 0; d < dim; ++d)
    {
      r[d] = -Pack::load(&samples(S::offset + d, k));
      normal[d] = Pack::load(&samples(S::direction + d, k));
    }
    const StringPair<dim, Kernel::loaded, Pack> pair(r, direction, integrand.length,
                                                     1 - 2 * integrand.poisson_ratio);
    const Pack weight = Pack::load(&samples(S::weight, k));
    HWY_UNROLL(3)
    for (int row = 0; row < dim; ++row)
    {
      std::array<Pack, dim> rho;
      for (int d = 0; d < dim; ++d)
        rho[d] = d == row ? weight : Pack(0.);
      const auto values = unscaled_values<Quantity::displacement_and_traction>(pair, rho, normal);
      for (int d = 0; d < dim; ++d)
      {
        rows[dim * row + d][t] = values[d];
        rows[dim * (dim + row) + d][t] = values[dim + d];
      }
    }
  }
}

template <int dim>
void of_row(const RowIntegrand<dim> &integrand, Samples<dim> &samples, double *matrix)
{
  integrate_modes(
      *integrand.element, samples, 2 * dim * dim,
      [&](const std::size_t first, const int n, Tile *rows) HWY_ATTR
      { fill_row_kernel(integrand, samples, first, n, rows); },
      [](const int row)
      { return value_factor<dim>(Quantity::displacement_and_traction, row / dim); },
      matrix);
}

template <int dim>
void of_layers(const Integrand<dim> &integrand, Samples<dim> &samples, const double *single_layer,
               const double *double_layer, double *values)
{
  using S = Samples<dim>;
  samples.pad(Pack::width);
  const int n_modes = integrand.element->size();
  std::array<Pack, n_values(dim, Quantity::displacement_and_stress)> sums;
  sums.fill(0.);
  for (std::size_t k = 0; k < samples.size(); k += Pack::width)
  {
    std::array<Pack, dim> r, normal, f, g;
    for (int d = 0; d < dim; ++d)
    {
      r[d] = Pack::load(&samples(S::offset + d, k));
      normal[d] = Pack::load(&samples(S::direction + d, k));
      f[d] = g[d] = 0.;
    }
    for_each_mode(*integrand.element, Pack::load(&samples(S::u, k)), Pack::load(&samples(S::v, k)),
                  [&](const int m, const Pack mode) HWY_ATTR
                  {
                    for (int d = 0; d < dim; ++d)
                    {
                      f[d] += mode * single_layer[d * n_modes + m];
                      g[d] += mode * double_layer[d * n_modes + m];
                    }
                  });
    const auto terms = somigliana_values<dim>(integrand.kernel.poisson_ratio, r, normal, f, g);
    for (std::size_t value = 0; value < sums.size(); ++value)
      sums[value] += Pack::load(&samples(S::weight, k)) * terms[value];
  }
  for (std::size_t value = 0; value < sums.size(); ++value)
    values[value] += sums[value].sum();
}

template <int dim, Kernel kind, Quantity quantity>
HWY_NOINLINE void sum_density(const Integrand<dim> &integrand, const Samples<dim> &samples,
                              const double *coefficients, double *values)
{
  using S = Samples<dim>;
  const auto normal = broadcast(integrand.target_normal);
  const int n_modes = integrand.element->size();
  std::array<Pack, n_values(dim, quantity)> sums;
  sums.fill(0.);
  for (std::size_t k = 0; k < samples.size(); k += Pack::width)
  {
    std::array<Pack, dim> rho;
    rho.fill(0.);
    for_each_mode(*integrand.element, Pack::load(&samples(S::u, k)), Pack::load(&samples(S::v, k)),
                  [&](const int m, const Pack mode) HWY_ATTR
                  {
                    for (int d = 0; d < dim; ++d)
                      rho[d] += mode * coefficients[d * n_modes + m];
                  });
    const auto terms =
        unscaled_values<quantity>(pair_at<dim, kind>(integrand, samples, k), rho, normal);
    for (std::size_t value = 0; value < sums.size(); ++value)
      sums[value] += Pack::load(&samples(S::weight, k)) * terms[value];
  }
  for (std::size_t value = 0; value < sums.size(); ++value)
    values[value] += value_factor<dim>(quantity, value) * sums[value].sum();
}

template <int dim>
void of_density(const Integrand<dim> &integrand, Samples<dim> &samples, const double *coefficients,
                double *values)
{
  samples.pad(Pack::width);
  if (integrand.kernel.kind == Kernel::loaded)
    sum_density<dim, Kernel::loaded, Quantity::displacement_and_stress>(integrand, samples,
                                                                        coefficients, values);
  else
    sum_density<dim, Kernel::balanced, Quantity::displacement_and_stress>(integrand, samples,
                                                                          coefficients, values);
}

std::pair<PatchIntegrals<2>, PatchIntegrals<3>> patch_integrals()
{
  return {{place<2>, of_modes<2>, of_density<2>, of_row<2>, of_layers<2>},
          {place<3>, of_modes<3>, of_density<3>, of_row<3>, of_layers<3>}};
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace StringBEM::internal
{
HWY_EXPORT(patch_integrals);

template <int dim>
const PatchIntegrals<dim> &PatchIntegrals<dim>::get()
{
  static const PatchIntegrals integrals =
      std::get<dim - 2>(HWY_DYNAMIC_DISPATCH(patch_integrals)());
  return integrals;
}

template struct PatchIntegrals<2>;
template struct PatchIntegrals<3>;
} // namespace StringBEM::internal
#endif
