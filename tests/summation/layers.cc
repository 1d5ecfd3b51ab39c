#include "summation/sums.h"

#include <numeric>

namespace
{
using namespace StringBEM;
using namespace StringBEM::internal;
using namespace StringBEM::Testing;

template <int dim>
std::vector<LayerPoint<dim>> layer_on(const std::vector<Target<dim>> &targets)
{
  std::vector<LayerPoint<dim>> points;
  points.reserve(targets.size());
  for (const Target<dim> &target : targets)
    points.push_back({target.position, target.normal});
  return points;
}

/** Strengths of both layers, or with Quantity::traction of the double layer alone. */
template <int dim>
std::vector<double> layer_strengths(const std::size_t n_points, const Quantity quantity)
{
  std::vector<double> strengths(2 * dim * n_points);
  for (std::size_t k = 0; k < strengths.size(); ++k)
    if (has_displacement(quantity) || k / dim % 2 == 1)
      strengths[k] = std::sin(1 + 1e-2 * k * k) + 0.5;
  return strengths;
}

template <typename Dimension>
class LayerSums : public testing::Test
{
};
TYPED_TEST_SUITE(LayerSums, Dimensions, );

TYPED_TEST(LayerSums, AreTheTransposeOfTheSumOverStrings)
{
  constexpr int dim = TypeParam::value;
  const Cloud<dim> cloud = smooth_boundary<dim>(500, 0.3);
  const std::vector<double> x = cloud.random_strengths(1);
  for (const Kernel kind : {Kernel::loaded, Kernel::balanced})
    for (const Quantity quantity : {Quantity::traction, Quantity::displacement_and_traction})
    {
      const std::vector<double> y = layer_strengths<dim>(cloud.targets.size(), quantity);
      const std::vector<double> forward =
          sum(cloud, x, settings_for(kind, 0.3, Quantity::displacement_and_traction),
              SummationMethod::direct);
      SummationSettings settings = settings_for(kind, 0.3, Quantity::displacement_and_traction);
      settings.method = SummationMethod::direct;
      const std::vector<double> backward =
          make_summation(layer_on(cloud.targets), cloud.sources, settings)->apply(y);
      const double expected = std::inner_product(y.begin(), y.end(), forward.begin(), 0.);
      EXPECT_NEAR(std::inner_product(x.begin(), x.end(), backward.begin(), 0.), expected,
                  1e-11 * std::abs(expected));
    }
}

TYPED_TEST(LayerSums, MeetEachToleranceAtStrings)
{
  constexpr int dim = TypeParam::value;
  const Cloud<dim> cloud = smooth_boundary<dim>(3000, 0.3);
  const auto layer = layer_on(cloud.targets);
  for (const Kernel kind : {Kernel::loaded, Kernel::balanced})
    for (const Quantity quantity : {Quantity::traction, Quantity::displacement_and_traction})
    {
      const std::vector<double> strengths = layer_strengths<dim>(layer.size(), quantity);
      SummationSettings settings = settings_for(kind, 0.3, Quantity::displacement_and_traction);
      settings.method = SummationMethod::direct;
      const auto exact = make_summation(layer, cloud.sources, settings)->apply(strengths);
      settings.method = SummationMethod::fast_multipole;
      for (const double tolerance : {1e-3, 1e-6, 1e-9})
      {
        settings.tolerance = tolerance;
        EXPECT_LT(relative_error(make_summation(layer, cloud.sources, settings)->apply(strengths),
                                 exact, 0, dim, dim),
                  tolerance);
      }
    }
}

TYPED_TEST(LayerSums, MeetEachToleranceAtPoints)
{
  constexpr int dim = TypeParam::value;
  constexpr Quantity quantity = Quantity::displacement_and_stress;
  const Cloud<dim> cloud = smooth_boundary<dim>(3000, 0.3);
  const auto layer = layer_on(cloud.targets);
  const std::vector<double> strengths = layer_strengths<dim>(layer.size(), quantity);
  for (const double nu : {0.3, 0.5})
  {
    SummationSettings settings = settings_for(Kernel::loaded, nu, quantity);
    settings.method = SummationMethod::direct;
    const auto exact = make_summation(layer, cloud.targets, settings)->apply(strengths);
    settings.method = SummationMethod::fast_multipole;
    for (const double tolerance : {1e-3, 1e-6, 1e-9})
    {
      settings.tolerance = tolerance;
      EXPECT_LT(error_of(dim, quantity,
                         make_summation(layer, cloud.targets, settings)->apply(strengths), exact),
                tolerance);
    }
  }
}
} // namespace
