#include <stringbem/solver/traction_solver.h>

#include "base/tolerance.h"
#include "solver/equation.h"
#include "solver/factorisation.h"
#include "solver/formulation_choice.h"

namespace StringBEM
{
using namespace internal;

template <int dim>
TractionSolver<dim>::TractionSolver(const Surface<dim> &surface, const Material &material,
                                    const SolverSettings &settings)
{
  check_tolerance("the tolerance", settings.tolerance);
  if (settings.gmres_tolerance)
    check_tolerance("the tolerance of GMRES", *settings.gmres_tolerance);
  const auto &patches = surface.discretization();
  if (settings.method == SolverMethod::factorised)
    Factorisation::check(*patches, settings.tolerance);
  data = choose_formulation(*patches, material, settings) == Formulation::direct
             ? set_up_direct(patches, material, settings)
             : set_up_indirect(patches, material, settings);
}

template <int dim>
Solution<dim> TractionSolver<dim>::solve(const Loads<dim> &loads) const
{
  return data->solve(loads);
}

template class TractionSolver<2>;
template class TractionSolver<3>;
} // namespace StringBEM
