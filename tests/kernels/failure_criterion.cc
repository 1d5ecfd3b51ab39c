#include "io/files.h"

#include <stringbem/kernels/failure_criterion.h>

#include <cmath>

namespace
{
using namespace StringBEM;
using Tests::refusal;
TEST(MohrCoulomb, FactorIsOneOnCirclesThatTouchTheEnvelope)
{
  // A circle about p touches tau = c + sigma tan(phi) if its radius is c cos(phi) + p sin(phi).
  const auto rock = FailureCriterion::mohr_coulomb(4, 30);
  for (const double p : {-3., 0., 25.})
  {
    const double radius = 2 * std::sqrt(3.) + p / 2;
    EXPECT_NEAR(rock.strength_factor({-p, -p - radius, -p + radius}), 1, 1e-13);
  }
  EXPECT_NEAR(rock.strength_factor({0, 0, -4}), 2 * std::sqrt(3.), 1e-13);
}

TEST(MohrCoulomb, TensionBeyondTheApexOrTheCutOffLeavesNoStrength)
{
  EXPECT_EQ(FailureCriterion::mohr_coulomb(4, 45).strength_factor({5, 5, 5}), 0);
  EXPECT_GT(FailureCriterion::mohr_coulomb(4, 45).strength_factor({2, 0, 0}), 1);
  EXPECT_EQ(FailureCriterion::mohr_coulomb(4, 45, 1).strength_factor({2, 0, 0}), 0);
}

TEST(MohrCoulomb, FreeWallHasItsUniaxialStrengthWithoutAnyInTension)
{
  for (const double rounding : {-1e-15, 1e-15})
    EXPECT_NEAR(FailureCriterion::mohr_coulomb(4, 30, 0).strength_factor({rounding, -1, -4}),
                2 * std::sqrt(3.), 1e-13);
  EXPECT_EQ(FailureCriterion::mohr_coulomb(4, 30, 0).strength_factor({1e-6, -1, -4}), 0);
}

TEST(HoekBrown, IntactRockFailsAtItsUniaxialTriaxialAndTensileStrengths)
{
  const auto rock = FailureCriterion::hoek_brown(100, 15);
  EXPECT_NEAR(rock.strength_factor({0, 0, -100}), 1, 1e-13);
  EXPECT_NEAR(rock.strength_factor({-20, -20, -120}), 2, 1e-13);
  EXPECT_NEAR(rock.strength_factor({50 * (std::sqrt(229.) - 15), 0, 0}), 1, 1e-11);
}

TEST(HoekBrown, JointedRockHasTheConstantsOfItsGsi)
{
  // GSI = 55 and D = 0.5 give mb = 1.17319, s = 0.00247875 and a = 0.504048 for mi = 10.
  EXPECT_NEAR(FailureCriterion::hoek_brown(100, 10, 55, 0.5).strength_factor({-2, -5, -12}),
              10 * std::pow(0.0234638 + 0.00247875, 0.504048), 1e-5);
}

TEST(FailureCriterion, FactorIsCappedAndKeepsNaN)
{
  const auto rock = FailureCriterion::hoek_brown(100, 15);
  EXPECT_EQ(rock.strength_factor({-1, -1, -1}), 100);
  EXPECT_TRUE(std::isnan(rock.strength_factor({NAN, NAN, NAN})));
}

TEST(FailureCriterion, ImpossibleConstantsAreRefused)
{
  EXPECT_THAT(refusal([] { FailureCriterion::mohr_coulomb(1, 90); }),
              testing::HasSubstr("friction angle is 90"));
  EXPECT_THAT(refusal([] { FailureCriterion::hoek_brown(100, 10, 120); }),
              testing::HasSubstr("GSI is 120"));
}
} // namespace
