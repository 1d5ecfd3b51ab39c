#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <limits>

namespace StringBEM::Testing
{
/** The shortest wall time of `work` in a number of runs, in seconds. */
template <typename Work>
double best_time(const int runs, const Work &work)
{
  double best = std::numeric_limits<double>::infinity();
  for (int run = 0; run < runs; ++run)
  {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count());
  }
  return best;
}

/** The most memory that this process has had so far. */
inline double peak_gigabytes()
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024e-9 * usage.ru_maxrss;
}
} // namespace StringBEM::Testing
