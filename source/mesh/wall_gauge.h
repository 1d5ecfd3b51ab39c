#pragma once

#include "geometry/boundary.h"
#include "geometry/locator.h"

namespace StringBEM::internal
{
/** Tells where a body is too thin for a patch: bending magnifies the error of one that spans many
 * thicknesses. */
template <int dim>
class WallGauge
{
public:
  /** The boundary must outlive the gauge, and keep its cells. `degree` is that of the solve. */
  WallGauge(const Boundary<dim> &boundary, int degree);

  /** Whether a piece of `cell` with the given centre and normal may not be as long as `along`. */
  bool is_too_long(const Patch<dim> &cell, const Vec<dim> &centre, const Vec<dim> &normal,
                   const Vec<dim> &along) const;

private:
  /** The same for the material of one component, which lies behind `normal`. */
  bool is_too_long_for(unsigned int component, const Patch<dim> &cell, const Vec<dim> &centre,
                       const Vec<dim> &normal, const Vec<dim> &along) const;

  const Boundary<dim> &boundary;
  Locator<dim> locator;

  /** The length that a patch may have, in thicknesses. */
  double max_ratio;
};
} // namespace StringBEM::internal
