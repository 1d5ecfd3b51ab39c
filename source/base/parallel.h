#pragma once

#include <cstddef>
#include <functional>

namespace StringBEM::internal
{
/** Does the items from the first argument up to, but not including, the second. */
using RangeWork = std::function<void(std::size_t, std::size_t)>;

/**
 * Calls `work` on disjoint ranges that cover [0, n), on the calling thread and deal.II's others. A
 * range of `grain` items or fewer is not divided. If one throws, those that have not begun are left
 * out, and the caller gets the exception.
 */
void parallel_for(std::size_t n, std::size_t grain, const RangeWork &work);

/** What parallel_for() does in a deal.II without TBB. It needs only deal.II's tasks. */
void parallel_for_by_tasks(std::size_t n, std::size_t grain, const RangeWork &work);

/** The number of threads that deal.II may use. */
unsigned int n_threads();
} // namespace StringBEM::internal
