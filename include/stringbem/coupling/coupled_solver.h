#pragma once

#include <stringbem/coupling/exterior_solid.h>

namespace StringBEM
{
namespace internal
{
template <int dim>
class CoupledSystem;
}

/** How CoupledSolver treats the finite element system with its interface held fixed. */
enum class InteriorSolver
{
  /**
   * `direct` for a serial matrix that is 2D or small, and for any matrix with a diagonal entry that
   * is not positive. Otherwise `iterative`.
   */
  automatic,
  /** UMFPACK for deal.II's matrices. KLU for Trilinos's, which factorises on one rank. */
  direct,
  /** CG, or GMRES if the matrix is not symmetric: with AMG for Trilinos, and SSOR otherwise. */
  iterative
};

/**
 * Solves a finite element system together with the ExteriorSolid around it, for any number of
 * right-hand sides and loads.
 *
 * @code
 * const ExteriorSolid<3> exterior(mapping, dof_handler, constraints, {0}, material);
 * const CoupledSolver<3> solver(exterior, system_matrix);
 * const auto response = solver.solve(solution, system_rhs, remote_stress(stress));
 * constraints.distribute(solution);
 * std::cout << response.solution().stress(Point<3>(2, 0, 0));
 * @endcode
 *
 * The matrix and the right-hand side are assembled as usual, with the constraints that the solid
 * was given and no boundary condition on the interface. The matrix need not be symmetric.
 */
template <int dim>
class CoupledSolver
{
public:
  /**
   * Copies the matrix and prepares its solver. For a serial triangulation.
   * @throws InputError if the matrix does not belong to the solid's DoFHandler, has a boundary
   * condition on the interface, or is singular with the interface held fixed.
   */
  CoupledSolver(const ExteriorSolid<dim> &exterior, const dealii::SparseMatrix<double> &matrix,
                InteriorSolver interior = InteriorSolver::automatic);

  /** The same for a block matrix. */
  CoupledSolver(const ExteriorSolid<dim> &exterior, const dealii::BlockSparseMatrix<double> &matrix,
                InteriorSolver interior = InteriorSolver::automatic);

#ifdef DEAL_II_WITH_TRILINOS
  /** The same for a compressed Trilinos matrix, on any number of ranks. Collective. */
  CoupledSolver(const ExteriorSolid<dim> &exterior,
                const dealii::TrilinosWrappers::SparseMatrix &matrix,
                InteriorSolver interior = InteriorSolver::automatic);
#endif

  /**
   * Overwrites `solution`, a vector without ghost entries, with the `u` of `(K + S) u = rhs + G`,
   * where `G` comes from `loads`. As after any solver, distribute the constraints next. Collective.
   * @throws InputError if a vector does not fit, or a load does not suit the solid or is not
   * finite.
   * @throws ConvergenceError
   */
  template <typename VectorType>
  ExteriorResponse<dim> solve(VectorType &solution, const VectorType &rhs,
                              const Loads<dim> &loads = {}) const
  {
    const internal::DofEntries &entries = owned_entries();
    entries.check_writable(solution);
    const auto [values, response] = solve_entries(entries.read(rhs), loads);
    solution = 0;
    entries.add(values, solution);
    return response;
  }

private:
  const internal::DofEntries &owned_entries() const;
  std::pair<std::vector<double>, ExteriorResponse<dim>>
  solve_entries(const std::vector<double> &rhs, const Loads<dim> &loads) const;

  std::shared_ptr<const internal::CoupledSystem<dim>> data;
};
} // namespace StringBEM
