#include "summation/hard_clouds.h"
#include "summation/sums.h"

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;
using namespace StringBEM::Testing;

/** Shares the sources among all ranks, and the targets among the first `n_owners` ranks, and
 * compares with one rank's direct sum. */
template <int dim>
void expect_serial_values(const Cloud<dim> &cloud, const unsigned int n_owners,
                          const SummationMethod method)
{
  const Ranks ranks(MPI_COMM_WORLD);
  const auto start = [&](const unsigned int rank)
  {
    return cloud.targets.begin() + cloud.targets.size() * std::min(rank, n_owners) / n_owners;
  };
  Cloud<dim> share = cloud;
  share.targets.assign(start(ranks.rank()), start(ranks.rank() + 1));

  const auto strengths = cloud.smooth_strengths();
  const std::size_t begin = cloud.sources.size() * ranks.rank() / ranks.size(),
                    end = cloud.sources.size() * (ranks.rank() + 1) / ranks.size();
  share.sources = part_of(cloud.sources, begin, end);
  auto settings = settings_for(Kernel::loaded, 0.3, Quantity::displacement_and_traction);
  const auto exact = sum(cloud, strengths, settings, SummationMethod::direct);
  settings.ranks = ranks;
  for (const double tolerance : {1e-4, 1e-9})
  {
    settings.tolerance = tolerance;
    EXPECT_LT(error_of(dim, settings.quantity,
                       ranks.gather(sum(share, part_of(strengths, dim * begin, dim * end), settings,
                                        method)),
                       exact),
              tolerance);
  }
}

template <typename Dimension>
class SumOnRanks : public testing::Test
{
protected:
  unsigned int n_ranks = Ranks(MPI_COMM_WORLD).size();
};
TYPED_TEST_SUITE(SumOnRanks, Dimensions, );

TYPED_TEST(SumOnRanks, MatchesTheSerialSum)
{
  constexpr int dim = TypeParam::value;
  for (const auto &cloud :
       {smooth_boundary<dim>(3000, 0.3), separated<dim>(1500), scattered<dim>(1500)})
    expect_serial_values(cloud, this->n_ranks, SummationMethod::fast_multipole);
}

TYPED_TEST(SumOnRanks, GathersTheSourcesOfADirectSum)
{
  expect_serial_values(scattered<TypeParam::value>(200), this->n_ranks, SummationMethod::direct);
}

TYPED_TEST(SumOnRanks, AgreesOnTheMethodWhenSomeRanksHaveNoTargets)
{
  expect_serial_values(smooth_boundary<TypeParam::value>(3000, 0.3), 1, SummationMethod::automatic);
}

TYPED_TEST(SumOnRanks, TakesFewerSourcesThanRanks)
{
  auto cloud = scattered<TypeParam::value>(500);
  cloud.sources.resize(1);
  expect_serial_values(cloud, this->n_ranks, SummationMethod::fast_multipole);
}
} // namespace
