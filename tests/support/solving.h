#pragma once

#include "support/exact.h"
#include "support/shapes.h"

#include <stringbem/solver/adaptivity.h>

/** Short ways to set problems up, with a unit shear modulus. */
namespace solving
{
inline StringBEM::Material material(const double nu)
{
  return StringBEM::Material::from_young_poisson(2 * (1 + nu), nu);
}

template <int dim>
StringBEM::Solution<dim>
solve(const StringBEM::Surface<dim> &surface, const StringBEM::Loads<dim> &loads, const double nu,
      const double tolerance, const StringBEM::Kernel kernel = StringBEM::Kernel::loaded)
{
  StringBEM::SolverSettings settings;
  settings.tolerance = tolerance;
  settings.kernel = kernel;
  return StringBEM::TractionSolver<dim>(surface, material(nu), settings).solve(loads);
}

inline StringBEM::AdaptiveSettings aiming_at(const double target_error)
{
  StringBEM::AdaptiveSettings settings;
  settings.target_error = target_error;
  settings.tolerance = target_error / 10;
  return settings;
}

/** Solves for the given stress by the direct equation. */
template <int dim>
StringBEM::Solution<dim> solve_directly(const StringBEM::Surface<dim> &surface,
                                        const exact::StressField<dim> &stress, const double nu,
                                        StringBEM::SolverSettings settings = {})
{
  settings.formulation = StringBEM::Formulation::direct;
  return StringBEM::TractionSolver<dim>(surface, material(nu), settings)
      .solve(exact::loads_of<dim>(stress));
}

/** The surface as the program makes it. */
template <int dim>
StringBEM::Surface<dim> remeshed(const StringBEM::SurfaceMesh<dim> &mesh,
                                 const StringBEM::Domain domain = StringBEM::Domain::interior)
{
  typename StringBEM::Surface<dim>::AdditionalData data;
  data.facets = StringBEM::Facets::remeshed;
  return {mesh, domain, data};
}

inline StringBEM::SolverSettings with_tolerance(const double tolerance)
{
  StringBEM::SolverSettings settings;
  settings.tolerance = tolerance;
  return settings;
}

/** The field of a skew force at `source`. */
template <int dim>
exact::Kelvin<dim> force_at(const dealii::Point<dim> &source, const double nu = 0.25)
{
  exact::Kelvin<dim> kelvin{source, {}, nu};
  for (int d = 0; d < dim; ++d)
    kelvin.force[d] = 1 + d;
  return kelvin;
}
} // namespace solving
