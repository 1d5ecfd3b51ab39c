#pragma once

#include "coupling/interface.h"
#include "coupling/values.h"

#include <stringbem/coupling/coupled_solver.h>

namespace StringBEM::internal
{
/** A copy of the user's matrix K, and a solver for it with the interface held fixed. */
class Interior
{
public:
  /** What the solver needs to know of the space. */
  struct Layout
  {
    int dim;
    const Unknowns &unknowns;

    /** The degrees of freedom on the interface, of all ranks, in ascending order. */
    const std::vector<Dof> &fixed;

    /** Where one of those is, for a message. Collective. */
    std::function<std::string(Dof)> place_of;
  };

  virtual ~Interior() = default;

  /** K u, for this rank's entries. Collective. */
  virtual Values multiply(const Values &u) const = 0;

  /**
   * A solution for a right-hand side that is zero on the interface, with at most about `reduction`
   * times its residual. Collective.
   */
  virtual Values solve(const Values &rhs, double reduction) const = 0;

  /** For each row, the size of its pivot over that of a typical one on the interface. */
  Values pivots;

  /**
   * For each direction, whether the matrix prescribes an inner displacement that the constraints
   * do not know of.
   */
  std::vector<bool> prescribes;
};

/** Collective. */
std::unique_ptr<Interior> make_interior(const dealii::SparseMatrix<double> &matrix,
                                        const Interior::Layout &layout, InteriorSolver choice);
std::unique_ptr<Interior> make_interior(const dealii::BlockSparseMatrix<double> &matrix,
                                        const Interior::Layout &layout, InteriorSolver choice);
std::unique_ptr<Interior> make_interior(const dealii::TrilinosWrappers::SparseMatrix &matrix,
                                        const Interior::Layout &layout, InteriorSolver choice);
} // namespace StringBEM::internal
