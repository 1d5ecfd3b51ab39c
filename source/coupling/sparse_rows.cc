#include "coupling/sparse_rows.h"

#include "coupling/krylov.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace StringBEM::internal
{
SparseRows::SparseRows(std::vector<Row> given, const Span &owned, const Ranks &ranks)
    : rows(std::move(given)), owned(owned), ranks(ranks)
{
  const auto is_owned = [&](const std::size_t column)
  {
    return column >= owned.begin && column < owned.end;
  };
  for (const Row &row : rows)
    for (const auto &entry : row)
      if (!is_owned(entry.first))
        copied.push_back(entry.first);
  std::sort(copied.begin(), copied.end());
  copied.erase(std::unique(copied.begin(), copied.end()), copied.end());
  for (Row &row : rows)
    for (auto &[column, value] : row)
      column = is_owned(column)
                   ? column - owned.begin
                   : owned.size() +
                         (std::lower_bound(copied.begin(), copied.end(), column) - copied.begin());
  std::vector<Span> wanted;
  for (const std::size_t column : copied)
    if (!wanted.empty() && wanted.back().end == column)
      ++wanted.back().end;
    else
      wanted.push_back({column, column + 1});
  exchange = Exchange(ranks, owned, wanted);
}

Values SparseRows::with_copies(Values x) const
{
  x.resize(owned.size() + copied.size());
  exchange.fetch(x.data(), 1, x.data() + owned.size());
  return x;
}

Values SparseRows::times(const Values &x) const
{
  const Values all = with_copies(x);
  Values result(rows.size());
  for (std::size_t r = 0; r < rows.size(); ++r)
    for (const auto &[column, value] : rows[r])
      result[r] += value * all[column];
  return result;
}

Values SparseRows::transposed_times(const Values &y) const
{
  Values result(owned.size() + copied.size());
  for (std::size_t r = 0; r < rows.size(); ++r)
    for (const auto &[column, value] : rows[r])
      result[column] += value * y[r];
  exchange.add_to_owners(result.data() + owned.size(), 1, result.data());
  result.resize(owned.size());
  return result;
}

Values SparseRows::diagonal() const
{
  Values result(rows.size());
  for (std::size_t r = 0; r < rows.size(); ++r)
    for (const auto &[column, value] : rows[r])
      if (column == r)
        result[r] = value;
  return result;
}

std::size_t SparseRows::global_column(const std::size_t column) const
{
  return column < owned.size() ? owned.begin + column : copied[column - owned.size()];
}

namespace
{
using DividedVector = dealii::LinearAlgebra::distributed::Vector<double>;

/** A map of this rank's entries, as deal.II's solvers take it. */
struct DividedMap
{
  std::function<Values(const Values &)> map;

  void vmult(DividedVector &dst, const DividedVector &src) const
  {
    const Values image = map({src.begin(), src.end()});
    std::copy(image.begin(), image.end(), dst.begin());
  }
};

SparseInverse factors_of(const SparseRows &whole)
{
  // deal.II's indices may have 64 bits or 32.
  std::vector<std::vector<std::pair<dealii::types::global_dof_index, double>>> entries;
  entries.reserve(whole.rows.size());
  for (const SparseRows::Row &row : whole.rows)
    entries.emplace_back(row.begin(), row.end());
  dealii::SparsityPattern pattern;
  pattern.copy_from(entries.size(), entries.size(), entries.begin(), entries.end());
  dealii::SparseMatrix<double> matrix(pattern);
  matrix.copy_from(entries.begin(), entries.end());
  const auto factors = std::make_shared<dealii::SparseDirectUMFPACK>();
  factors->initialize(matrix);
  return [factors](const Values &b)
  {
    dealii::Vector<double> x(b.begin(), b.end());
    factors->solve(x);
    return Values(x.begin(), x.end());
  };
}

SparseInverse preconditioner_of(const SparseRows &matrix,
                                [[maybe_unused]] const dealii::IndexSet &owned,
                                [[maybe_unused]] const Conditioning conditioning)
{
#ifdef DEAL_II_WITH_TRILINOS
  if (conditioning == Conditioning::like_a_laplacian)
  {
    using Index = dealii::types::global_dof_index;
    const MPI_Comm communicator = matrix.ranks.communicator();
    dealii::DynamicSparsityPattern pattern(owned.size(), owned.size(), owned);
    const auto for_each_entry = [&](const auto &work)
    {
      for (std::size_t r = 0; r < matrix.rows.size(); ++r)
        for (const auto &[column, value] : matrix.rows[r])
          work(matrix.owned.begin + r, matrix.global_column(column), value);
    };
    for_each_entry([&](const Index i, const Index j, double) { pattern.add(i, j); });
    const auto copy = std::make_shared<dealii::TrilinosWrappers::SparseMatrix>();
    copy->reinit(owned, owned, pattern, communicator);
    for_each_entry([&](const Index i, const Index j, const double x) { copy->set(i, j, x); });
    copy->compress(dealii::VectorOperation::insert);
    const auto amg = std::make_shared<dealii::TrilinosWrappers::PreconditionAMG>();
    amg->initialize(*copy);
    return [copy, amg, zero = DividedVector(owned, communicator)](const Values &b)
    {
      DividedVector src = zero, dst = zero;
      std::copy(b.begin(), b.end(), src.begin());
      amg->vmult(dst, src);
      return Values(dst.begin(), dst.end());
    };
  }
#endif
  return [diagonal = matrix.diagonal()](const Values &b)
  {
    return over(b, diagonal);
  };
}
} // namespace

SparseInverse invert(const SparseRows &matrix, const Conditioning conditioning,
                     const double reduction)
{
  const Ranks &ranks = matrix.ranks;
  if (ranks.size() == 1)
    return factors_of(matrix);
  dealii::IndexSet owned(static_cast<std::size_t>(ranks.max(matrix.owned.end)));
  if (matrix.owned.size() > 0)
    owned.add_range(matrix.owned.begin, matrix.owned.end);
  return [matrix, reduction, zero = DividedVector(owned, ranks.communicator()),
          preconditioner = DividedMap{preconditioner_of(matrix, owned, conditioning)}](Values b)
  {
    // What is not finite stays so, for the caller to refuse.
    const double size = norm(b, matrix.ranks);
    if (size == 0 || !std::isfinite(size))
      return scaled(std::move(b), size);
    DividedVector rhs = zero, x = zero;
    std::copy(b.begin(), b.end(), rhs.begin());
    // In exact arithmetic it would take no more steps than there are unknowns.
    constexpr unsigned int spare_steps = 1000;
    dealii::SolverControl control(x.size() + spare_steps, reduction * size, false, false);
    dealii::PrimitiveVectorMemory<DividedVector> memory;
    const DividedMap product{[&](const Values &v)
                             {
                               return matrix.times(v);
                             }};
    dealii::SolverCG<DividedVector>(control, memory).solve(product, x, rhs, preconditioner);
    return Values(x.begin(), x.end());
  };
}
} // namespace StringBEM::internal
