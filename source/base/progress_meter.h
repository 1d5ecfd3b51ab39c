#pragma once

#include "base/parallel.h"
#include "base/ranks.h"

#include <stringbem/base/progress.h>

#include <atomic>

namespace StringBEM::internal
{
/**
 * Calls `progress` if it is set. If it throws on any rank, all throw. Collective, also where
 * `progress` is empty, since users may set it on one rank only.
 */
void report_progress(const Progress &progress, const std::string &step, double fraction,
                     const Ranks &ranks);

/**
 * Runs the loops of one long step, and reports about every hundredth of it on the calling thread.
 * An exception from the work or from the callback, on any rank, soon ends the loop on all.
 */
class ProgressMeter
{
public:
  /** `total` counts this rank's items, in all loops. Reports the start. Collective. */
  ProgressMeter(Progress progress, std::string step, std::size_t total, const Ranks &ranks);

  /** Like the function of that name. `work` must not communicate. Collective. */
  void parallel_for(std::size_t n, std::size_t grain, const RangeWork &work);

private:
  void report();

  const Progress progress;
  const std::string step;
  const std::size_t total;
  const Ranks ranks;
  std::atomic<std::size_t> done = 0;
  std::size_t reported_percent = 0;
};
} // namespace StringBEM::internal
