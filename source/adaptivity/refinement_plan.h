#pragma once

#include "fields/surface_fields.h"

#include <stringbem/solver/formulation.h>

namespace StringBEM::internal
{
/** What is known of the error on a patch. */
struct PatchDiagnosis
{
  PatchError error;

  /** The factor by which its largest error has to fall for the sake of the peak stress. */
  double peak_excess = 0;

  /** Whether the unknown is singular at its kinks, so that it converges slowly there. */
  bool is_singular = false;

  /** Includes the other side of an interface, which is cut alike. */
  void add(const PatchDiagnosis &twin)
  {
    error = {error.along_u + twin.error.along_u, error.along_v + twin.error.along_v};
    peak_excess = std::max(peak_excess, twin.peak_excess);
    is_singular = is_singular || twin.is_singular;
  }
};

/** The patches that a refinement would give, with the error that they are expected to have. */
template <int dim>
struct RefinementPlan
{
  std::vector<Patch<dim>> patches;
  double expected_error = 0;
};

/**
 * Cuts the patches that the peak asks for, and then the worst patch again and again, until `goal`
 * is expected or `max_nodes` is reached. The errors of children are guessed from the rates of
 * singular stresses, and of smooth ones in the given equation.
 */
template <int dim>
RefinementPlan<dim> plan_refinement(const Discretization<dim> &surface,
                                    const std::vector<PatchDiagnosis> &diagnoses,
                                    Formulation formulation, double goal, std::size_t max_nodes);
} // namespace StringBEM::internal
