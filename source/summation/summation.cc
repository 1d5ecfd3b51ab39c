#include "summation/summation.h"

#include "base/format.h"
#include "base/parallel.h"
#include "summation/accuracy.h"
#include "summation/expansions.h"
#include "summation/fast_multipole.h"
#include "summation/pairs.h"

#include <stringbem/base/exceptions.h>

namespace StringBEM::internal
{
namespace
{
/** Every target meets every source, so each rank gets them all. */
template <int dim, typename From, typename To>
class DirectSummation : public Summation
{
public:
  DirectSummation(const std::vector<From> &sources, const std::vector<To> &targets,
                  const SummationSettings &settings)
      : sources(sources), targets(targets), pairs{settings.kernel, settings.quantity},
        ranks(settings.ranks)
  {
    if (ranks.size() == 1)
      return;
    std::vector<double> numbers(sources.size() * sizeof(From) / sizeof(double));
    std::copy_n(reinterpret_cast<const std::byte *>(sources.data()), sources.size() * sizeof(From),
                reinterpret_cast<std::byte *>(numbers.data()));
    numbers = ranks.gather(numbers);
    this->sources.resize(numbers.size() * sizeof(double) / sizeof(From));
    std::copy_n(reinterpret_cast<const std::byte *>(numbers.data()),
                numbers.size() * sizeof(double),
                reinterpret_cast<std::byte *>(this->sources.data()));
  }

  std::vector<double> apply(const std::vector<double> &own_strengths) const override
  {
    const std::vector<double> strengths = ranks.gather(own_strengths);
    constexpr std::size_t chunk = 16;
    const std::size_t n = pairs.values_per_target();
    std::vector<double> values(n * targets.size());
    parallel_for((targets.size() + chunk - 1) / chunk, 1,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   const std::size_t first = begin * chunk;
                   pairs.add({{sources.data(), strengths.data(), sources.size()}},
                             {&targets[first], &values[n * first],
                              std::min(end * chunk, targets.size()) - first});
                 });
    return values;
  }

private:
  std::vector<From> sources;
  std::vector<To> targets;
  Pairs<dim, From, To> pairs;
  Ranks ranks;
};

/** Whether the fast multipole method is to be used, for this many targets on the busiest rank. */
bool is_fast(const int dim, const double n_sources, const double n_targets,
             const SummationSettings &settings)
{
  if (settings.method != SummationMethod::automatic)
    return settings.method == SummationMethod::fast_multipole;
  if (!(settings.tolerance >= finest_fast_tolerance))
    return false;
  const MultipoleAccuracy::Costs costs = MultipoleAccuracy(dim, settings).costs;
  const double own_sources = n_sources / settings.ranks.size();
  const double planning =
      costs.planning * (own_sources + n_targets) / std::max(settings.expected_applications, 1U);
  return planning + costs.source * own_sources + costs.target * n_targets < n_sources * n_targets;
}
} // namespace

template <int dim, template <int> typename From, template <int> typename To>
std::unique_ptr<Summation> make_summation(const std::vector<From<dim>> &sources,
                                          const std::vector<To<dim>> &targets,
                                          const SummationSettings &settings)
{
  const double n_sources = settings.ranks.sum(sources.size());
  if (!is_fast(dim, n_sources, settings.ranks.max(targets.size()), settings))
    return std::make_unique<DirectSummation<dim, From<dim>, To<dim>>>(sources, targets, settings);
  if (!(settings.tolerance >= finest_fast_tolerance))
    throw InputError("the fast multipole method cannot sum to " + format(settings.tolerance) +
                     ", only to " + format(finest_fast_tolerance) +
                     ". Raise the tolerance, or choose the automatic or the direct summation.");
  return make_fast_multipole(sources, targets, settings);
}

double summation_memory(const int dim, const std::size_t n_sources, const std::size_t n_targets,
                        const SummationSettings &settings)
{
  const double source = sizeof(double) * (2 * dim + 1);
  const double target = sizeof(double) * (2 * dim + n_values(dim, settings.quantity));
  if (!is_fast(dim, n_sources, n_targets, settings))
    return source * n_sources + target * n_targets;

  // Leaves are about nine tenths full, and there are as many other cells. Only those keep a local
  // expansion. Other ranks' cells and sources add about a fifth.
  const MultipoleAccuracy accuracy(dim, settings);
  const double expansion = expansion_size(dim, accuracy.degree) * (accuracy.allows_float ? 4 : 8);
  const double cell = 64, lists = dim == 2 ? 200 : 700, leaf = 0.9 * accuracy.leaf_size;
  const double own_sources = n_sources * std::min(1., 1.2 / settings.ranks.size());
  return own_sources * (source + sizeof(double) * dim + 4 + 2 * (expansion + cell) / leaf) +
         n_targets * (target + 4 + (expansion + 2 * cell + lists) / leaf);
}

template std::unique_ptr<Summation> make_summation(const std::vector<Source<2>> &,
                                                   const std::vector<Target<2>> &,
                                                   const SummationSettings &);
template std::unique_ptr<Summation> make_summation(const std::vector<Source<3>> &,
                                                   const std::vector<Target<3>> &,
                                                   const SummationSettings &);
template std::unique_ptr<Summation> make_summation(const std::vector<LayerPoint<2>> &,
                                                   const std::vector<Source<2>> &,
                                                   const SummationSettings &);
template std::unique_ptr<Summation> make_summation(const std::vector<LayerPoint<3>> &,
                                                   const std::vector<Source<3>> &,
                                                   const SummationSettings &);
template std::unique_ptr<Summation> make_summation(const std::vector<LayerPoint<2>> &,
                                                   const std::vector<Target<2>> &,
                                                   const SummationSettings &);
template std::unique_ptr<Summation> make_summation(const std::vector<LayerPoint<3>> &,
                                                   const std::vector<Target<3>> &,
                                                   const SummationSettings &);
} // namespace StringBEM::internal
