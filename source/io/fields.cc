#include "io/fields.h"

#include "base/progress_meter.h"
#include "fields/point_values.h"

#include <algorithm>

namespace StringBEM::internal
{
template <int dim>
std::vector<FieldValue<dim>> evaluate_together(const Solution<dim> &solution,
                                               const std::vector<dealii::Point<dim>> &points,
                                               const Progress &progress, const std::string &step)
{
  const Ranks ranks(solution.surface().communicator());

  // Each batch pays for a pass over all nodes, so none is much smaller than the surface.
  const std::size_t batch_size = std::max<std::size_t>(20000, solution.surface().n_nodes());

  // Points near the surface cost the most and come in runs, so the ranks take turns.
  const bool is_collective = solution.surface().is_distributed();
  std::vector<double> mine;
  for (std::size_t begin = 0; begin < points.size(); begin += batch_size * ranks.size())
  {
    report_progress(progress, step, double(begin) / points.size(), ranks);
    std::vector<dealii::Point<dim>> batch;
    for (std::size_t k = begin + ranks.rank(); k < points.size() && batch.size() < batch_size;
         k += ranks.size())
      batch.push_back(points[k]);
    const auto evaluate = [&]
    {
      const std::vector<double> numbers = packed(solution.evaluate(batch));
      mine.insert(mine.end(), numbers.begin(), numbers.end());
    };
    is_collective ? evaluate() : ranks.together(evaluate);
  }

  const std::vector<FieldValue<dim>> by_rank = unpacked<dim>(ranks.gather(mine));
  auto next = by_rank.begin();
  std::vector<FieldValue<dim>> values(points.size());
  for (std::size_t rank = 0; rank < ranks.size(); ++rank)
    for (std::size_t k = rank; k < points.size(); k += ranks.size())
      values[k] = *next++;
  return values;
}

bool has_strength(const VtuSettings &settings)
{
  return settings.failure_criterion ||
         std::any_of(settings.zone_criteria.begin(), settings.zone_criteria.end(),
                     [](const auto &entry) { return entry.second.has_value(); });
}

ZoneStrengths::ZoneStrengths(const VtuSettings &settings,
                             const std::vector<std::string> &zone_names)
    : criteria(zone_names.size() + 1, settings.failure_criterion)
{
  for (const auto &[name, criterion] : settings.zone_criteria)
  {
    const auto zone = std::find(zone_names.begin(), zone_names.end(), name);
    if (zone == zone_names.end())
      throw InputError("a criterion is set for '" + name + "', which is no zone of the surface.");
    criteria[1 + (zone - zone_names.begin())] = criterion;
  }
}

template std::vector<FieldValue<2>> evaluate_together(const Solution<2> &,
                                                      const std::vector<dealii::Point<2>> &,
                                                      const Progress &, const std::string &);
template std::vector<FieldValue<3>> evaluate_together(const Solution<3> &,
                                                      const std::vector<dealii::Point<3>> &,
                                                      const Progress &, const std::string &);
} // namespace StringBEM::internal
