#pragma once

#include "base/parallel.h"
#include "base/ranks.h"
#include "summation/points.h"

namespace StringBEM::internal
{
/**
 * For the few targets that are so close to a source that the fast sum's value for it cannot be
 * taken back. `add(point, sums)` adds the `n` values of this rank's sources, without those of the
 * patches that are near the point. This adds those of all ranks to `values`, where `is_apart`.
 * Collective.
 */
template <int dim, typename Add>
void add_sums_apart(const std::vector<Target<dim>> &targets, const std::vector<char> &is_apart,
                    const std::size_t n, const Add &add, const Ranks &ranks,
                    std::vector<double> &values)
{
  std::vector<double> points;
  for (std::size_t t = 0; t < targets.size(); ++t)
    if (is_apart[t] != 0)
      points.insert(points.end(), targets[t].position.begin(), targets[t].position.end());
  std::size_t next = n * ranks.offsets(points.size() / dim)[ranks.rank()];
  points = ranks.gather(points);
  std::vector<double> sums(points.size() / dim * n);
  parallel_for(points.size() / dim, 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                   add(entry<dim>(points, k), &sums[n * k]);
               });
  ranks.sum(sums);
  for (std::size_t t = 0; t < targets.size(); ++t)
    for (std::size_t k = 0; k < n && is_apart[t] != 0; ++k)
      values[n * t + k] += sums[next++];
}
} // namespace StringBEM::internal
