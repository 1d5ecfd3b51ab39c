#pragma once

#include "geometry/patch.h"
#include "geometry/patch_string.h"
#include "quadrature/rule.h"

namespace StringBEM::internal
{
/**
 * Fills `rule` for a target close to a patch, along lines that are parallel to the nearest side.
 * The lines, and the points on each, are graded toward the target.
 * @return The point that those of the rule are relative to. None if the patch is too curved for
 * this, or the target too close to it or among its strings.
 */
std::optional<Ref> line_rule(const Patch<3> &patch, const PatchString<3> &string,
                             const Vec<3> &target, const Accuracy &accuracy, Rule &rule);
} // namespace StringBEM::internal
