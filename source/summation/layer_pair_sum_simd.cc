#include "summation/layer_pair_sum.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/layer_pair_sum_simd.cc"
#include <hwy/foreach_target.h>

#include "kernels/somigliana-inl.h"
#include "kernels/string-inl.h"
#include "summation/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
/** One string per lane, in units of the radius of a frame and about its centre. */
template <int dim, typename Real>
struct StringLanes
{
  using P = PackOf<Real>;

  /** Spare lanes repeat the last string. */
  HWY_INLINE StringLanes(const Source<dim> *strings, const std::size_t available,
                         const Ball<dim> &frame)
      : size(std::min<std::size_t>(P::width, available)), scale(1 / frame.radius)
  {
    Real lanes[2 * dim + 1][P::width];
    for (std::size_t lane = 0; lane < P::width; ++lane)
    {
      const Source<dim> &string = strings[std::min(lane, size - 1)];
      for (int d = 0; d < dim; ++d)
      {
        lanes[d][lane] = (string.position[d] - frame.centre[d]) * scale;
        lanes[dim + d][lane] = string.direction[d];
      }
      lanes[2 * dim][lane] = string.length * scale;
    }
    for (int d = 0; d < dim; ++d)
    {
      base[d] = P::load(lanes[d]);
      direction[d] = P::load(lanes[dim + d]);
    }
    length = P::load(lanes[2 * dim]);
  }

  template <typename Vector>
  HWY_INLINE std::array<P, dim> offset_to(const Vector &position) const
  {
    std::array<P, dim> r;
    for (int d = 0; d < dim; ++d)
      r[d] = P(position[d]) - base[d];
    return r;
  }

  std::size_t size;
  double scale;
  std::array<P, dim> base, direction;
  P length;
};

template <int dim, typename Real>
HWY_INLINE std::array<PackOf<Real>, dim> in_all_lanes(const Real *vector)
{
  std::array<PackOf<Real>, dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = vector[d];
  return result;
}

constexpr std::size_t layer_chunk = 32;

/**
 * Adds the work of up to `layer_chunk` points, given in the frame of the strings, but for those
 * where `skip(j, distances)` is true. The roots and divisions come first, in a loop of
 * their own, so that the processor can overlap them.
 */
template <Kernel kind, int dim, typename Real, typename From, typename Skip>
HWY_INLINE void sum_layer_chunk(const double poisson_ratio, const From *points,
                                const Real *strengths, const std::size_t size,
                                const StringLanes<dim, Real> &strings, double *values,
                                const Skip &skip)
{
  using P = PackOf<Real>;
  using Pair = StringPair<dim, kind, P>;
  typename Pair::Distances distances[layer_chunk];
  P squares[layer_chunk];
  std::size_t kept[layer_chunk], n_kept = 0;
  for (std::size_t j = 0; j < size; ++j)
  {
    const auto r = strings.offset_to(points[j].position);
    distances[n_kept].set(r, strings.direction, strings.length);
    if (HWY_UNLIKELY(skip(j, distances[n_kept])))
      continue;
    if constexpr (std::is_same_v<Real, double>)
      squares[n_kept] = dot(r, r);
    kept[n_kept++] = j;
  }

  const P c = 1 - 2 * poisson_ratio;
  const P single_share = Pair::displacement_factor / Pair::stress_factor / strings.scale;
  std::array<P, dim> sums;
  sums.fill(0.);
  for (std::size_t i = 0; i < n_kept; ++i)
  {
    const Pair pair(distances[i], strings.direction, strings.length, c);
    const Real *strength = strengths + 2 * dim * kept[i];
    auto work = pair.transposed_traction(in_all_lanes<dim>(strength + dim),
                                         in_all_lanes<dim>(points[kept[i]].normal.data()));
    // Within an iteration, the single layer vanishes wherever the traction is given.
    if (strength[0] != 0 || strength[1] != 0 || strength[dim - 1] != 0)
    {
      const auto single = pair.transposed_displacement(in_all_lanes<dim>(strength));
      for (int d = 0; d < dim; ++d)
        work[d] += single_share * single[d];
    }
    for (int d = 0; d < dim; ++d)
      if constexpr (std::is_same_v<Real, double>)
        sums[d] += if_less(0., squares[i], work[d], 0.);
      else
        sums[d] += work[d];
  }
  for (int d = 0; d < dim; ++d)
  {
    Real lanes[P::width];
    sums[d].store(lanes);
    for (std::size_t lane = 0; lane < strings.size; ++lane)
      values[dim * lane + d] += Pair::stress_factor * strings.scale * strings.scale * lanes[lane];
  }
}

template <int dim, Kernel kind>
HWY_NOINLINE void sum_layers(const double poisson_ratio, const std::vector<LayerBlock<dim>> &from,
                             const StringBlock<dim> &to)
{
  for (std::size_t first = 0; first < to.size; first += Pack::width)
  {
    const StringLanes<dim, double> strings(to.targets + first, to.size - first, {{}, 1});
    for (const LayerBlock<dim> &block : from)
      for (std::size_t j = 0; j < block.size; j += layer_chunk)
        sum_layer_chunk<kind>(poisson_ratio, block.sources + j, block.strengths + 2 * dim * j,
                              std::min(layer_chunk, block.size - j), strings,
                              to.values + dim * first,
                              [](std::size_t, const auto &) { return false; });
  }
}

HWY_NOINLINE void sum_mixed_layers(const double poisson_ratio,
                                   const std::vector<LayerBlock<3>> &from, const StringBlock<3> &to,
                                   const RoundedFrame &frame)
{
  using P = PackOf<float>;
  struct Rounded
  {
    std::array<float, 3> position, normal;
    const LayerPoint<3> *point;
    const double *strength;
  };
  const FlushDenormals flush;
  thread_local std::vector<Rounded> rounded;
  thread_local std::vector<float> strengths;
  rounded.clear();
  strengths.clear();
  const double scale = 1 / frame.radius;
  for (const LayerBlock<3> &block : from)
  {
    strengths.insert(strengths.end(), block.strengths, block.strengths + 6 * block.size);
    for (std::size_t j = 0; j < block.size; ++j)
    {
      Rounded entry{{}, {}, block.sources + j, block.strengths + 6 * j};
      for (int d = 0; d < 3; ++d)
      {
        entry.position[d] = (entry.point->position[d] - frame.centre[d]) * scale;
        entry.normal[d] = entry.point->normal[d];
      }
      rounded.push_back(entry);
    }
  }

  std::vector<const Rounded *> close(rounded.size());
  std::vector<LayerPoint<3>> close_points;
  std::vector<double> close_strengths;
  for (std::size_t first = 0; first < to.size; first += P::width)
  {
    const StringLanes<3, float> strings(to.targets + first, to.size - first, frame);
    const P reach = hn::Max(P(frame.reach).lanes, (share_of_string * strings.length).lanes);
    const P limit = reach * reach;
    std::size_t n_close = 0;
    for (std::size_t start = 0; start < rounded.size(); start += layer_chunk)
    {
      const Rounded *entries = &rounded[start];
      sum_layer_chunk<Kernel::loaded>(poisson_ratio, entries, &strengths[6 * start],
                                      std::min(layer_chunk, rounded.size() - start), strings,
                                      to.values + 3 * first,
                                      [&](const std::size_t j, const auto &distances) HWY_ATTR
                                      {
                                        if (!distances.any_within(strings.length, limit))
                                          return false;
                                        close[n_close++] = entries + j;
                                        return true;
                                      });
    }
    close_points.resize(n_close);
    close_strengths.resize(6 * n_close);
    for (std::size_t j = 0; j < n_close; ++j)
    {
      close_points[j] = *close[j]->point;
      std::copy_n(close[j]->strength, 6, &close_strengths[6 * j]);
    }
    sum_layers<3, Kernel::loaded>(poisson_ratio,
                                  {{close_points.data(), close_strengths.data(), n_close}},
                                  {to.targets + first, to.values + 3 * first, strings.size});
  }
}

template <int dim>
void layers_at_strings(const KernelParameters &kernel, const std::vector<LayerBlock<dim>> &from,
                       const StringBlock<dim> &to)
{
  (kernel.kind == Kernel::balanced
       ? sum_layers<dim, Kernel::balanced>
       : sum_layers<dim, Kernel::loaded>)(kernel.poisson_ratio, from, to);
}

template <int dim>
void layers_at_points(const double poisson_ratio, const std::vector<LayerBlock<dim>> &from,
                      const TargetBlock<dim> &to)
{
  constexpr int n = n_values(dim, Quantity::displacement_and_stress);
  for (std::size_t first = 0; first < to.size; first += Pack::width)
  {
    const std::size_t filled = std::min<std::size_t>(Pack::width, to.size - first);
    double lanes[n][Pack::width];
    std::array<Pack, dim> x;
    for (int d = 0; d < dim; ++d)
    {
      for (std::size_t lane = 0; lane < Pack::width; ++lane)
        lanes[d][lane] = to.targets[first + std::min(lane, filled - 1)].position[d];
      x[d] = Pack::load(lanes[d]);
    }
    std::array<Pack, n> sums;
    sums.fill(0.);
    for (const LayerBlock<dim> &block : from)
      for (std::size_t j = 0; j < block.size; ++j)
      {
        std::array<Pack, dim> r;
        for (int d = 0; d < dim; ++d)
          r[d] = x[d] - block.sources[j].position[d];
        const double *strength = block.strengths + 2 * dim * j;
        const auto values = somigliana_values<dim>(
            poisson_ratio, r, in_all_lanes<dim>(block.sources[j].normal.data()),
            in_all_lanes<dim>(strength), in_all_lanes<dim>(strength + dim));
        for (int k = 0; k < n; ++k)
          sums[k] += if_less(0., dot(r, r), values[k], 0.);
      }
    for (int k = 0; k < n; ++k)
    {
      sums[k].store(lanes[k]);
      for (std::size_t lane = 0; lane < filled; ++lane)
        to.values[n * (first + lane) + k] += lanes[k][lane];
    }
  }
}

template <int dim, Quantity layer>
HWY_NOINLINE void fill_layer_matrix(const double poisson_ratio,
                                    const std::vector<LayerPoint<dim>> &points,
                                    const std::vector<Source<dim>> &strings, double *matrix)
{
  const std::size_t n_rows = dim * strings.size();
  for (std::size_t first = 0; first < strings.size(); first += Pack::width)
  {
    const StringLanes<dim, double> lanes(&strings[first], strings.size() - first, {{}, 1});
    for (std::size_t j = 0; j < points.size(); ++j)
    {
      const auto r = lanes.offset_to(points[j].position);
      const StringPair<dim, Kernel::loaded, Pack> pair(r, lanes.direction, lanes.length,
                                                       1 - 2 * poisson_ratio);
      double entries[dim][dim][Pack::width];
      HWY_UNROLL(3)
      for (int row = 0; row < dim; ++row)
      {
        std::array<Pack, dim> rho;
        for (int d = 0; d < dim; ++d)
          rho[d] = d == row ? value_factor<dim>(layer, 0) : 0.;
        const auto values =
            unscaled_values<layer>(pair, rho, in_all_lanes<dim>(points[j].normal.data()));
        for (int d = 0; d < dim; ++d)
          if_less(0., dot(r, r), values[d], 0.).store(entries[d][row]);
      }
      for (int d = 0; d < dim; ++d)
        for (std::size_t lane = 0; lane < lanes.size; ++lane)
          for (int row = 0; row < dim; ++row)
            matrix[n_rows * (dim * j + d) + dim * (first + lane) + row] = entries[d][row][lane];
    }
  }
}

/** The functions of one dimension for this instruction set. */
template <int dim>
LayerFunctions<dim> functions_of()
{
  return {layers_at_strings<dim>, layers_at_points<dim>,
          fill_layer_matrix<dim, Quantity::displacement>,
          fill_layer_matrix<dim, Quantity::traction>};
}

std::pair<LayerFunctions<2>, LayerFunctions<3>> layer_functions()
{
  return {functions_of<2>(), functions_of<3>()};
}

void mixed_layers_at_strings(const KernelParameters &kernel, const std::vector<LayerBlock<3>> &from,
                             const StringBlock<3> &to, const RoundedFrame &ball)
{
  if (kernel.kind == Kernel::balanced)
    return layers_at_strings<3>(kernel, from, to);
  sum_mixed_layers(kernel.poisson_ratio, from, to, ball);
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace StringBEM::internal
{
HWY_EXPORT(layer_functions);
HWY_EXPORT(mixed_layers_at_strings);

namespace
{
template <int dim>
const LayerFunctions<dim> &functions()
{
  static const LayerFunctions<dim> chosen =
      std::get<dim - 2>(HWY_DYNAMIC_DISPATCH(layer_functions)());
  return chosen;
}
} // namespace

template <int dim>
void add_layer_sums(const KernelParameters &kernel, const std::vector<LayerBlock<dim>> &layers,
                    const StringBlock<dim> &strings)
{
  functions<dim>().at_strings(kernel, layers, strings);
}

template <int dim>
void add_layer_sums(const KernelParameters &kernel, const std::vector<LayerBlock<dim>> &layers,
                    const TargetBlock<dim> &targets)
{
  functions<dim>().at_points(kernel.poisson_ratio, layers, targets);
}

template <int dim>
void set_layer_matrix(const double poisson_ratio, const Quantity layer,
                      const std::vector<LayerPoint<dim>> &points,
                      const std::vector<Source<dim>> &strings, double *matrix)
{
  (layer == Quantity::displacement
       ? functions<dim>().single_matrix
       : functions<dim>().double_matrix)(poisson_ratio, points, strings, matrix);
}

void add_mixed_layer_sums(const KernelParameters &kernel, const std::vector<LayerBlock<3>> &layers,
                          const StringBlock<3> &strings, const RoundedFrame &ball)
{
  HWY_DYNAMIC_DISPATCH(mixed_layers_at_strings)(kernel, layers, strings, ball);
}

template void add_layer_sums(const KernelParameters &, const std::vector<LayerBlock<2>> &,
                             const StringBlock<2> &);
template void add_layer_sums(const KernelParameters &, const std::vector<LayerBlock<2>> &,
                             const TargetBlock<2> &);
template void set_layer_matrix(double, Quantity, const std::vector<LayerPoint<2>> &,
                               const std::vector<Source<2>> &, double *);
template void add_layer_sums(const KernelParameters &, const std::vector<LayerBlock<3>> &,
                             const StringBlock<3> &);
template void add_layer_sums(const KernelParameters &, const std::vector<LayerBlock<3>> &,
                             const TargetBlock<3> &);
template void set_layer_matrix(double, Quantity, const std::vector<LayerPoint<3>> &,
                               const std::vector<Source<3>> &, double *);
} // namespace StringBEM::internal
#endif
