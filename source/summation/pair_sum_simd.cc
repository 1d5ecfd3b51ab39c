#include "summation/pair_sum.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/pair_sum_simd.cc"
#include <hwy/foreach_target.h>

#include "kernels/string-inl.h"
#include "summation/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace StringBEM::internal::HWY_NAMESPACE
{
/** One target per lane, so that the sums stay in registers and need no reduction. */
template <int dim, typename Real>
struct TargetLanes
{
  using P = PackOf<Real>;

  /** The targets from `first` on, in units of the radius of `frame` and about its centre. */
  HWY_INLINE TargetLanes(const TargetBlock<dim> &all, const std::size_t first, const int n_values,
                         const Ball<dim> &frame)
      : block{all.targets + first, all.values + n_values * first,
              std::min<std::size_t>(P::width, all.size - first)},
        scale(1 / frame.radius)
  {
    Real lanes[2][dim][P::width];
    for (std::size_t lane = 0; lane < P::width; ++lane)
      for (int d = 0; d < dim; ++d)
      {
        const Target<dim> &target = block.targets[std::min(lane, block.size - 1)];
        lanes[0][d][lane] = (target.position[d] - frame.centre[d]) * scale;
        lanes[1][d][lane] = target.normal[d];
      }
    for (int d = 0; d < dim; ++d)
    {
      x[d] = P::load(lanes[0][d]);
      normal[d] = P::load(lanes[1][d]);
    }
  }

  template <typename Vector>
  HWY_INLINE std::array<P, dim> offset_from(const Vector &position) const
  {
    std::array<P, dim> r;
    for (int d = 0; d < dim; ++d)
      r[d] = x[d] - position[d];
    return r;
  }

  TargetBlock<dim> block;
  double scale;
  std::array<P, dim> x, normal;
};

template <int dim, typename Real>
HWY_INLINE std::array<PackOf<Real>, dim> broadcast(const Real *vector)
{
  std::array<PackOf<Real>, dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = vector[d];
  return result;
}

constexpr std::size_t chunk = 32;

/**
 * Adds the fields of up to `chunk` sources, given in the frame of the targets, but for those where
 * `skip(j, distances)` is true. A 3D pair is one long chain of dependent operations, which
 * the processor overlaps better in two loops.
 */
template <Kernel kind, Quantity quantity, int dim, typename Real, typename From, typename Skip>
HWY_INLINE void sum_chunk(const double poisson_ratio, const From *sources, const Real *strengths,
                          const std::size_t size, const TargetLanes<dim, Real> &targets,
                          const Skip &skip)
{
  using P = PackOf<Real>;
  using Pair = StringPair<dim, kind, P>;
  constexpr int n = n_values(dim, quantity);
  const P c = 1 - 2 * poisson_ratio;
  std::array<P, n> sums;
  sums.fill(0.);
  typename Pair::Distances distances[chunk];
  P squares[chunk];
  std::size_t kept[chunk], n_kept = 0;
  const auto finish = [&](const std::size_t i) HWY_ATTR __attribute__((always_inline))
  {
    const From &source = sources[kept[i]];
    const auto values = unscaled_values<quantity>(
        Pair(distances[i], broadcast<dim>(source.direction.data()), source.length, c),
        broadcast<dim>(strengths + dim * kept[i]), targets.normal);
    for (int k = 0; k < n; ++k)
      if constexpr (std::is_same_v<Real, double>)
        sums[k] += if_less(0., squares[i], values[k], 0.);
      else
        sums[k] += values[k];
  };
  for (std::size_t j = 0; j < size; ++j)
  {
    const auto r = targets.offset_from(sources[j].position);
    distances[n_kept].set(r, broadcast<dim>(sources[j].direction.data()), sources[j].length);
    if (HWY_UNLIKELY(skip(j, distances[n_kept])))
      continue;
    if constexpr (std::is_same_v<Real, double>)
      squares[n_kept] = dot(r, r);
    kept[n_kept] = j;
    if constexpr (dim == 2)
      finish(0);
    else
      ++n_kept;
  }
  for (std::size_t i = 0; i < n_kept; ++i)
    finish(i);

  for (int k = 0; k < n; ++k)
  {
    const bool is_displacement = has_displacement(quantity) && k < dim;
    const double factor =
        value_factor<dim>(quantity, k) * targets.scale * (is_displacement ? 1 : targets.scale);
    Real lanes[P::width];
    sums[k].store(lanes);
    for (std::size_t lane = 0; lane < targets.block.size; ++lane)
      targets.block.values[n * lane + k] += factor * lanes[lane];
  }
}

template <int dim, Kernel kind, Quantity quantity>
HWY_NOINLINE void sum_pairs(const double poisson_ratio, const std::vector<SourceBlock<dim>> &from,
                            const TargetBlock<dim> &to)
{
  for (std::size_t first = 0; first < to.size; first += Pack::width)
  {
    const TargetLanes<dim, double> targets(to, first, n_values(dim, quantity), {{}, 1});
    for (const SourceBlock<dim> &block : from)
      for (std::size_t j = 0; j < block.size; j += chunk)
        sum_chunk<kind, quantity>(poisson_ratio, block.sources + j, block.strengths + dim * j,
                                  std::min(chunk, block.size - j), targets,
                                  [](std::size_t, const auto &) { return false; });
  }
}

/** Sources in single precision, in the frame of a ball of targets. */
struct RoundedSources
{
  struct Entry
  {
    Entry() {} // Leaves a new vector unwritten.

    std::array<float, 3> position, direction;
    float length;
    /** The squared distance from the string within which rounding would cost digits. */
    float close;
    const Source<3> *source;
    const double *strength;
  };

  RoundedSources(const std::vector<SourceBlock<3>> &from, const RoundedFrame &frame)
  {
    std::size_t size = 0;
    for (const SourceBlock<3> &block : from)
      size += block.size;
    entries.resize(size);
    strengths.resize(3 * size);
    Entry *entry = entries.data();
    float *strength = strengths.data();
    const double scale = 1 / frame.radius;
    for (const SourceBlock<3> &block : from)
    {
      strength = std::copy_n(block.strengths, 3 * block.size, strength);
      for (std::size_t j = 0; j < block.size; ++j, ++entry)
      {
        const Source<3> &source = block.sources[j];
        for (int d = 0; d < 3; ++d)
        {
          entry->position[d] = (source.position[d] - frame.centre[d]) * scale;
          entry->direction[d] = source.direction[d];
        }
        entry->length = source.length * scale;
        const float reach = std::max<float>(frame.reach, share_of_string * entry->length);
        entry->close = reach * reach;
        entry->source = &source;
        entry->strength = &block.strengths[3 * j];
      }
    }
  }

  std::vector<Entry> entries;
  std::vector<float> strengths;
};

template <Quantity quantity>
HWY_NOINLINE void sum_mixed_pairs(const double poisson_ratio,
                                  const std::vector<SourceBlock<3>> &from, const TargetBlock<3> &to,
                                  const RoundedFrame &frame)
{
  using P = PackOf<float>;
  const FlushDenormals flush;
  const RoundedSources rounded(from, frame);
  const std::size_t size = rounded.entries.size();
  std::vector<const RoundedSources::Entry *> close(size);
  std::vector<Source<3>> close_sources;
  std::vector<double> close_strengths;
  for (std::size_t first = 0; first < to.size; first += P::width)
  {
    const TargetLanes<3, float> targets(to, first, n_values(3, quantity), frame);
    std::size_t n_close = 0;
    for (std::size_t start = 0; start < size; start += chunk)
    {
      const RoundedSources::Entry *entries = &rounded.entries[start];
      sum_chunk<Kernel::loaded, quantity>(
          poisson_ratio, entries, &rounded.strengths[3 * start], std::min(chunk, size - start),
          targets,
          [&](const std::size_t j, const auto &distances) HWY_ATTR
          {
            if (!distances.any_within(entries[j].length, entries[j].close))
              return false;
            close[n_close++] = entries + j;
            return true;
          });
    }

    close_sources.resize(n_close);
    close_strengths.resize(3 * n_close);
    for (std::size_t j = 0; j < n_close; ++j)
    {
      close_sources[j] = *close[j]->source;
      std::copy_n(close[j]->strength, 3, &close_strengths[3 * j]);
    }
    sum_pairs<3, Kernel::loaded, quantity>(
        poisson_ratio, {{close_sources.data(), close_strengths.data(), n_close}}, targets.block);
  }
}

template <int dim>
void sum_pairs(const KernelParameters &kernel, const Quantity quantity,
               const std::vector<SourceBlock<dim>> &from, const TargetBlock<dim> &to)
{
  with_constants(kernel.kind, quantity,
                 [&](const auto k, const auto q)
                 { sum_pairs<dim, k(), q()>(kernel.poisson_ratio, from, to); });
}

void sum_pairs_2d(const KernelParameters &kernel, const Quantity quantity,
                  const std::vector<SourceBlock<2>> &from, const TargetBlock<2> &to)
{
  sum_pairs(kernel, quantity, from, to);
}

void sum_pairs_3d(const KernelParameters &kernel, const Quantity quantity,
                  const std::vector<SourceBlock<3>> &from, const TargetBlock<3> &to)
{
  sum_pairs(kernel, quantity, from, to);
}

void sum_mixed_pairs_3d(const KernelParameters &kernel, const Quantity quantity,
                        const std::vector<SourceBlock<3>> &from, const TargetBlock<3> &to,
                        const RoundedFrame &ball)
{
  // The balanced kernel is a small difference of large terms, for which float is too short.
  if (kernel.kind == Kernel::balanced)
    return sum_pairs(kernel, quantity, from, to);
  with_constants(kernel.kind, quantity,
                 [&](auto, const auto q)
                 { sum_mixed_pairs<q()>(kernel.poisson_ratio, from, to, ball); });
}

const char *target_name()
{
  return hwy::TargetName(HWY_TARGET);
}
} // namespace StringBEM::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace StringBEM::internal
{
HWY_EXPORT(sum_pairs_2d);
HWY_EXPORT(sum_pairs_3d);
HWY_EXPORT(sum_mixed_pairs_3d);
HWY_EXPORT(target_name);

template <int dim>
void add_pair_sums(const KernelParameters &kernel, const Quantity quantity,
                   const std::vector<SourceBlock<dim>> &sources, const TargetBlock<dim> &targets)
{
  if constexpr (dim == 2)
    HWY_DYNAMIC_DISPATCH(sum_pairs_2d)(kernel, quantity, sources, targets);
  else
    HWY_DYNAMIC_DISPATCH(sum_pairs_3d)(kernel, quantity, sources, targets);
}

template void add_pair_sums(const KernelParameters &, Quantity, const std::vector<SourceBlock<2>> &,
                            const TargetBlock<2> &);
template void add_pair_sums(const KernelParameters &, Quantity, const std::vector<SourceBlock<3>> &,
                            const TargetBlock<3> &);

void add_mixed_pair_sums(const KernelParameters &kernel, const Quantity quantity,
                         const std::vector<SourceBlock<3>> &sources, const TargetBlock<3> &targets,
                         const RoundedFrame &ball)
{
  HWY_DYNAMIC_DISPATCH(sum_mixed_pairs_3d)(kernel, quantity, sources, targets, ball);
}

std::string instruction_set()
{
  return HWY_DYNAMIC_DISPATCH(target_name)();
}
} // namespace StringBEM::internal
#endif
