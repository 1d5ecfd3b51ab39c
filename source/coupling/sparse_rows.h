#pragma once

#include "base/exchange.h"
#include "coupling/values.h"

#include <functional>

namespace StringBEM::internal
{
/**
 * This rank's rows of a sparse matrix. The vectors that it multiplies are divided among the ranks,
 * and a product fetches only the entries that the rows need.
 */
class SparseRows
{
public:
  /** Columns and their values. */
  using Row = std::vector<std::pair<std::size_t, double>>;

  SparseRows() = default;

  /** The columns count through all ranks, and this one has those in `owned`. Collective. */
  SparseRows(std::vector<Row> rows, const Span &owned, const Ranks &ranks);

  /** This rank's entries, followed by the copies of others. Collective, like the products. */
  Values with_copies(Values x) const;

  Values times(const Values &x) const;
  Values transposed_times(const Values &y) const;

  /** Of a square matrix. */
  Values diagonal() const;

  /** The index among all ranks' of a column in `rows`. */
  std::size_t global_column(std::size_t column) const;

  /** Their columns are places in the result of with_copies(). */
  std::vector<Row> rows;

  Span owned{};
  Ranks ranks;

private:
  std::vector<std::size_t> copied;
  Exchange exchange;
};

/** Whether the diagonal alone preconditions a matrix on a mesh of any size. */
enum class Conditioning
{
  like_a_mass,
  like_a_laplacian
};

/** Maps this rank's entries of a right-hand side to those of the solution. Collective. */
using SparseInverse = std::function<Values(const Values &)>;

/**
 * For a symmetric, positive definite matrix. One rank factorises it, and several iterate until the
 * residual has fallen by `reduction`. Collective.
 */
SparseInverse invert(const SparseRows &matrix, Conditioning conditioning, double reduction);
} // namespace StringBEM::internal
