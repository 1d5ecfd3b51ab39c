#pragma once

#include "fields/patch_field.h"
#include "kernels/point_source.h"
#include "operators/rigid_motions.h"

namespace StringBEM::internal
{
/** The share of a patch in the squared relative error, by the direction that it varies in. */
struct PatchError
{
  double along_u = 0, along_v = 0;

  double total() const { return along_u + along_v; }
};

/**
 * By how much the stress at each side and corner of a patch differs from that of its neighbours,
 * where that is more than the error explains, and else 0. It marks where the exact stress is
 * singular, or jumps.
 */
struct StressJumps
{
  std::array<double, 4> at_sides{}, at_corners{};

  double largest() const
  {
    return std::max(*std::max_element(at_sides.begin(), at_sides.end()),
                    *std::max_element(at_corners.begin(), at_corners.end()));
  }
};

/** The Frobenius norm of a stress that is stored as in PointField. */
template <int dim>
double stress_norm(const Vec<n_stress_components(dim)> &stress)
{
  double sum = 0;
  for (int k = 0; k < n_stress_components(dim); ++k)
    sum += (k < dim ? 1 : 2) * stress[k] * stress[k];
  return std::sqrt(sum);
}

/**
 * The displacement and stress on the whole surface, without the particular solution, as polynomials
 * one degree above the unknowns. All members cover the patches that this rank holds.
 */
template <int dim>
struct SurfaceFields
{
  /** Interpolates values at this rank's `nodes`, and finds the jumps. Collective. */
  SurfaceFields(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                const std::vector<PointField<dim>> &fields,
                const std::vector<Vec<n_stress_components(dim)>> &stress_errors);

  /** The fields at a point of a patch, before any rigid motion is removed. */
  PointField<dim> at(const unsigned int patch, const Ref &at) const
  {
    return PointField<dim>::from_values(values.at(patch, at).data());
  }

  /** The likely size of the stress's error there. */
  double error_at(const unsigned int patch, const Ref &at) const
  {
    return stress_norm<dim>(stress_error.at(patch, at));
  }

  /** Sets `errors` and their sum from the squared errors of this rank's patches, and the squared
   * stress of all. Collective. */
  void set_errors(const std::vector<PatchError> &own, double squared_stress,
                  const Discretization<dim> &surface);

  /** Includes an error that shows only in the whole, by raising those of all patches alike. */
  void raise_errors(double further_error);

  PatchField<n_values(dim, Quantity::displacement_and_stress)> values;
  PatchField<n_stress_components(dim)> stress_error;
  std::vector<StressJumps> jumps;

  /** Stresses below this count as none. */
  double least_stress = 0;

  /** The mean motion of each bounded body, which only the indirect equation leaves open. */
  std::vector<RigidMotion<dim>> mean_motions;

  std::vector<PatchError> errors;

  /** The root of the sum of `errors`. */
  double estimated_error = 0;
};
} // namespace StringBEM::internal
