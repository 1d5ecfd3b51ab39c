#include <stringbem/solver/traction_solver.h>

#include "base/tolerance.h"
#include "geometry/ground_reach.h"
#include "solver/equation.h"
#include "solver/factorisation.h"
#include "solver/formulation_choice.h"
#include "solver/seams.h"
#include "solver/solid_checks.h"

namespace StringBEM
{
using namespace internal;

template <int dim>
TractionSolver<dim>::TractionSolver(const Surface<dim> &surface, const Material &material,
                                    const SolverSettings &settings)
    : TractionSolver(surface, Solid<dim>(material), settings)
{
}

template <int dim>
TractionSolver<dim>::TractionSolver(const Surface<dim> &surface, const Solid<dim> &solid,
                                    const SolverSettings &settings)
{
  check_tolerance("the tolerance", settings.tolerance);
  if (settings.gmres_tolerance)
    check_tolerance("the tolerance of GMRES", *settings.gmres_tolerance);
  const SolidParts<dim> &parts = solid.implementation();
  auto patches = with_ground_for(surface.discretization(), settings.tolerance);
  const Formulation formulation = choose_formulation(*patches, parts, settings);
  check_supports(*patches, parts);
  if (parts.supports.size() + parts.zones.size() > 0)
    patches = graded_toward_seams(patches, Loading<dim>(*patches, parts, {}));
  if (settings.method == SolverMethod::factorised)
    Factorisation::check(*patches, settings.tolerance);
  data = formulation == Formulation::direct ? set_up_direct(patches, parts, settings)
                                            : set_up_indirect(patches, parts.host, settings);
}

template <int dim>
Solution<dim> TractionSolver<dim>::solve(const Loads<dim> &loads) const
{
  return data->solve(loads);
}

template class TractionSolver<2>;
template class TractionSolver<3>;
} // namespace StringBEM
