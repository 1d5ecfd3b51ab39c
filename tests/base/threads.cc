#include "base/parallel.h"
#include "base/progress_meter.h"
#include "support/errors.h"

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>

#include <chrono>
#include <thread>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;

using Loop = void (*)(std::size_t, std::size_t, const RangeWork &);

/** Under MPI_InitFinalize, deal.II may have been left with one thread. */
struct TwoThreads : testing::TestWithParam<Loop>
{
  void SetUp() override
  {
    dealii::MultithreadInfo::set_thread_limit(2);
    if (n_threads() < 2 || dealii::MultithreadInfo::n_cores() < 2)
      GTEST_SKIP();
  }

  void TearDown() override { dealii::MultithreadInfo::set_thread_limit(original); }

  /** Holds the caller back until another thread has got here too. Whether this is that one. */
  bool meet_worker()
  {
    if (std::this_thread::get_id() != caller)
      return has_worker = true;
    constexpr std::chrono::seconds patience(60);
    while (!has_worker && std::chrono::steady_clock::now() < start + patience)
      std::this_thread::yield();
    return false;
  }

  const unsigned int original = n_threads();
  const std::thread::id caller = std::this_thread::get_id();
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::atomic<bool> has_worker = false;
};

INSTANTIATE_TEST_SUITE_P(Loops, TwoThreads, testing::Values(parallel_for, parallel_for_by_tasks));

TEST_P(TwoThreads, ShareEveryItemOnce)
{
  std::vector<int> visits(1001);
  GetParam()(visits.size(), 3,
             [&](const std::size_t begin, const std::size_t end)
             {
               meet_worker();
               for (std::size_t k = begin; k < end; ++k)
                 ++visits[k];
             });
  EXPECT_TRUE(has_worker);
  EXPECT_THAT(visits, testing::Each(1));
}

TEST_P(TwoThreads, PassAWorkersExceptionToTheCaller)
{
  const auto fail_in_worker = [&](std::size_t, std::size_t)
  {
    if (meet_worker())
      throw GeometryError("from a worker");
  };
  EXPECT_EQ(message_of<GeometryError>([&] { GetParam()(100, 1, fail_in_worker); }),
            "from a worker");
}

TEST_P(TwoThreads, KeepOpenMpToOneThreadEach)
{
  const auto team_size = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_threads"));
  if (!team_size)
    GTEST_SKIP();
  const int before = team_size();
  GetParam()(100, 1,
             [&](std::size_t, std::size_t)
             {
               meet_worker();
               EXPECT_EQ(team_size(), 1);
             });
  EXPECT_EQ(team_size(), before);
}

struct Meter : TwoThreads
{
};

TEST_F(Meter, ReportsOnTheCallersThreadUpToTheEnd)
{
  std::vector<double> fractions;
  const auto record = [&](const std::string &, const double fraction)
  {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    fractions.push_back(fraction);
  };
  ProgressMeter(record, "step", 1000, Ranks())
      .parallel_for(1000, 1, [&](std::size_t, std::size_t) { meet_worker(); });
  EXPECT_TRUE(has_worker);
  EXPECT_TRUE(std::is_sorted(fractions.begin(), fractions.end()));
  EXPECT_EQ(fractions.front(), 0);
  EXPECT_EQ(fractions.back(), 1);
}
} // namespace
