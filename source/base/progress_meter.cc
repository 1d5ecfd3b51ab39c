#include "base/progress_meter.h"

#include <algorithm>
#include <array>
#include <thread>
#include <utility>

namespace StringBEM::internal
{
namespace
{
/** A step is cut into about this many pieces, after each of which it may report or stop. */
constexpr std::size_t pieces_per_step = 400;

/**
 * Tells ranks that are at work whether another has failed, without making them wait. It is a chain
 * of nonblocking reductions, which ends when one of them finds a failure, or no rank at work.
 */
class FailureWatch
{
public:
  enum class State
  {
    working,
    finished,
    failed
  };

  explicit FailureWatch(const Ranks &ranks) : ranks(ranks), has_ended(ranks.size() == 1) {}

  /** Whether a failure is known by now. */
  bool poll()
  {
    if (!has_ended)
      advance(State::working);
    return has_ended && any[is_failed] != 0;
  }

  /** Waits for the end of the chain. */
  void leave(const State state)
  {
    while (!has_ended)
    {
      advance(state);
      std::this_thread::yield();
    }
  }

private:
  // The request outlives the call, which the analyser cannot follow.
  // NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)
  void advance(const State state)
  {
    if (request == MPI_REQUEST_NULL)
    {
      any = {state == State::working, state == State::failed};
      MPI_Iallreduce(MPI_IN_PLACE, any.data(), any.size(), MPI_INT, MPI_MAX, ranks.communicator(),
                     &request);
    }
    int is_complete = 0;
    MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE);
    has_ended = is_complete != 0 && (any[is_failed] != 0 || any[is_working] == 0);
  }
  // NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

  static constexpr int is_working = 0, is_failed = 1;
  const Ranks &ranks;
  bool has_ended;
  std::array<int, 2> any{};
  MPI_Request request = MPI_REQUEST_NULL;
};
} // namespace

void report_progress(const Progress &progress, const std::string &step, const double fraction,
                     const Ranks &ranks)
{
  ranks.together(
      [&]
      {
        if (progress)
          progress(step, fraction);
      });
}

ProgressMeter::ProgressMeter(Progress progress, std::string step, const std::size_t total,
                             const Ranks &ranks)
    : progress(std::move(progress)), step(std::move(step)), total(total), ranks(ranks)
{
  report_progress(this->progress, this->step, 0, ranks);
}

void ProgressMeter::report()
{
  const std::size_t now = done;
  if (!progress || now == 0)
    return;
  const std::size_t percent = 100 * now / total;
  if (std::exchange(reported_percent, percent) < percent)
    progress(step, static_cast<double>(now) / total);
}

void ProgressMeter::parallel_for(const std::size_t n, const std::size_t grain,
                                 const RangeWork &work)
{
  const std::size_t piece = std::max(grain, total / pieces_per_step + 1);
  const std::thread::id caller = std::this_thread::get_id();
  FailureWatch watch(ranks);
  std::atomic<bool> is_cancelled = false;

  // A callback that waits for tasks of its own may be handed another range meanwhile.
  bool is_reporting = false;
  const auto in_pieces = [&](std::size_t begin, const std::size_t end)
  {
    for (; begin < end && !is_cancelled; begin += piece)
      try
      {
        work(begin, std::min(begin + piece, end));
        done += std::min(piece, end - begin);
        if (std::this_thread::get_id() != caller || std::exchange(is_reporting, true))
          continue;
        report();
        is_reporting = false;
        if (watch.poll())
          is_cancelled = true;
      }
      catch (...)
      {
        is_cancelled = true;
        throw;
      }
  };
  ranks.together(
      [&]
      {
        try
        {
          internal::parallel_for(n, grain, in_pieces);
          if (!is_cancelled)
            report();
        }
        catch (...)
        {
          watch.leave(FailureWatch::State::failed);
          throw;
        }
        watch.leave(FailureWatch::State::finished);
      });
}
} // namespace StringBEM::internal
