#include "algebra/dense_algebra.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <cmath>
#include <numeric>

static_assert(std::is_same_v<dealii::types::blas_int, int>, "LAPACK must have 32-bit indices");

// deal.II has no wrapper of the pivoted QR factorisation.
extern "C" void DEAL_II_FORTRAN_MANGLE(dgeqp3, DGEQP3)(const int *rows, const int *columns,
                                                       double *matrix, const int *stride,
                                                       int *pivots, double *tau, double *work,
                                                       const int *work_size, int *status);

namespace StringBEM::internal
{
namespace
{
Indices first_indices(const std::size_t n)
{
  Indices indices(n);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/** The square factor R of a tall matrix, which has the same relations between its columns. */
Dense triangular_factor(Dense matrix)
{
  const int m = matrix.rows, n = matrix.columns, work_size = 64 * n;
  std::vector<double> tau(n), work(work_size);
  int status = 0;
  dealii::geqrf(&m, &n, matrix.entries.data(), &m, tau.data(), work.data(), &work_size, &status);
  Dense factor(n, n);
  for (int j = 0; j < n; ++j)
    std::copy_n(&matrix(0, j), j + 1, &factor(0, j));
  return factor;
}
} // namespace

Dense Dense::part(const Indices &some_rows, const Indices &some_columns) const
{
  Dense result(some_rows.size(), some_columns.size());
  for (std::size_t j = 0; j < result.columns; ++j)
    for (std::size_t i = 0; i < result.rows; ++i)
      result(i, j) = (*this)(some_rows[i], some_columns[j]);
  return result;
}

Dense Dense::transposed() const
{
  Dense result(columns, rows);
  for (std::size_t j = 0; j < columns; ++j)
    for (std::size_t i = 0; i < rows; ++i)
      result(j, i) = (*this)(i, j);
  return result;
}

void Dense::set_block(const std::size_t row, const std::size_t column, const Dense &block)
{
  for (std::size_t j = 0; j < block.columns; ++j)
    for (std::size_t i = 0; i < block.rows; ++i)
      (*this)(row + i, column + j) = block(i, j);
}

Dense plus_product(Dense c, const double factor, const Dense &a, const Dense &b)
{
  const int m = c.rows, n = c.columns, k = a.columns;
  const double one = 1;
  if (m > 0 && n > 0 && k > 0)
    dealii::gemm("N", "N", &m, &n, &k, &factor, a.entries.data(), &m, b.entries.data(), &k, &one,
                 c.entries.data(), &m);
  return c;
}

DenseLU::DenseLU(Dense matrix) : factors(std::move(matrix)), pivots(factors.rows)
{
  const int n = factors.rows;
  int status = 0;
  if (n > 0)
    dealii::getrf(&n, &n, factors.entries.data(), &n, pivots.data(), &status);
  if (status != 0)
    throw ConvergenceError("the factorisation met a singular matrix. Use the iterative solver.");
}

Dense DenseLU::solve(const char *operation, Dense b) const
{
  const int n = b.rows, columns = b.columns;
  int status = 0;
  if (n > 0 && columns > 0)
    dealii::getrs(operation, &n, &columns, factors.entries.data(), &n, pivots.data(),
                  b.entries.data(), &n, &status);
  return b;
}

Dense DenseLU::solve(Dense b) const
{
  return solve("N", std::move(b));
}

Dense DenseLU::solve_transposed(Dense b) const
{
  return solve("T", std::move(b));
}

Dense DenseLU::inverse() const
{
  Dense identity(factors.rows, factors.rows);
  for (std::size_t i = 0; i < identity.rows; ++i)
    identity(i, i) = 1;
  return solve(std::move(identity));
}

Interpolation interpolate_columns(Dense matrix, const double tolerance)
{
  if (matrix.entries.empty())
    return {{}, first_indices(matrix.columns), {0, matrix.columns}};
  // Pivoting is slow, so it is done on as few rows as possible.
  if (matrix.rows > matrix.columns)
    matrix = triangular_factor(std::move(matrix));
  const int m = matrix.rows, n = matrix.columns, work_size = 66 * (n + 1);
  std::vector<int> pivots(n);
  std::vector<double> tau(n), work(work_size);
  int status = 0, rank = 0;
  DEAL_II_FORTRAN_MANGLE(dgeqp3, DGEQP3)
  (&m, &n, matrix.entries.data(), &m, pivots.data(), tau.data(), work.data(), &work_size, &status);
  while (rank < m && std::abs(matrix(rank, rank)) > tolerance)
    ++rank;
  if (const int rest = n - rank; rank > 0 && rest > 0)
    dealii::trtrs("U", "N", "N", &rank, &rest, &matrix(0, 0), &m, &matrix(0, rank), &m, &status);

  Indices leading = first_indices(rank), trailing = first_indices(n);
  trailing.erase(trailing.begin(), trailing.begin() + rank);
  std::sort(leading.begin(), leading.end(),
            [&](const unsigned int a, const unsigned int b) { return pivots[a] < pivots[b]; });
  Interpolation result{{}, {}, matrix.part(leading, trailing)};
  for (const unsigned int k : leading)
    result.skeleton.push_back(pivots[k] - 1);
  for (const unsigned int k : trailing)
    result.redundant.push_back(pivots[k] - 1);
  return result;
}
} // namespace StringBEM::internal
