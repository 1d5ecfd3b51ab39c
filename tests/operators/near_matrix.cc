#include "operators/near_matrix.h"
#include "support/point_clouds.h"

#include <gtest/gtest.h>

#include <numeric>

namespace
{
using namespace StringBEM::internal;

TEST(NearMatrix, KeepsBlocksOfEverySizeToItsTolerance)
{
  constexpr int n_rows = 3, n_columns = 15;
  StringBEM::Testing::Random random(1);
  for (const double tolerance : {1e-3, 1e-6, 1e-11})
    for (double size = 1e-16; size < 100; size *= 5)
    {
      std::vector<double> entries(std::size_t(n_rows) * n_columns), x(n_columns + 2), exact(n_rows);
      for (double &value : x)
        value = random.between(-1, 1);
      for (std::size_t k = 0; k < entries.size(); ++k)
      {
        entries[k] = size * random.between(-1, 1);
        exact[k / n_columns] += entries[k] * (x[k % n_columns] + x[k % n_columns + 2]);
      }
      NearMatrix matrix(1, n_rows, tolerance, NearMatrix::Scale::of_identity);
      matrix.append(0, {0, n_columns}, entries.data());
      matrix.append(0, {2, n_columns}, entries.data());

      std::vector<double> values(n_rows), first_row(x.size());
      matrix.add_product(x, values);
      for (int row = 0; row < n_rows; ++row)
        ASSERT_NEAR(values[row], exact[row], tolerance) << size;
      matrix.add_transposed_product({1, 0, 0}, first_row);
      ASSERT_NEAR(std::inner_product(x.begin(), x.end(), first_row.begin(), 0.), values[0],
                  1e-13 * size);
    }
}
} // namespace
