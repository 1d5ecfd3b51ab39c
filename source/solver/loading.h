#pragma once

#include "geometry/discretization.h"
#include "kernels/point_source.h"
#include "solver/local_support.h"
#include "solver/particular_solution.h"

namespace StringBEM::internal
{
/**
 * A solid under its loads, in the frame of a surface. The total field is the particular one of each
 * subdomain plus the solution of an equation. It calls the user's functions, so not in parallel.
 */
template <int dim>
class Loading
{
public:
  /** Collective. @throws InputError if the loads do not suit the surface or the solid. */
  Loading(const Discretization<dim> &surface, SolidParts<dim> solid, const Loads<dim> &loads);

  LocalSupport<dim> support(const Patch<dim> &patch, const Vec<dim> &normal) const
  {
    return {solid, boundary->frame, patch, normal};
  }

  /** What the loads apply at a point of a patch. */
  Vec<dim> traction(const Patch<dim> &patch, const Vec<dim> &position,
                    const Vec<dim> &normal) const;

  Vec<dim> particular_displacement(unsigned int subdomain, const Vec<dim> &position) const
  {
    return particulars[subdomain].displacement(position);
  }

  dealii::SymmetricTensor<2, dim> particular_stress(unsigned int subdomain,
                                                    const Vec<dim> &position) const;

  /** Moves the unbounded solid and all that is bonded to it. */
  void translate_far_field(const Vec<dim> &translation);

  const Material &material(const unsigned int zone) const { return fillings[zone].material; }

  /** What Solution::full_stress() returns. */
  dealii::SymmetricTensor<2, 3> full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                                            const dealii::Point<dim> &point,
                                            unsigned int zone) const;

  const SolidParts<dim> solid;
  const LoadSum<dim> loads;

private:
  std::shared_ptr<const Boundary<dim>> boundary;
  std::vector<typename SolidParts<dim>::Filling> fillings;
  std::vector<ParticularSolution<dim>> particulars;

  /** The forces of the loads, each over its area. */
  std::vector<Vec<dim>> spread_forces;
};
} // namespace StringBEM::internal
