// Expansions in 2D, with vectors as complex numbers. About any origin, the field is
//
//   2 pi u = kappa phi - z conj(phi') + conj(chi)         kappa = 3 - 4 nu
//
// for Kolosov and Muskhelishvili's analytic phi and chi.
// A term holds the real and imaginary parts of phi, then those of chi.
//
//   multipole:  a(0) log z - sum of a(k) (R/z)^k / k        local:  sum of a(k) (z/R)^k
//
// The multipole of chi stands for a further constant, minus the conjugate of a(0) of phi. The
// imaginary parts of the two logarithms cancel in u, so they are dropped.

#if defined(STRINGBEM_EXPANSIONS_2D_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRINGBEM_EXPANSIONS_2D_INL_H
#undef STRINGBEM_EXPANSIONS_2D_INL_H
#else
#define STRINGBEM_EXPANSIONS_2D_INL_H
#endif

#include "summation/translation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
class Expansions2D : public Expansions<2, double>
{
  using C = Complex<Pack>;
  using R = Row<double>;

public:
  explicit Expansions2D(const ExpansionSettings &settings)
      : settings(settings), c(1 - 2 * settings.kernel.poisson_ratio),
        table(planar_table(settings.degree))
  {
  }

  /**
   * A force rho at y has phi = -rho log(z - y) / 2 and chi = -kappa conj(rho) log(z - y) / 2
   * - conj(y) rho / (2 (z - y)). Its string adds c conj(rho) Log((z - y) / (z - tip)) to chi.
   */
  void form_multipole(const Ball<2> &ball, const SourceBlock<2> &sources,
                      double *multipole) const override
  {
    const FlushDenormals flush;
    Powers<R> sums;
    std::fill_n(sums.begin(), settings.degree + 1, R::zero());
    const double scale = 1 / ball.radius;
    for (std::size_t first = 0; first < sources.size; first += Pack::width)
    {
      double lanes[6][Pack::width] = {};
      for (std::size_t j = first; j < std::min(first + Pack::width, sources.size); ++j)
        for (int d = 0; d < 2; ++d)
        {
          const Source<2> &source = sources.sources[j];
          const double base = source.position[d] - ball.centre[d];
          lanes[d][j - first] = scale * base;
          lanes[2 + d][j - first] = scale * (base + source.length * source.direction[d]);
          lanes[4 + d][j - first] = sources.strengths[2 * j + d];
        }
      const C base{Pack::load(lanes[0]), Pack::load(lanes[1])};
      const C tip{Pack::load(lanes[2]), Pack::load(lanes[3])};
      const C rho{Pack::load(lanes[4]), Pack::load(lanes[5])};
      // With its share of the string, the logarithm of a force in chi has c - kappa / 2 = -1/2.
      add_pole(base, rho * -0.5, rho.conj() * -0.5, sums);
      if (settings.kernel.kind == Kernel::balanced)
        add_pole(tip, rho * 0.5, rho.conj() * 0.5, sums);
      else
      {
        C chi = rho.conj() * -c;
        for (int k = 0; k <= settings.degree; ++k, chi = chi * tip)
        {
          sums[k][2] += chi.re;
          sums[k][3] += chi.im;
        }
      }
    }
    store(sums, multipole);
  }

  /**
   * The double layer is the derivative of a force with respect to its place, and a centre of
   * dilatation. With A = g n it has phi = A / (z - y) and chi = -conj(y) A / (z - y)^2
   * + 2 (g.n) / (z - y).
   */
  void form_multipole(const Ball<2> &ball, const LayerBlock<2> &sources,
                      double *multipole) const override
  {
    const FlushDenormals flush;
    Powers<R> sums;
    std::fill_n(sums.begin(), settings.degree + 1, R::zero());
    const double scale = 1 / ball.radius;
    for (std::size_t first = 0; first < sources.size; first += Pack::width)
    {
      double lanes[8][Pack::width] = {};
      for (std::size_t j = first; j < std::min(first + Pack::width, sources.size); ++j)
        for (int d = 0; d < 2; ++d)
        {
          lanes[d][j - first] = scale * (sources.sources[j].position[d] - ball.centre[d]);
          lanes[2 + d][j - first] = sources.sources[j].normal[d];
          lanes[4 + d][j - first] = sources.strengths[4 * j + d];
          lanes[6 + d][j - first] = scale * sources.strengths[4 * j + 2 + d];
        }
      const auto vector = [&](const int k) HWY_ATTR
      {
        return C{Pack::load(lanes[2 * k]), Pack::load(lanes[2 * k + 1])};
      };
      const C y = vector(0), n = vector(1), f = vector(2), g = vector(3);
      add_pole(y, f * -0.5, f.conj() * -(c + 0.5), sums);
      C phi = g * n, chi{2. * (g.re * n.re + g.im * n.im), 0.}, pole{0., 0.};
      for (int k = 1; k <= settings.degree; ++k)
      {
        sums[k] = sums[k] + row(phi, chi - pole * (k - 1)) * Pack(-k);
        pole = phi * y.conj();
        phi = phi * y;
        chi = chi * y;
      }
    }
    store(sums, multipole);
  }

  void translate(const Shift shift,
                 const std::vector<Translation<2, double>> &translations) const override
  {
    const FlushDenormals flush;
    HWY_ALIGN double in[(max_degree + 1) * R::size], out[(max_degree + 1) * R::size];
    double spare[expansion_size(2, max_degree)] = {};
    for (std::size_t first = 0; first < translations.size(); first += Pack::width)
      translate({shift, translations, first, spare}, {in, R::size}, {out, R::size});
  }

  void evaluate_local(const Ball<2> &ball, const double *local,
                      const TargetBlock<2> &targets) const override
  {
    const int n = n_values(2, settings.quantity);
    const double scale = 1 / ball.radius;
    for (std::size_t first = 0; first < targets.size; first += Pack::width)
    {
      const std::size_t filled = std::min<std::size_t>(Pack::width, targets.size - first);
      double lanes[5][Pack::width] = {};
      for (std::size_t lane = 0; lane < filled; ++lane)
        for (int d = 0; d < 2; ++d)
          lanes[d][lane] = scale * (targets.targets[first + lane].position[d] - ball.centre[d]);
      const C z{Pack::load(lanes[0]), Pack::load(lanes[1])};
      const Potentials at = potentials(local, z);
      const Pack mean = at.phi_1.re * (2 * scale / pi);
      const C shear = (z.conj() * at.half_phi_2 * 2. - at.chi_1) * (scale / pi);
      const Pack values[] = {at.u.re, at.u.im, mean - shear.re, mean + shear.re, shear.im};
      for (int k = 0; k < 5; ++k)
        values[k].store(lanes[k]);
      for (std::size_t i = 0; i < filled; ++i)
        add_values<2>(settings.quantity,
                      {{{lanes[0][i], lanes[1][i]}}, {{lanes[2][i], lanes[3][i], lanes[4][i]}}},
                      targets.targets[first + i], targets.values + n * (first + i));
    }
  }

  /**
   * A loaded string takes u(base) + c (phi(tip) - phi(base)) / pi, and a balanced one also -u(tip).
   */
  void evaluate_local(const Ball<2> &ball, const double *local,
                      const StringBlock<2> &strings) const override
  {
    const double scale = 1 / ball.radius;
    for (std::size_t first = 0; first < strings.size; first += Pack::width)
    {
      const std::size_t filled = std::min<std::size_t>(Pack::width, strings.size - first);
      double lanes[4][Pack::width] = {};
      for (std::size_t lane = 0; lane < filled; ++lane)
        for (int d = 0; d < 2; ++d)
        {
          const auto &[base, v, h] = strings.targets[first + lane];
          lanes[d][lane] = scale * (base[d] - ball.centre[d]);
          lanes[2 + d][lane] = lanes[d][lane] + scale * h * v[d];
        }
      const Potentials base = potentials(local, {Pack::load(lanes[0]), Pack::load(lanes[1])});
      const Potentials tip = potentials(local, {Pack::load(lanes[2]), Pack::load(lanes[3])});
      C work = base.u + (tip.phi - base.phi) * (c / pi);
      if (settings.kernel.kind == Kernel::balanced)
        work = work - tip.u;
      work.re.store(lanes[0]);
      work.im.store(lanes[1]);
      for (std::size_t lane = 0; lane < filled; ++lane)
        for (int d = 0; d < 2; ++d)
          strings.values[2 * (first + lane) + d] += lanes[d][lane];
    }
  }

private:
  /** The displacement, phi, and derivatives by the scaled coordinate. */
  struct Potentials
  {
    C u, phi, phi_1, half_phi_2, chi_1;
  };

  /** Horner's rule. */
  HWY_INLINE Potentials potentials(const double *local, const C &z) const
  {
    C phi{0., 0.}, phi_1 = phi, half_phi_2 = phi, chi = phi, chi_1 = phi;
    for (int k = settings.degree; k >= 0; --k)
    {
      half_phi_2 = half_phi_2 * z + phi_1;
      phi_1 = phi_1 * z + phi;
      chi_1 = chi_1 * z + chi;
      phi = phi * z + C{local[4 * k], local[4 * k + 1]};
      chi = chi * z + C{local[4 * k + 2], local[4 * k + 3]};
    }
    return {(phi * (1 + 2 * c) - z * phi_1.conj() + chi.conj()) * (0.5 / pi), phi, phi_1,
            half_phi_2, chi_1};
  }

  void store(const Powers<R> &sums, double *multipole) const
  {
    for (int k = 0; k <= settings.degree; ++k)
      for (int part = 0; part < 4; ++part)
        multipole[4 * k + part] = sums[k][part].sum();
  }

  static HWY_INLINE R row(const C &phi, const C &chi) { return {{phi.re, phi.im, chi.re, chi.im}}; }
  static HWY_INLINE C phi_of(const R &row) { return {row[0], row[1]}; }
  static HWY_INLINE C chi_of(const R &row) { return {row[2], row[3]}; }

  /** Logarithms at y with the given factors, and the pole that goes with the one in phi. */
  HWY_INLINE void add_pole(const C &y, C phi, C chi, Powers<R> &sums) const
  {
    C pole{0., 0.};
    for (int k = 0; k <= settings.degree; ++k)
    {
      sums[k] = sums[k] + row(phi, chi - pole * k);
      pole = phi * y.conj();
      phi = phi * y;
      chi = chi * y;
    }
  }

  HWY_INLINE void translate(const Batch<2, double> &batch, const Strided<double> in,
                            const Strided<double> out) const
  {
    const int degree = batch.degree;
    const C offset{batch.offset[0], batch.offset[1]};
    Powers<C> turns;
    fill_powers(turns, degree, {1., 0.}, phase(offset.re, offset.im, batch.distance));

    // The new origin takes conj(offset) phi' from chi.
    const C origin = offset.conj() * (1. / batch.from_radius);
    const bool local_in = batch.shift == Shift::local_to_local;
    C previous{0., 0.};
    for (int step = 0; step <= degree; ++step)
    {
      const int k = local_in ? degree - step : step;
      const R term = batch.read(k);
      const C chi = chi_of(term) + origin * previous * (local_in ? -1 - k : k);
      previous = phi_of(term);
      const C factor = (local_in ? turns[k] : turns[k].conj()) * batch.scale_in[k];
      row(previous * factor, chi * factor).store(in[k]);
    }

    batch.move_along_axis(table, in, out);
    if (batch.shift == Shift::multipole_to_local)
    {
      const R total = R::load(in[0]);
      const R constant = row({0., 0.}, phi_of(total).conj() * -1.);
      (R::load(out[0]) + total * log(batch.distance) + constant).store(out[0]);
    }

    const bool local_out = batch.shift != Shift::multipole_to_multipole;
    for (int k = 0; k <= degree; ++k)
    {
      const R term = R::load(out[k]);
      const C factor = (local_out ? turns[k].conj() : turns[k]) * batch.scale_out[k];
      batch.add(k, row(phi_of(term) * factor, chi_of(term) * factor));
    }
  }

  ExpansionSettings settings;
  double c;
  AxialTable<double> table;
};
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
