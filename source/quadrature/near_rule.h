#pragma once

#include "geometry/patch.h"
#include "geometry/patch_string.h"
#include "quadrature/rule.h"

namespace StringBEM::internal
{
/** Where the points of a rule for a target off the patch lie. */
struct NearRule
{
  /** They are relative to this point, or else to the origin of the reference coordinates. */
  std::optional<Ref> origin;

  /** Whether they come so close to the target or its string that they need double precision. */
  bool is_delicate;
};

/** Fills `rule` for a target off the patch, however close to it or to its strings. */
template <int dim>
NearRule near_rule(const Patch<dim> &patch, const PatchString<dim> &string, const Vec<dim> &target,
                   const Accuracy &accuracy, Rule &rule);
} // namespace StringBEM::internal
