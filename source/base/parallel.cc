// deal.II's own apply_to_subranges() does not serve: in 9.7 it is serial without TBB, and in 9.8 it
// drops the exceptions of its tasks and leaves the calling thread idle.

#include "base/parallel.h"

#include "base/blas_threads.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

#ifdef DEAL_II_WITH_TBB
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#endif

#include <algorithm>
#include <atomic>
#include <exception>

namespace StringBEM::internal
{
namespace
{
/** With this many ranges for each thread, those that finish early wait little for the others. */
constexpr std::size_t ranges_per_thread = 16;

/** Runs ranges on any thread, and keeps the first exception for the caller. */
class GuardedWork
{
public:
  explicit GuardedWork(const RangeWork &work) : work(work) {}

  void operator()(const std::size_t begin, const std::size_t end) noexcept
  {
    if (has_failed)
      return;
    try
    {
      const OneOpenMpThread serial_blas;
      work(begin, end);
    }
    catch (...)
    {
      if (!has_failed.exchange(true))
        failure = std::current_exception();
    }
  }

  /** Call it after all ranges have ended. */
  void rethrow() const
  {
    if (failure)
      std::rethrow_exception(failure);
  }

private:
  const RangeWork &work;
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
};
} // namespace

void parallel_for_by_tasks(const std::size_t n, const std::size_t grain, const RangeWork &work)
{
  const std::size_t size = std::max({grain, n / (ranges_per_thread * n_threads()), std::size_t(1)});
  GuardedWork guarded(work);
  std::atomic<std::size_t> next = 0;
  const std::function<void()> take_ranges = [&]
  {
    for (std::size_t begin = next.fetch_add(size); begin < n; begin = next.fetch_add(size))
      guarded(begin, std::min(begin + size, n));
  };
  dealii::Threads::TaskGroup<void> others;
  for (std::size_t thread = 1; thread < n_threads() && thread * size < n; ++thread)
    others += dealii::Threads::new_task(take_ranges);
  take_ranges();
  others.join_all();
  guarded.rethrow();
}

void parallel_for(const std::size_t n, const std::size_t grain, const RangeWork &work)
{
  if (n == 0)
    return;
  if (n <= grain || n_threads() == 1)
    return work(0, n);
#ifdef DEAL_II_WITH_TBB
  GuardedWork guarded(work);
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, n, grain),
                    [&](const Range &range) { guarded(range.begin(), range.end()); });
  guarded.rethrow();
#else
  parallel_for_by_tasks(n, grain, work);
#endif
}

unsigned int n_threads()
{
  return dealii::MultithreadInfo::n_threads();
}
} // namespace StringBEM::internal
