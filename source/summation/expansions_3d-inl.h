// Expansions in 3D. About any origin, the field is that of Papkovich and Neuber's four
// harmonic potentials:
//
//   4 pi u = 4 (1 - nu) psi - grad(x . psi) + grad(psi_0)
//
// A term holds the three components of psi, then psi_0.
//
//   multipole:  sum of a(l, m) R^l S(l, m)(x) / |x|^(2l + 1)     local:  sum of a(l, m) S(l,
//   m)(x/R)

#if defined(STRINGBEM_EXPANSIONS_3D_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_EXPANSIONS_3D_INL_H
#undef STRINGBEM_EXPANSIONS_3D_INL_H
#else
#define STRINGBEM_EXPANSIONS_3D_INL_H
#endif

#include "summation/poles.h"
#include "summation/translation_3d-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
template <typename Real>
class Expansions3D : public Expansions<3, Real>
{
  using P = PackOf<Real>;
  using R = Row<Real>;
  using Points = std::array<std::array<Real, R::size>, 3>;

public:
  explicit Expansions3D(const ExpansionSettings &settings)
      : settings(settings), n_terms(expansion_size(3, settings.degree) / 4),
        tables(settings.degree), rules(string_rules(settings.tolerance, settings.gap))
  {
  }

  void form_multipole(const Ball<3> &ball, const SourceBlock<3> &sources,
                      Real *multipole) const override
  {
    const auto each_pole = [&](const auto &add) HWY_ATTR
    {
      for (std::size_t j = 0; j < sources.size; ++j)
      {
        Source<3> source = sources.sources[j];
        source.position -= ball.centre;
        const double *rho = sources.strengths + 3 * j;
        for_each_pole(settings.kernel, source, {{rho[0], rho[1], rho[2]}},
                      rule_for(source.length / ball.radius), add);
      }
    };
    sum_poles(ball.radius, each_pole, multipole);
  }

  void form_multipole(const Ball<3> &ball, const LayerBlock<3> &sources,
                      Real *multipole) const override
  {
    const auto each_pole = [&](const auto &add) HWY_ATTR
    {
      for (std::size_t j = 0; j < sources.size; ++j)
      {
        const LayerPoint<3> point{sources.sources[j].position - ball.centre,
                                  sources.sources[j].normal};
        const double *s = sources.strengths + 6 * j;
        add(point.position, layer_pole(settings.kernel.poisson_ratio, point, {{s[0], s[1], s[2]}},
                                       {{s[3], s[4], s[5]}}));
      }
    };
    sum_poles(ball.radius, each_pole, multipole);
  }

  void translate(const Shift shift,
                 const std::vector<Translation<3, Real>> &translations) const override
  {
    const FlushDenormals flush;
    const Translator3D<Real> translator(tables, settings.degree);
    std::vector<Real> spare(4 * n_terms);
    for (std::size_t first = 0; first < translations.size(); first += P::width)
      translator.translate({shift, translations, first, spare.data()});
  }

  void evaluate_local(const Ball<3> &ball, const Real *local,
                      const TargetBlock<3> &targets) const override
  {
    const FlushDenormals flush;
    const Series series =
        differentiate(ball, local, settings.quantity == Quantity::displacement ? 4 : 9);
    const int n = n_values(3, settings.quantity);
    const auto position = [&](const std::size_t i)
    {
      return targets.targets[i].position - ball.centre;
    };
    sample(series, has_displacement(settings.quantity) ? 0 : 1, series.count, targets.size,
           position,
           [&](const std::size_t i, const Sums &sums, const std::size_t lane) HWY_ATTR
           {
             add_values(settings.quantity, field(sums, lane, position(i)), targets.targets[i],
                        targets.values + n * i);
           });
  }

  /**
   * With w the curl of psi and d its divergence, a loaded string takes the displacement at its base
   * and c / (4 pi) times the integral of d v - 2 v x w - s grad_t(d) along it. A balanced one also
   * takes, at its tip, h du/dv - u, and minus h times that integrand without its last term.
   */
  void evaluate_local(const Ball<3> &ball, const Real *local,
                      const StringBlock<3> &strings) const override
  {
    const FlushDenormals flush;
    const bool is_balanced = settings.kernel.kind == Kernel::balanced;
    const double line_factor = (1 - 2 * settings.kernel.poisson_ratio) / (4 * pi);
    const Series series = differentiate(ball, local, is_balanced ? 9 : 4);
    const auto add = [&](const std::size_t i, const Vec<3> &term)
    {
      for (int d = 0; d < 3; ++d)
        strings.values[3 * i + d] += term[d];
    };
    const auto along = [&](const std::size_t i, const double fraction)
    {
      const auto &[base, v, h] = strings.targets[i];
      return base - ball.centre + (fraction * h) * v;
    };
    sample(
        series, 0, 4, strings.size, [&](const std::size_t i) { return along(i, 0); },
        [&](const std::size_t i, const Sums &sums, const std::size_t lane) HWY_ATTR
        { add(i, field(sums, lane, along(i, 0)).displacement); });
    if (is_balanced)
      sample(
          series, 0, 9, strings.size, [&](const std::size_t i) { return along(i, 1); },
          [&](const std::size_t i, const Sums &sums, const std::size_t lane) HWY_ATTR
          { add(i, tip_work(sums, lane, along(i, 1), strings.targets[i])); });
    if (line_factor == 0)
      return;

    struct Station
    {
      std::size_t string;
      double fraction, weight;
    };
    std::vector<Station> stations;
    for (std::size_t i = 0; i < strings.size; ++i)
    {
      const StringRule &rule = rule_for(strings.targets[i].length / ball.radius);
      for (std::size_t k = 0; k < rule.points.size(); ++k)
        stations.push_back({i, rule.points[k], rule.weights[k]});
    }
    sample(
        curl_and_divergence(series), 0, 2, stations.size(),
        [&](const std::size_t k) { return along(stations[k].string, stations[k].fraction); },
        [&](const std::size_t k, const Sums &sums, const std::size_t lane) HWY_ATTR
        {
          const auto &[i, fraction, weight] = stations[k];
          const auto &[base, v, h] = strings.targets[i];
          const Vec<3> curl{{sums[0][0][lane], sums[0][1][lane], sums[0][2][lane]}};
          const Vec<3> slope{{sums[1][0][lane], sums[1][1][lane], sums[1][2][lane]}};
          add(i, (line_factor * weight * h) * (sums[0][3][lane] * v - 2. * cross(v, curl) -
                                               (fraction * h) * (slope - dot(slope, v) * v)));
        });
  }

private:
  /** The values of up to nine series of four functions, at a Row of points. */
  using Sums = Real[9][4][R::size];

  /** Local expansions of groups of four functions: for each term, one group after the other. */
  struct Series
  {
    hwy::AlignedFreeUniquePtr<Real[]> memory;
    Strided<Real> terms;
    int count;
    double radius;

    /** By group: how many derivatives it has taken, each of which lowers the degree. */
    std::array<int, 9> orders;
  };

  const StringRule &rule_for(const double length_in_radii) const
  {
    const StringRule *rule = rules.data();
    while (rule != &rules.back() && rule->longest < length_in_radii)
      ++rule;
    return *rule;
  }

  /** Sets `multipole` from the poles that `each_pole(add)` passes to `add(position, pole)`. */
  template <typename F>
  HWY_INLINE void sum_poles(const double radius, const F &each_pole, Real *multipole) const
  {
    const FlushDenormals flush;
    // The moments of dipoles are summed as if they were charges, and differentiated at the end.
    const auto memory = scratch<Real>((R::size + 16) * n_terms);
    Real *harmonics = memory.get(), *moments = harmonics + R::size * n_terms;
    std::fill_n(moments, 16 * n_terms, 0);
    Points points{};
    HWY_ALIGN Real weights[R::size][16];
    int count = 0;
    const auto sum = [&]() HWY_ATTR
    {
      fill_harmonics(points, harmonics);
      multiply<16 / P::width, Write::add>({harmonics, n_terms, count, R::size, 1},
                                          Strided<Real>{weights[0], 16}, {moments, 16});
      count = 0;
    };
    const double scale = 1 / radius;
    each_pole(
        [&](const Vec<3> &position, const PotentialPole &pole) HWY_ATTR
        {
          for (int d = 0; d < 3; ++d)
            points[d][count] = scale * position[d];
          for (int k = 0; k < 4; ++k)
            for (int potential = 0; potential < 4; ++potential)
              weights[count][4 * k + potential] = pole[k][potential];
          if (++count == R::size)
            sum();
        });
    if (count > 0)
      sum();

    for (int i = 0; i < n_terms; ++i)
      std::copy_n(moments + 16 * i, 4, multipole + 4 * i);
    for (int axis = 0; axis < 3; ++axis)
      for (const auto &entry : tables.derivatives[axis])
        add_term(entry.factor * Real(scale), moments + 16 * entry.low + 4 * (axis + 1),
                 multipole + 4 * entry.high);
  }

  Series zero_series(const int count, const double radius, const std::array<int, 9> &orders) const
  {
    auto memory = scratch<Real>(4 * count * n_terms);
    const Strided<Real> terms{memory.get(), 4 * count};
    std::fill_n(terms.first, 4 * count * n_terms, 0);
    return {std::move(memory), terms, count, radius, orders};
  }

  /** The first `count` of: the potentials, their derivatives by x, y, z, xx, zz, xy, yz, xz. */
  Series differentiate(const Ball<3> &ball, const Real *local, const int count) const
  {
    Series series = zero_series(count, ball.radius, {0, 1, 1, 1, 2, 2, 2, 2, 2});
    for (int i = 0; i < n_terms; ++i)
      std::copy_n(local + 4 * i, 4, series.terms[i]);
    constexpr int parents[] = {0, 0, 0, 0, 1, 3, 1, 2, 1}, axes[] = {0, 0, 1, 2, 0, 2, 1, 2, 2};
    const Real scale = 1 / ball.radius;
    for (int k = 1; k < count; ++k)
      for (const auto &entry : tables.derivatives[axes[k]])
        add_term(entry.factor * scale, series.terms[entry.high] + 4 * parents[k],
                 series.terms[entry.low] + 4 * k);
    return series;
  }

  /** Two groups: the curl of psi with its divergence, and the gradient of that divergence. */
  Series curl_and_divergence(const Series &potentials) const
  {
    Series series = zero_series(2, potentials.radius, {1, 2});
    for (int i = 0; i < n_terms; ++i)
    {
      const auto derivative = [&](const int axis, const int component)
      {
        return potentials.terms[i][4 * (1 + axis % 3) + component % 3];
      };
      for (int d = 0; d < 3; ++d)
      {
        series.terms[i][d] = derivative(d + 1, d + 2) - derivative(d + 2, d + 1);
        series.terms[i][3] += derivative(d, d);
      }
    }
    const Real scale = 1 / series.radius;
    for (int axis = 0; axis < 3; ++axis)
      for (const auto &entry : tables.derivatives[axis])
        series.terms[entry.low][4 + axis] += entry.factor * scale * series.terms[entry.high][3];
    return series;
  }

  /**
   * Evaluates the groups from `begin` up to `end` at `position(i)` for i below `n`, and calls
   * `use(i, sums, lane)` for each.
   */
  template <typename Position, typename Use>
  HWY_INLINE void sample(const Series &series, const int begin, const int end, const std::size_t n,
                         const Position &position, const Use &use) const
  {
    const auto harmonics = scratch<Real>(R::size * n_terms);
    const double scale = 1 / series.radius;
    HWY_ALIGN Sums sums = {};
    for (std::size_t first = 0; first < n; first += R::size)
    {
      const std::size_t filled = std::min<std::size_t>(R::size, n - first);
      Points points{};
      for (std::size_t i = 0; i < filled; ++i)
      {
        const Vec<3> x = position(first + i);
        for (int d = 0; d < 3; ++d)
          points[d][i] = scale * x[d];
      }
      fill_harmonics(points, harmonics.get());
      sum_series(series, begin, end, harmonics.get(), sums);
      for (std::size_t i = 0; i < filled; ++i)
        use(first + i, sums, i);
    }
  }

  HWY_NOINLINE void sum_series(const Series &series, const int begin, const int end,
                               Real *harmonics, Sums &sums) const
  {
    for (int k = begin; k < end; ++k)
    {
      const int size = expansion_size(3, settings.degree - series.orders[k]) / 4;
      for (int half = 0; half < R::size; half += R::size / 2)
        multiply<2, Write::set, 4>({series.terms[0] + 4 * k, 4, size, 1, series.terms.stride},
                                   Strided<Real>{harmonics + half, R::size},
                                   {sums[k][0] + half, R::size});
    }
  }

  /** What the tip of a balanced string, which is at x, takes. */
  Vec<3> tip_work(const Sums &sums, const std::size_t i, const Vec<3> &x,
                  const Source<3> &string) const
  {
    const double nu = settings.kernel.poisson_ratio;
    const auto &[base, v, h] = string;
    Vec<3> curl;
    double divergence = 0;
    for (int d = 0; d < 3; ++d)
    {
      curl[d] =
          double(sums[1 + (d + 1) % 3][(d + 2) % 3][i]) - sums[1 + (d + 2) % 3][(d + 1) % 3][i];
      divergence += sums[1 + d][d][i];
    }
    // The derivative of u along v is that of its strain and of its rotation.
    const PointField<3> at_tip = field(sums, i, x);
    const Vec<3> slope = 0.5 * at_tip.traction(v) - (nu * divergence / (2 * pi)) * v +
                         ((1 - nu) / (2 * pi)) * cross(curl, v);
    return h * slope - at_tip.displacement -
           (h * (1 - 2 * nu) / (4 * pi)) * (divergence * v - 2. * cross(v, curl));
  }

  static HWY_INLINE void add_term(const Real factor, const Real *from, Real *to)
  {
    const hn::CappedTag<Real, 4> d;
    for (std::size_t k = 0; k < 4; k += hn::MaxLanes(d))
      hn::StoreU(hn::MulAdd(hn::Set(d, factor), hn::LoadU(d, from + k), hn::LoadU(d, to + k)), d,
                 to + k);
  }

  /** Sets a Row for each term to its values at the points. */
  HWY_NOINLINE void fill_harmonics(const Points &points, Real *harmonics) const
  {
    for (int lane = 0; lane < R::size; lane += P::width)
    {
      const Strided<Real> out{harmonics + lane, R::size};
      const Complex<P> w{P::load(&points[0][lane]), P::load(&points[1][lane])};
      const P z = P::load(&points[2][lane]), r2 = w.re * w.re + w.im * w.im + z * z;
      Complex<P> diagonal{1., 0.};
      for (int m = 0; m <= settings.degree; ++m)
      {
        if (m > 0)
          diagonal = diagonal * w * tables.recurrence[term(m, m)].a;
        Complex<P> now = diagonal, before{0., 0.};
        for (int l = m;; ++l)
        {
          now.im.store(out[term(l, -m)]);
          now.re.store(out[term(l, m)]);
          if (l == settings.degree)
            break;
          const auto [a, b] = tables.recurrence[term(l + 1, m)];
          const Complex<P> next = now * (z * a) - before * (r2 * b);
          before = now;
          now = next;
        }
      }
    }
  }

  /** The field at point i, which is at x, from the potentials and their derivatives. */
  HWY_INLINE PointField<3> field(const Sums &sums, const std::size_t i, const Vec<3> &x) const
  {
    const double nu = settings.kernel.poisson_ratio;
    double scalar[9];
    for (int k = 1; k < 9; ++k)
      scalar[k] =
          sums[k][3][i] - x[0] * sums[k][0][i] - x[1] * sums[k][1][i] - x[2] * sums[k][2][i];
    const double hessian[] = {scalar[4], -scalar[4] - scalar[5], scalar[5], scalar[6], scalar[7],
                              scalar[8]};
    const double divergence = double(sums[1][0][i]) + sums[2][1][i] + sums[3][2][i];
    PointField<3> result;
    for (int d = 0; d < 3; ++d)
      result.displacement[d] = ((3 - 4 * nu) * sums[0][d][i] + scalar[1 + d]) * (0.25 / pi);
    for (int k = 0; k < 6; ++k)
    {
      const auto [a, b] = stress_index(3, k);
      const double strain = double(sums[1 + a][b][i]) + sums[1 + b][a][i];
      result.stress[k] =
          ((1 - 2 * nu) * strain + hessian[k] + (a == b ? 2 * nu * divergence : 0)) * (0.5 / pi);
    }
    return result;
  }

  ExpansionSettings settings;
  int n_terms;
  HarmonicTables<Real> tables;
  std::vector<StringRule> rules;
};
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
