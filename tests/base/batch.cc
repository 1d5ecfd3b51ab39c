#include <gtest/gtest.h>

#include "base/batch.h"

#include <stringbem/base/exceptions.h>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;

BatchedFunction doubling(std::vector<std::size_t> &sizes)
{
  return {1, [&sizes](std::vector<double> values)
          {
            sizes.push_back(values.size());
            for (double &value : values)
              value *= 2;
            return values;
          }};
}

TEST(Batches, HaveAllPointsOfALoopAndLeaveOutOnlyThoseThatDependOnValues)
{
  std::vector<std::size_t> sizes;
  const BatchedFunction twice = doubling(sizes);
  const double result = in_batches([&] { return twice({twice({1})[0] + twice({2})[0]})[0]; });
  EXPECT_EQ(result, 12);
  EXPECT_EQ(sizes, (std::vector<std::size_t>{3, 1}));
}

TEST(Batches, DoNotTakeTheirOwnZerosForBadInput)
{
  std::vector<std::size_t> sizes;
  const BatchedFunction twice = doubling(sizes);
  const auto require_positive = [&](const double x)
  {
    run_in_batches(
        [&]
        {
          if (twice({x})[0] <= 0)
            throw InputError("not positive");
        });
  };
  EXPECT_NO_THROW(require_positive(1));
  EXPECT_THROW(require_positive(-1), InputError);
}
} // namespace
