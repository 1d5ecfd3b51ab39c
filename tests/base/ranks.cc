#include "base/ranks.h"

#include "base/progress_meter.h"
#include "support/errors.h"

#include <chrono>
#include <thread>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;

TEST(Counts, BeyondWhatMpiTakesAreRefused)
{
  EXPECT_EQ(to_mpi_count(2147483647), 2147483647);
  EXPECT_THAT(message_of<SizeError>([] { to_mpi_count(2147483648); }),
              testing::HasSubstr("2147483648 items"));
}

TEST(FailureOnRanks, OfAnyTypeReachesAll)
{
  struct Cancelled
  {
  };
  const Ranks ranks(MPI_COMM_WORLD);
  const auto cancel_on_first = [&]
  {
    if (ranks.rank() == 0)
      throw Cancelled();
  };
  if (ranks.rank() == 0)
    EXPECT_THROW(ranks.together(cancel_on_first), Cancelled);
  else
    EXPECT_THROW(ranks.together(cancel_on_first), Error);
}

TEST(FailureOnRanks, OfACallbackStopsTheOthersBeforeTheyFinish)
{
  const Ranks ranks(MPI_COMM_WORLD);
  const bool cancels = ranks.rank() == ranks.size() - 1;
  const auto progress = [&](const std::string &, const double fraction)
  {
    if (cancels && fraction > 0)
      throw std::runtime_error("enough");
  };
  constexpr std::size_t n = 400;
  std::atomic<std::size_t> done = 0;
  const auto work = [&](const std::size_t begin, const std::size_t end)
  {
    if (!cancels)
      std::this_thread::sleep_for((end - begin) * std::chrono::milliseconds(100));
    done += end - begin;
  };
  ProgressMeter meter(progress, "step", n, ranks);
  EXPECT_EQ(message_of<std::runtime_error>([&] { meter.parallel_for(n, 1, work); }), "enough");
  EXPECT_TRUE(cancels || done < n);
  EXPECT_EQ(ranks.sum(1), ranks.size());
}
} // namespace
