#pragma once

#include <stringbem/solver/adaptivity.h>

/** Problems with supports whose results are published, or known from finite elements. */
namespace held_parts
{
/** A value, with the solve that gave it. */
template <int dim>
struct Result
{
  double value;
  StringBEM::AdaptiveResult<dim> solve;
};

/** The mean deflection at the tip of a bar of 10 x 1 x 1 in 12 facets, under a unit shear. */
Result<3> cantilever(double target_error);

/** NAFEMS LE1, an elliptic membrane: the stress along y at (2, 0), in MPa. */
Result<2> nafems_le1(double target_error);

/** NAFEMS LE10, a thick plate on a band of a twentieth of its thickness: the same on its top. */
Result<3> nafems_le10(double target_error);

/** The rise of Cook's membrane at (48, 52). */
Result<2> cooks_membrane(double target_error);
} // namespace held_parts
