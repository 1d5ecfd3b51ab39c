#pragma once

#include "base/vec.h"

#include <TopoDS_Face.hxx>

#include <vector>

namespace StringBEM::internal::Cad
{
/** The points at which a face has no tangent plane: a cone's apex, but not a sphere's pole. */
std::vector<Vec<3>> tips_of(const TopoDS_Face &face);

bool has_tip_within(const std::vector<Vec<3>> &tips, const Vec<3> &point, double distance);
} // namespace StringBEM::internal::Cad
