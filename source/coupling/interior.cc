#include "coupling/interior.h"

#include <deal.II/lac/block_sparse_matrix.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace StringBEM::internal
{
using namespace dealii;

namespace
{
/** Up to this size, a direct solver beats SSOR in 3D. */
constexpr std::size_t small_matrix = 10000;

/**
 * A row of a stiffness matrix has other entries about as large as its diagonal one, since it exerts
 * no force under a translation. If they are below this part of it, the row prescribes a value, by
 * elimination or by a penalty.
 */
constexpr double least_coupling = 1e-8;

/** Given a column and its entry, which it may change. */
using Visitor = std::function<void(Dof, double &)>;

/** The first of this rank's entries. */
template <typename VectorType>
auto begin_of(VectorType &vector)
{
  return vector.begin();
}

#ifdef DEAL_II_WITH_TRILINOS
// From 9.8 on, deal.II's wrappers are Tpetra's where Trilinos has no Epetra.
#if DEAL_II_VERSION_GTE(9, 8, 0) && !defined(DEAL_II_TRILINOS_WITH_EPETRA)
/** Unlike a pointer, this keeps the entries on the host. */
auto begin_of(TrilinosWrappers::MPI::Vector &vector)
{
  return vector.trilinos_vector().getDataNonConst(0);
}

bool is_filled(const TrilinosWrappers::SparseMatrix &matrix)
{
  return matrix.trilinos_matrix().isFillComplete();
}

void visit_row(TrilinosWrappers::SparseMatrix &matrix, const int row, const Visitor &visitor)
{
  const auto columns = matrix.trilinos_matrix().getColMap();
  const auto local = matrix.trilinos_matrix().getLocalMatrixHost();
  const auto entries = local.row(row);
  for (int k = 0; k < entries.length; ++k)
    visitor(columns->getGlobalElement(entries.colidx(k)), entries.value(k));
}
#else
bool is_filled(const TrilinosWrappers::SparseMatrix &matrix)
{
  return matrix.trilinos_matrix().Filled();
}

void visit_row(TrilinosWrappers::SparseMatrix &matrix, const int row, const Visitor &visitor)
{
  int n_entries = 0, *columns = nullptr;
  double *values = nullptr;
  matrix.trilinos_matrix().ExtractMyRowView(row, n_entries, values, columns);
  for (int k = 0; k < n_entries; ++k)
    visitor(matrix.trilinos_matrix().GCID64(columns[k]), values[k]);
}
#endif
#endif

/** What does not depend on the kind of matrix. */
template <typename MatrixType, typename VectorType>
class InteriorOf : public Interior
{
public:
  Values multiply(const Values &u) const override
  {
    return apply([&](VectorType &dst, const VectorType &src) { full.vmult(dst, src); }, u);
  }

  Values solve(const Values &rhs, const double reduction) const override
  {
    if (direct)
      return apply(direct, rhs);
    return apply([&](VectorType &dst, const VectorType &src) { iterate(dst, src, reduction); },
                 rhs);
  }

protected:
  /**
   * Takes the interface out of `held`, which starts as a copy of `full`. `visit` runs over the
   * entries of one of its rows on this rank.
   */
  void hold(const Layout &layout, const std::function<void(std::size_t, const Visitor &)> &visit)
  {
    const std::vector<Dof> &owned = layout.unknowns.owned.indices;
    const Ranks &ranks = layout.unknowns.ranks;
    std::vector<bool> is_fixed(layout.unknowns.owned.n_dofs);
    for (const Dof dof : layout.fixed)
      is_fixed[dof] = true;

    Values diagonal(owned.size()), squares(owned.size()), couplings(owned.size());
    double typical = 0, n_not_positive = 0, total = 0;
    for (std::size_t r = 0; r < owned.size(); ++r)
    {
      visit(r,
            [&](const Dof column, double &value)
            {
              squares[r] += value * value;
              couplings[r] += column == owned[r] ? 0 : std::abs(value);
              if (column == owned[r])
                diagonal[r] = value;
              else if (is_fixed[column] || is_fixed[owned[r]])
                value = 0;
            });
      typical += is_fixed[owned[r]] ? std::abs(diagonal[r]) / layout.fixed.size() : 0;
      n_not_positive += diagonal[r] > 0 ? 0 : 1;
      total += squares[r];
    }
    typical = ranks.sum(typical);
    is_positive = ranks.sum(n_not_positive) == 0;
    if (!std::isfinite(ranks.sum(total)))
      throw InputError("the matrix has entries that are not finite.");
    const auto empty = std::find(squares.begin(), squares.end(), 0.);
    if (const double row = ranks.max(empty == squares.end() ? -1. : owned[empty - squares.begin()]);
        row >= 0)
      throw InputError("the matrix is singular: its row " + std::to_string(Dof(row)) +
                       " is zero. Assemble it before making the CoupledSolver.");
    find_prescribed_rows(layout, is_fixed, diagonal, couplings);

    for (std::size_t r = 0; r < owned.size(); ++r)
    {
      const double pivot = diagonal[r] != 0 ? std::abs(diagonal[r]) : squares[r] / typical;
      pivots.push_back(pivot / typical);
      // An incompressible region that is held all round leaves its pressure open. The solver is
      // only a preconditioner, so it may see a little compressibility.
      if (diagonal[r] == 0)
        visit(r, [&](const Dof column, double &value)
              { value = column == owned[r] ? -1e-5 * pivot : value; });
    }

    Values x(owned.size()), y(owned.size());
    for (std::size_t r = 0; r < owned.size(); ++r)
    {
      x[r] = noise(owned[r]);
      y[r] = noise(owned[r], 0.5);
    }
    const Values product = multiply(y);
    is_symmetric = std::abs(ranks.sum(inner(x, product) - inner(y, multiply(x)))) <
                   1e-10 * std::sqrt(ranks.sum(inner(product, product)));
  }

  using Map = std::function<void(VectorType &, const VectorType &)>;

  MatrixType full, held;
  VectorType zero;

  /** One of these is set. */
  Map direct, preconditioner;

  bool is_positive = false, is_symmetric = false;

private:
  /** Refuses those on the interface, and notes the others. */
  void find_prescribed_rows(const Layout &layout, const std::vector<bool> &is_fixed,
                            const Values &diagonal, const Values &couplings)
  {
    const Unknowns &unknowns = layout.unknowns;
    double on_interface = -1;
    Values inner_counts(layout.dim);
    for (std::size_t r = 0; r < diagonal.size(); ++r)
    {
      if (couplings[r] > least_coupling * std::abs(diagonal[r]))
        continue;
      if (is_fixed[unknowns.owned.indices[r]])
        on_interface = unknowns.owned.indices[r];
      else if (!unknowns.is_constrained[r] && unknowns.components[r] < layout.dim)
        ++inner_counts[unknowns.components[r]];
    }
    if (const double row = unknowns.ranks.max(on_interface); row >= 0)
      throw InputError("the matrix prescribes a displacement on the interface, in row " +
                       std::to_string(Dof(row)) + " near " + layout.place_of(row) +
                       ". The exterior solid replaces the boundary condition there, so leave the "
                       "interface out of MatrixTools::apply_boundary_values and the constraints.");
    unknowns.ranks.sum(inner_counts);
    for (const double count : inner_counts)
      prescribes.push_back(count > 0);
  }

  Values apply(const Map &map, const Values &argument) const
  {
    VectorType src = zero, dst = zero;
    std::copy(argument.begin(), argument.end(), begin_of(src));
    map(dst, src);
    const auto first = begin_of(dst);
    return {first, first + argument.size()};
  }

  void iterate(VectorType &dst, const VectorType &src, const double reduction) const
  {
    struct
    {
      const Map &vmult;
    } const inverse{preconditioner};
    // The outer solver judges the result, so running out of steps is no failure.
    IterationNumberControl control(1000, reduction * src.l2_norm(), false, false);
    PrimitiveVectorMemory<VectorType> memory;
    if (is_symmetric && is_positive)
      SolverCG<VectorType>(control, memory).solve(held, dst, src, inverse);
    else
      SolverFGMRES<VectorType>(control, memory).solve(held, dst, src, inverse);
  }
};

[[noreturn]] void refuse_singular_matrix()
{
  throw InputError("the matrix is singular with the interface held fixed. Every part of the mesh "
                   "must be attached to the interface, or be held by constraints.");
}

/** The patterns must outlive the matrices, so they are in an earlier base. */
struct Pattern
{
  SparsityPattern pattern;
};

class SerialInterior : private Pattern, public InteriorOf<SparseMatrix<double>, Vector<double>>
{
public:
  template <typename MatrixType>
  SerialInterior(const MatrixType &matrix, const Layout &layout, const InteriorSolver choice)
  {
    if (layout.unknowns.ranks.size() > 1)
      throw InputError("the triangulation is divided among ranks, but the matrix is serial. Use a "
                       "TrilinosWrappers::SparseMatrix.");
    layout.unknowns.owned.check_size(matrix.m());
    layout.unknowns.owned.check_size(matrix.n());
    const auto for_each_entry = [&](const auto &work)
    {
      for (Dof row = 0; row < matrix.m(); ++row)
        for (auto entry = matrix.begin(row), end = matrix.end(row); entry != end; ++entry)
          if (entry->value() != 0)
            work(row, entry->column(), entry->value());
    };
    std::vector<std::vector<Dof>> columns(matrix.m());
    for_each_entry([&](const Dof i, const Dof j, double) { columns[i].push_back(j); });
    pattern.copy_from(matrix.m(), matrix.m(), columns.begin(), columns.end());
    full.reinit(pattern);
    for_each_entry([&](const Dof i, const Dof j, const double value) { full.set(i, j, value); });
    held.reinit(pattern);
    held.copy_from(full);
    zero.reinit(matrix.m());
    hold(layout,
         [&](const std::size_t row, const Visitor &visitor)
         {
           for (auto entry = held.begin(row), end = held.end(row); entry != end; ++entry)
           {
             double value = entry->value();
             visitor(entry->column(), value);
             entry->value() = value;
           }
         });

    if (choice == InteriorSolver::iterative ||
        (choice == InteriorSolver::automatic && is_positive && layout.dim == 3 &&
         matrix.m() > small_matrix))
    {
      ssor.initialize(held, 1.2);
      preconditioner = [this](auto &dst, const auto &src)
      {
        ssor.vmult(dst, src);
      };
      return;
    }
    try
    {
      factors.initialize(held);
    }
    catch (const SparseDirectUMFPACK::ExcUMFPACKError &)
    {
      refuse_singular_matrix();
    }
    direct = [this](auto &dst, const auto &src)
    {
      factors.vmult(dst, src);
    };
  }

private:
  PreconditionSSOR<SparseMatrix<double>> ssor;
  SparseDirectUMFPACK factors;
};

#ifdef DEAL_II_WITH_TRILINOS
class TrilinosInterior
    : public InteriorOf<TrilinosWrappers::SparseMatrix, TrilinosWrappers::MPI::Vector>
{
public:
  TrilinosInterior(const TrilinosWrappers::SparseMatrix &matrix, const Layout &layout,
                   const InteriorSolver choice)
  {
    const Unknowns &unknowns = layout.unknowns;
    unknowns.owned.check_size(matrix.m());
    unknowns.owned.check_size(matrix.n());
    const IndexSet rows = matrix.locally_owned_range_indices();
    const bool fits =
        is_filled(matrix) && rows.n_elements() == unknowns.owned.indices.size() &&
        std::equal(unknowns.owned.indices.begin(), unknowns.owned.indices.end(), rows.begin());
    if (unknowns.ranks.min(fits ? 1 : 0) == 0)
      throw InputError("the matrix must be compressed, and each rank must own the rows of its "
                       "locally owned degrees of freedom.");
    full.copy_from(matrix);
    held.copy_from(matrix);
    zero.reinit(rows, matrix.get_mpi_communicator());
    hold(layout,
         [&](const std::size_t row, const Visitor &visitor) { visit_row(held, row, visitor); });

    if (choice == InteriorSolver::direct || (choice == InteriorSolver::automatic && !is_positive))
    {
      try
      {
        factors.initialize(held);
      }
      catch (const TrilinosWrappers::SolverDirect::ExcTrilinosError &)
      {
        refuse_singular_matrix();
      }
      direct = [this](auto &dst, const auto &src)
      {
        factors.solve(dst, src);
      };
      return;
    }
    TrilinosWrappers::PreconditionAMG::AdditionalData data;
    data.elliptic = is_symmetric;
    data.aggregation_threshold = 0.02;
    const std::vector<unsigned char> &components = unknowns.components;
    const double last =
        components.empty() ? 0 : *std::max_element(components.begin(), components.end());
    data.constant_modes.assign(unknowns.ranks.max(last) + 1, std::vector<bool>(components.size()));
    for (std::size_t r = 0; r < components.size(); ++r)
      data.constant_modes[components[r]][r] = true;
    amg.initialize(held, data);
    preconditioner = [this](auto &dst, const auto &src)
    {
      amg.vmult(dst, src);
    };
  }

private:
  TrilinosWrappers::PreconditionAMG amg;
  SolverControl control{1, 0, false, false};
  TrilinosWrappers::SolverDirect factors{control};
};
#endif
} // namespace

std::unique_ptr<Interior> make_interior(const SparseMatrix<double> &matrix,
                                        const Interior::Layout &layout, const InteriorSolver choice)
{
  return std::make_unique<SerialInterior>(matrix, layout, choice);
}

std::unique_ptr<Interior> make_interior(const BlockSparseMatrix<double> &matrix,
                                        const Interior::Layout &layout, const InteriorSolver choice)
{
  return std::make_unique<SerialInterior>(matrix, layout, choice);
}

#ifdef DEAL_II_WITH_TRILINOS
std::unique_ptr<Interior> make_interior(const TrilinosWrappers::SparseMatrix &matrix,
                                        const Interior::Layout &layout, const InteriorSolver choice)
{
  return std::make_unique<TrilinosInterior>(matrix, layout, choice);
}
#endif
} // namespace StringBEM::internal
