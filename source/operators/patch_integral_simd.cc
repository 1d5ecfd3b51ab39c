#include "operators/patch_integral.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "operators/patch_integral_simd.cc"
#include <hwy/foreach_target.h>

#include "geometry/modes-inl.h"
#include "kernels/somigliana-inl.h"
#include "kernels/string-inl.h"
#include "summation/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
template <int dim, typename P>
struct PackJet
{
  /** Without the constant term, which would cost digits. */
  std::array<P, dim> position;
  std::array<P, dim> along_u, along_v;
};

/** `term(i, j)` points to the coefficient of u^i v^j of a map like `map`. */
template <int dim, typename P, typename Term>
HWY_INLINE PackJet<dim, P> evaluate(const PolynomialMap<dim> &map, const Term &term, const P u,
                                    const P v)
{
  PackJet<dim, P> jet;
  for (int d = 0; d < dim; ++d)
    jet.position[d] = jet.along_u[d] = jet.along_v[d] = 0.;
  for (int j = n_rows(map.shape(), map.degree()) - 1; j >= 0; --j)
  {
    std::array<P, dim> row, slope;
    row.fill(0.);
    slope.fill(0.);
    for (int i = row_length(map.shape(), map.degree(), j) - 1; i > 0; --i)
      for (int d = 0; d < dim; ++d)
      {
        row[d] = u * row[d] + term(i, j)[d];
        slope[d] = u * slope[d] + row[d];
      }
    for (int d = 0; d < dim; ++d)
    {
      jet.along_v[d] = v * jet.along_v[d] + jet.position[d];
      jet.along_u[d] = v * jet.along_u[d] + slope[d];
      jet.position[d] = v * jet.position[d] + (u * row[d] + (j > 0 ? term(0, j)[d] : 0));
    }
  }
  return jet;
}

/** Sets `samples` from the points of a rule from `begin` up to `end`. */
template <int dim, typename Real>
HWY_NOINLINE void place_range(const PatchView<dim> &view, const Rule &rule, const std::size_t begin,
                              const std::size_t end, SampleSet<dim, Real> &samples)
{
  using S = SampleSet<dim, Real>;
  using P = PackOf<Real>;
  samples.resize(end - begin);
  if (begin == end)
    return;
  const PolynomialMap<dim> &map = view.map;
  const double scale = 1 / samples.unit;
  const int stride = map.degree() + 1;
  thread_local std::vector<std::array<Real, dim>> scaled;
  scaled.resize(map.all_terms().size());
  for (std::size_t k = 0; k < scaled.size(); ++k)
    for (int d = 0; d < dim; ++d)
      scaled[k][d] = scale * map.all_terms()[k][d];
  const auto term = [stride, terms = scaled.data()](const int i, const int j)
  {
    return terms[i + stride * j].data();
  };

  const Vec<dim> offset = scale * (view.target - map(0, 0));
  for (std::size_t k = 0; k < samples.size(); k += P::width)
  {
    // Spare lanes repeat the last point.
    const auto load = [&](const std::vector<double> &from) HWY_ATTR
    {
      Real lanes[P::width];
      if (begin + k + P::width <= end)
        std::copy_n(&from[begin + k], P::width, lanes);
      else
        for (std::size_t lane = 0; lane < P::width; ++lane)
          lanes[lane] = from[std::min(begin + k + lane, end - 1)];
      return P::load(lanes);
    };
    const P du = load(rule.u), dv = load(rule.v);
    const P u = du + view.origin[0], v = dv + view.origin[1];
    const PackJet<dim, P> jet = evaluate(map, term, du, dv);
    std::array<P, dim> direction;
    if constexpr (dim == 2)
      direction = {jet.along_u[1], -jet.along_u[0]};
    else
      for (int d = 0; d < 3; ++d)
        direction[d] = jet.along_u[(d + 1) % 3] * jet.along_v[(d + 2) % 3] -
                       jet.along_u[(d + 2) % 3] * jet.along_v[(d + 1) % 3];
    const P area = sqrt(dot(direction, direction));
    P length = scale * view.string.length, divisor = area;
    if constexpr (std::is_same_v<Real, double>)
      if (const auto &field = view.string.field)
      {
        std::array<P, dim> vector =
            evaluate(
                *field, [&](const int i, const int j) { return (*field)(i, j).data(); }, u, v)
                .position;
        for (int d = 0; d < dim; ++d)
          vector[d] += (*field)(0, 0)[d];
        length = sqrt(dot(vector, vector));
        if constexpr (dim == 2)
        {
          direction = vector;
          divisor = length;
        }
      }
    const P inverse = 1. / divisor;
    for (int d = 0; d < dim; ++d)
    {
      (offset[d] - jet.position[d]).store(&samples(S::offset + d, k));
      (inverse * direction[d]).store(&samples(S::direction + d, k));
    }
    length.store(&samples(S::length, k));
    (area * load(rule.weights)).store(&samples(S::weight, k));
    u.store(&samples(S::u, k));
    v.store(&samples(S::v, k));
  }
}

template <int dim>
void place(const PatchView<dim> &view, const Rule &rule, const std::size_t n_rounded,
           Samples<dim> &samples)
{
  if constexpr (dim == 3)
    place_range(view, rule, 0, n_rounded, samples.rounded);
  place_range(view, rule, n_rounded, rule.size(), samples.exact);
}

/** Calls `f(set)` for those of both precisions that are not empty, padded to whole registers. */
template <int dim, typename F>
HWY_INLINE void for_each_set(Samples<dim> &samples, const F &f)
{
  samples.exact.pad(Pack::width);
  if (samples.exact.size() > 0)
    f(samples.exact);
  if constexpr (dim == 3)
    if (samples.rounded.size() > 0)
    {
      const FlushDenormals flush;
      samples.rounded.pad(PackOf<float>::width);
      f(samples.rounded);
    }
}

/** What turns the sum of a value over some samples into its integral. */
template <int dim, typename Real>
double factor_of(const Quantity quantity, const int value, const SampleSet<dim, Real> &samples)
{
  return value_factor<dim>(quantity, value) *
         (has_displacement(quantity) && value < dim ? samples.unit : 1);
}

template <Kernel kind, int dim, typename Real>
HWY_INLINE StringPair<dim, kind, PackOf<Real>>
pair_at(const Integrand<dim> &integrand, const SampleSet<dim, Real> &samples, const std::size_t k)
{
  using S = SampleSet<dim, Real>;
  using P = PackOf<Real>;
  std::array<P, dim> r, v;
  for (int d = 0; d < dim; ++d)
  {
    r[d] = P::load(&samples(S::offset + d, k));
    v[d] = P::load(&samples(S::direction + d, k));
  }
  return {r, v, P::load(&samples(S::length, k)), P(1 - 2 * integrand.kernel.poisson_ratio)};
}

template <typename Real, int dim>
HWY_INLINE std::array<PackOf<Real>, dim> broadcast(const Vec<dim> &vector)
{
  std::array<PackOf<Real>, dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = vector[d];
  return result;
}

/** Registers of samples that are worked on at once, so that their values stay in the cache. */
constexpr int tile = 64 / Pack::width;

template <typename Real>
using Tile = std::array<PackOf<Real>, tile>;

/** Sets rows[value * dim + component] to the weighted kernel at `n` registers of samples. */
template <Kernel kind, Quantity quantity, int dim, typename Real>
HWY_NOINLINE void fill_kernel(const Integrand<dim> &integrand, const SampleSet<dim, Real> &samples,
                              const std::size_t first, const int n, Tile<Real> *HWY_RESTRICT rows)
{
  using P = PackOf<Real>;
  const auto normal = broadcast<Real>(integrand.target_normal);
  for (int t = 0; t < n; ++t)
  {
    const std::size_t k = first + t * P::width;
    const auto pair = pair_at<kind>(integrand, samples, k);
    const P weight = P::load(&samples(SampleSet<dim, Real>::weight, k));
    HWY_UNROLL(3)
    for (int c = 0; c < dim; ++c)
    {
      std::array<P, dim> rho;
      for (int d = 0; d < dim; ++d)
        rho[d] = d == c ? weight : P(0.);
      const auto values = unscaled_values<quantity>(pair, rho, normal);
      for (std::size_t value = 0; value < values.size(); ++value)
        rows[value * dim + c][t] = values[value];
    }
  }
}

/** The same with source and target exchanged, as [layer][row][component]. */
template <int dim, typename Real>
HWY_NOINLINE void fill_kernel(const RowIntegrand<dim> &integrand,
                              const SampleSet<dim, Real> &samples, const std::size_t first,
                              const int n, Tile<Real> *HWY_RESTRICT rows)
{
  using S = SampleSet<dim, Real>;
  using P = PackOf<Real>;
  const auto direction = broadcast<Real>(integrand.direction);
  const P length = integrand.length / samples.unit, c = 1 - 2 * integrand.poisson_ratio;
  for (int t = 0; t < n; ++t)
  {
    const std::size_t k = first + t * P::width;
    std::array<P, dim> r, normal;
    for (int d = 0; d < dim; ++d)
    {
      r[d] = -P::load(&samples(S::offset + d, k));
      normal[d] = P::load(&samples(S::direction + d, k));
    }
    const StringPair<dim, Kernel::loaded, P> pair(r, direction, length, c);
    const P weight = P::load(&samples(S::weight, k));
    HWY_UNROLL(3)
    for (int row = 0; row < dim; ++row)
    {
      std::array<P, dim> rho;
      for (int d = 0; d < dim; ++d)
        rho[d] = d == row ? weight : P(0.);
      const auto values = unscaled_values<Quantity::displacement_and_traction>(pair, rho, normal);
      for (int d = 0; d < dim; ++d)
      {
        rows[dim * row + d][t] = values[d];
        rows[dim * (dim + row) + d][t] = values[dim + d];
      }
    }
  }
}

template <int dim, typename Real>
HWY_INLINE void fill_kernel(const Integrand<dim> &integrand, const SampleSet<dim, Real> &samples,
                            const std::size_t first, const int n, Tile<Real> *rows)
{
  with_constants(integrand.kernel.kind, integrand.quantity,
                 [&](const auto kind, const auto quantity)
                 {
                   if constexpr (!has_stress(quantity()) &&
                                 (kind() == Kernel::loaded || std::is_same_v<Real, double>))
                     fill_kernel<kind(), quantity()>(integrand, samples, first, n, rows);
                 });
}

/** Adds the products of `dim` rows and three modes, over `n` registers, to sums[row][mode]. */
template <int dim, typename Real>
HWY_INLINE void contract(const Tile<Real> *rows, const Tile<Real> *modes, const int n,
                         PackOf<Real> *sums, const int stride, const Write write)
{
  PackOf<Real> block[dim][3];
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < 3; ++j)
      block[i][j] = write == Write::add ? sums[i * stride + j] : PackOf<Real>(0.);
  for (int t = 0; t < n; ++t)
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < 3; ++j)
        block[i][j] += rows[i][t] * modes[j][t];
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < 3; ++j)
      sums[i * stride + j] = block[i][j];
}

/** Adds to matrix[row][mode] the integrals of the modes times the rows of fill_kernel(). */
template <int dim, typename Real, typename AnyIntegrand>
HWY_NOINLINE void integrate_modes(const AnyIntegrand &integrand, const Quantity quantity,
                                  const SampleSet<dim, Real> &samples, double *matrix)
{
  using S = SampleSet<dim, Real>;
  using P = PackOf<Real>;
  const Element &element = *integrand.element;
  const int n_rows = dim * n_values(dim, quantity), n_modes = element.size();
  const int stride = (n_modes + 2) / 3 * 3;
  const Recurrences<Real> recurrences(element);
  Tile<Real> rows[2 * dim * dim], modes[max_modes + 2];
  P sums[2 * dim * dim * (max_modes + 2)];
  for (int m = n_modes; m < stride; ++m)
    modes[m].fill(0.);

  for (std::size_t first = 0; first < samples.size(); first += tile * P::width)
  {
    const int n = std::min<std::size_t>(tile, (samples.size() - first) / P::width);
    fill_kernel(integrand, samples, first, n, rows);
    for (int t = 0; t < n; ++t)
      for_each_mode(element, recurrences.modes, P::load(&samples(S::u, first + t * P::width)),
                    P::load(&samples(S::v, first + t * P::width)),
                    [&](const int m, const P value) HWY_ATTR { modes[m][t] = value; });
    for (int m = 0; m < stride; m += 3)
      for (int row = 0; row < n_rows; row += dim)
        contract<dim>(rows + row, modes + m, n, sums + row * stride + m, stride,
                      first == 0 ? Write::set : Write::add);
  }
  for (int row = 0; row < n_rows; ++row)
  {
    const double factor = factor_of(quantity, row / dim, samples);
    for (int m = 0; m < n_modes; ++m)
      matrix[row * n_modes + m] += factor * sums[row * stride + m].sum();
  }
}

template <int dim, typename AnyIntegrand>
HWY_INLINE void set_integrals(const AnyIntegrand &integrand, const Quantity quantity,
                              Samples<dim> &samples, double *matrix)
{
  std::fill_n(matrix, dim * n_values(dim, quantity) * integrand.element->size(), 0.);
  for_each_set(samples,
               [&](const auto &set) { integrate_modes(integrand, quantity, set, matrix); });
}

template <int dim>
void of_modes(const Integrand<dim> &integrand, Samples<dim> &samples, double *matrix)
{
  set_integrals(integrand, integrand.quantity, samples, matrix);
}

template <int dim>
void of_row(const RowIntegrand<dim> &integrand, Samples<dim> &samples, double *matrix)
{
  set_integrals(integrand, Quantity::displacement_and_traction, samples, matrix);
}

template <int dim>
void of_layers(const Integrand<dim> &integrand, Samples<dim> &all, const double *single_layer,
               const double *double_layer, double *values)
{
  using S = SampleSet<dim, double>;
  S &samples = all.exact;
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

template <Kernel kind, int dim, typename Real>
HWY_NOINLINE void sum_density(const Integrand<dim> &integrand, const SampleSet<dim, Real> &samples,
                              const double *exact_coefficients, double *values)
{
  using S = SampleSet<dim, Real>;
  using P = PackOf<Real>;
  constexpr Quantity quantity = Quantity::displacement_and_stress;
  const int n_modes = integrand.element->size();
  // Loads may be far beyond the range of float.
  double largest = 0;
  for (int k = 0; k < dim * n_modes && std::is_same_v<Real, float>; ++k)
    largest = std::max(largest, std::abs(exact_coefficients[k]));
  const double unit = std::isnormal(largest) ? largest : 1, scale = 1 / unit;
  Real coefficients[dim * max_modes];
  for (int k = 0; k < dim * n_modes; ++k)
    coefficients[k] = scale * exact_coefficients[k];

  const Recurrences<Real> recurrences(*integrand.element);
  std::array<P, n_values(dim, quantity)> sums;
  sums.fill(0.);
  for (std::size_t k = 0; k < samples.size(); k += P::width)
  {
    std::array<P, dim> rho;
    rho.fill(0.);
    for_each_mode(*integrand.element, recurrences.modes, P::load(&samples(S::u, k)),
                  P::load(&samples(S::v, k)),
                  [&](const int m, const P mode) HWY_ATTR
                  {
                    for (int d = 0; d < dim; ++d)
                      rho[d] += mode * coefficients[d * n_modes + m];
                  });
    for (int d = 0; d < dim; ++d)
      rho[d] = rho[d] * P::load(&samples(S::weight, k));
    const auto terms = unscaled_values<quantity>(pair_at<kind>(integrand, samples, k), rho, rho);
    for (std::size_t value = 0; value < sums.size(); ++value)
      sums[value] += terms[value];
  }
  for (std::size_t value = 0; value < sums.size(); ++value)
    values[value] += unit * factor_of(quantity, value, samples) * sums[value].sum();
}

template <int dim>
void of_density(const Integrand<dim> &integrand, Samples<dim> &samples, const double *coefficients,
                double *values)
{
  if (integrand.kernel.kind == Kernel::loaded)
    return for_each_set(samples, [&](const auto &set)
                        { sum_density<Kernel::loaded>(integrand, set, coefficients, values); });
  samples.exact.pad(Pack::width);
  sum_density<Kernel::balanced>(integrand, samples.exact, coefficients, values);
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
