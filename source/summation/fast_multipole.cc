#include "summation/fast_multipole.h"

#include "base/parallel.h"
#include "summation/expansions.h"
#include "summation/pairs.h"
#include "summation/plan.h"

#include <algorithm>
#include <mutex>

namespace StringBEM::internal
{
namespace
{
/**
 * Calls `work(range)` in parallel for the cells of a level, a few at a time. The ranges decide
 * which translations share a degree, so they are fixed, and no result depends on the threads.
 */
template <typename Work>
void for_each_chunk(const Range &level, const Work &work)
{
  const unsigned int chunk = level.size() < 512 ? 8 : 16;
  parallel_for(
      (level.size() + chunk - 1) / chunk, 1,
      [&](const std::size_t begin, const std::size_t end)
      {
        for (unsigned int k = begin; k < end; ++k)
          work(Range{level.begin + k * chunk, std::min(level.begin + (k + 1) * chunk, level.end)});
      });
}

template <int dim, typename From, typename To, typename Real>
class FastMultipole : public Summation
{
  static constexpr std::size_t width = Pairs<dim, From, To>::strengths_per_source;

public:
  FastMultipole(MultipolePlan<dim, From, To> &&plan, const MultipoleAccuracy &accuracy,
                const SummationSettings &settings)
      : plan(std::move(plan)), pairs{settings.kernel, settings.quantity}, ranks(settings.ranks),
        degree(accuracy.degree), rounding_reach(accuracy.rounding_reach),
        size(expansion_size(dim, degree)),
        expansions(make_expansions<dim, Real>(
            {settings.kernel, settings.quantity, degree, accuracy.string_tolerance, accuracy.gap}))
  {
    const auto &cells = this->plan.target_tree.cells;
    for (unsigned int k = 0; k < cells.size(); ++k)
      if (!cells[k].is_leaf())
        parents.push_back(k);
  }

  std::vector<double> apply(const std::vector<double> &strengths) const override
  {
    Workspace work = take_workspace();
    work.unit = unit_of(strengths);
    const std::vector<unsigned int> &order = plan.source_tree.order;
    parallel_for(order.size(), 8192,
                 [&, scale = 1 / work.unit](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t place = begin; place < end; ++place)
                     for (std::size_t d = 0; d < width; ++d)
                       work.strengths[width * place + d] =
                           scale * strengths[width * order[place] + d];
                 });
    plan.source_exchange.fetch(work.strengths.data(), width,
                               work.strengths.data() + width * order.size());

    const std::vector<Range> &levels = plan.source_tree.levels;
    for (auto level = levels.rbegin(); level != levels.rend(); ++level)
      for_each_chunk(*level, [&](const Range &cells) { go_up(cells, work); });
    plan.multipole_exchange.fetch(multipole(work, 0), size, multipole(work, plan.n_own_cells));

    std::vector<double> values(pairs.values_per_target() * plan.targets.size());
    for (const Range &level : plan.target_tree.levels)
      for_each_chunk(level, [&](const Range &cells) { go_down(cells, work, values); });

    const std::lock_guard lock(mutex);
    idle.push_back(std::move(work));
    return values;
  }

private:
  /** The memory of one application. It is kept, as fresh pages would cost a tenth of the time. */
  struct Workspace
  {
    /** By place, as multiples of `unit`. */
    std::vector<double> strengths;
    double unit = 1;
    /** By source cell, and by place in `parents`. */
    std::vector<Real> multipoles, locals;
  };

  Workspace take_workspace() const
  {
    const std::lock_guard lock(mutex);
    if (idle.empty())
      return {std::vector<double>(width * plan.sources.size()), 1,
              std::vector<Real>(size * plan.n_expanded_cells),
              std::vector<Real>(size * parents.size())};
    Workspace work = std::move(idle.back());
    idle.pop_back();
    return work;
  }

  /** A power of two that brings the strengths into the range of float. Collective. */
  double unit_of(const std::vector<double> &strengths) const
  {
    double largest = 0;
    if constexpr (std::is_same_v<Real, float>)
    {
      for (const double strength : strengths)
        largest = std::max(largest, std::abs(strength));
      largest = ranks.max(largest);
    }
    return std::isnormal(largest) ? std::ldexp(1., std::ilogb(largest)) : 1;
  }

  Real *multipole(Workspace &work, const unsigned int cell) const
  {
    return work.multipoles.data() + size * cell;
  }

  SourcesOf<From> block(const Workspace &work, const Range &places) const
  {
    return {&plan.sources[places.begin], &work.strengths[width * places.begin], places.size()};
  }

  /** Forms the multipoles of source cells, from their sources or their children. */
  void go_up(const Range &range, Workspace &work) const
  {
    const auto &cells = plan.source_tree.cells;
    std::vector<Translation<dim, Real>> translations;
    for (unsigned int k = range.begin; k < range.end; ++k)
      if (cells[k].is_leaf())
        expansions->form_multipole(cells[k], block(work, cells[k].points), multipole(work, k));
      else
      {
        std::fill_n(multipole(work, k), size, 0);
        for (const unsigned int child : {cells[k].child, cells[k].child + 1})
          translations.push_back(
              {&cells[child], &cells[k], multipole(work, child), multipole(work, k), degree});
      }
    expansions->translate(Shift::multipole_to_multipole, translations);
  }

  /** Forms the local expansions of target cells, and the values in those that are leaves. */
  void go_down(const Range &range, Workspace &work, std::vector<double> &values) const
  {
    const auto &cells = plan.target_tree.cells;
    std::vector<Real> locals(size * range.size());
    std::vector<Translation<dim, Real>> inherited, far;
    for (unsigned int k = range.begin; k < range.end; ++k)
    {
      Real *local = &locals[size * (k - range.begin)];
      if (k > 0)
        inherited.push_back({&cells[parents[(k - 1) / 2]], &cells[k],
                             &work.locals[size * ((k - 1) / 2)], local, degree});
      for (const auto &[source, needed] : plan.interactions[k].far)
        far.push_back(
            {&plan.source_tree.cells[source], &cells[k], multipole(work, source), local, needed});
    }
    std::sort(far.begin(), far.end(),
              [](const auto &a, const auto &b) { return a.degree > b.degree; });
    expansions->translate(Shift::local_to_local, inherited);
    expansions->translate(Shift::multipole_to_local, far);

    for (unsigned int k = range.begin; k < range.end; ++k)
    {
      const Real *local = &locals[size * (k - range.begin)];
      if (cells[k].is_leaf())
        evaluate(k, local, work, values);
      else
        std::copy_n(local, size, &work.locals[size * (cells[k].child / 2)]);
    }
  }

  void evaluate(const unsigned int leaf, const Real *local, const Workspace &work,
                std::vector<double> &values) const
  {
    const TreeCell<dim> &cell = plan.target_tree.cells[leaf];
    const std::size_t n = pairs.values_per_target();
    std::vector<double> sums(n * cell.points.size());
    const TargetsOf<To> targets{&plan.targets[cell.points.begin], sums.data(), cell.points.size()};
    expansions->evaluate_local(cell, local, targets);

    std::vector<SourcesOf<From>> near;
    near.reserve(plan.interactions[leaf].near.size());
    for (const unsigned int source : plan.interactions[leaf].near)
      near.push_back(block(work, plan.source_tree.cells[source].points));
    if constexpr (std::is_same_v<Real, float>)
      pairs.add_mixed(near, targets, {cell, rounding_reach});
    else
      pairs.add(near, targets);

    for (std::size_t i = 0; i < targets.size; ++i)
      for (std::size_t k = 0; k < n; ++k)
        values[n * plan.target_tree.order[cell.points.begin + i] + k] = work.unit * sums[n * i + k];
  }

  MultipolePlan<dim, From, To> plan;
  Pairs<dim, From, To> pairs;
  Ranks ranks;
  int degree;
  double rounding_reach;
  std::size_t size;
  std::unique_ptr<Expansions<dim, Real>> expansions;
  /** The target cells that have children. Cells 2k + 1 and 2k + 2 are those of the k-th. */
  std::vector<unsigned int> parents;

  mutable std::mutex mutex;
  mutable std::vector<Workspace> idle;
};

/** Whether the low powers of all lengths and of their ratios are within the range of float. */
template <int dim>
bool fits_float(const BallTree<dim> &tree)
{
  return std::all_of(tree.cells.begin(), tree.cells.end(),
                     [](const TreeCell<dim> &cell)
                     { return cell.radius > 1e-7 && cell.radius + norm(cell.centre) < 1e5; });
}
} // namespace

template <int dim, template <int> typename From, template <int> typename To>
std::unique_ptr<Summation> make_fast_multipole(const std::vector<From<dim>> &sources,
                                               const std::vector<To<dim>> &targets,
                                               const SummationSettings &settings)
{
  const MultipoleAccuracy accuracy(dim, settings);
  MultipolePlan<dim, From<dim>, To<dim>> plan(sources, targets, accuracy, settings.ranks);
  if constexpr (Pairs<dim, From<dim>, To<dim>>::allow_float)
    if (accuracy.allows_float &&
        settings.ranks.min(fits_float(plan.source_tree) && fits_float(plan.target_tree)) > 0)
      return std::make_unique<FastMultipole<3, From<3>, To<3>, float>>(std::move(plan), accuracy,
                                                                       settings);
  return std::make_unique<FastMultipole<dim, From<dim>, To<dim>, double>>(std::move(plan), accuracy,
                                                                          settings);
}

template std::unique_ptr<Summation> make_fast_multipole(const std::vector<Source<2>> &,
                                                        const std::vector<Target<2>> &,
                                                        const SummationSettings &);
template std::unique_ptr<Summation> make_fast_multipole(const std::vector<Source<3>> &,
                                                        const std::vector<Target<3>> &,
                                                        const SummationSettings &);
template std::unique_ptr<Summation> make_fast_multipole(const std::vector<LayerPoint<2>> &,
                                                        const std::vector<Source<2>> &,
                                                        const SummationSettings &);
template std::unique_ptr<Summation> make_fast_multipole(const std::vector<LayerPoint<3>> &,
                                                        const std::vector<Source<3>> &,
                                                        const SummationSettings &);
template std::unique_ptr<Summation> make_fast_multipole(const std::vector<LayerPoint<2>> &,
                                                        const std::vector<Target<2>> &,
                                                        const SummationSettings &);
template std::unique_ptr<Summation> make_fast_multipole(const std::vector<LayerPoint<3>> &,
                                                        const std::vector<Target<3>> &,
                                                        const SummationSettings &);
} // namespace StringBEM::internal
