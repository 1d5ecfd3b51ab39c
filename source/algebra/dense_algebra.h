#pragma once

#include <cstddef>
#include <vector>

namespace StringBEM::internal
{
using Indices = std::vector<unsigned int>;

/** A matrix by columns, for BLAS and LAPACK. Either size may be zero. */
struct Dense
{
  Dense(const std::size_t rows = 0, const std::size_t columns = 0)
      : rows(rows), columns(columns), entries(rows * columns)
  {
  }

  double &operator()(const std::size_t i, const std::size_t j) { return entries[i + rows * j]; }
  double operator()(const std::size_t i, const std::size_t j) const
  {
    return entries[i + rows * j];
  }

  Dense part(const Indices &some_rows, const Indices &some_columns) const;
  Dense transposed() const;

  /** Overwrites the block that starts at the given row and column. */
  void set_block(std::size_t row, std::size_t column, const Dense &block);

  std::size_t rows, columns;
  std::vector<double> entries;
};

/** c + factor a b. */
Dense plus_product(Dense c, double factor, const Dense &a, const Dense &b);

/** The factors of a square matrix, with partial pivoting. */
class DenseLU
{
public:
  /** @throws ConvergenceError if the matrix is singular. */
  explicit DenseLU(Dense matrix);

  /** The inverse times `b`. */
  Dense solve(Dense b) const;

  /** The transpose of the inverse times `b`. */
  Dense solve_transposed(Dense b) const;

  Dense inverse() const;

private:
  Dense solve(const char *operation, Dense b) const;

  Dense factors;
  std::vector<int> pivots;
};

/** The `redundant` columns of a matrix are its `skeleton` columns times `weights`. */
struct Interpolation
{
  /** Ascending. */
  Indices skeleton;
  Indices redundant;
  Dense weights;
};

/** The fewest columns, by pivoted QR, that leave of each other one a norm below `tolerance`. */
Interpolation interpolate_columns(Dense matrix, double tolerance);
} // namespace StringBEM::internal
