#pragma once

#include "base/vec.h"
#include "io/element_mesh.h"

#include <functional>

namespace StringBEM::internal
{
/** Adds curved line elements that follow a smooth curve, whose parameter runs from 0 to 1. */
void add_curve(const std::function<Vec<3>(double)> &curve, const std::vector<int> &groups,
               ElementMesh &mesh);

/**
 * Joins the loose ends of line elements that miss each other only by the rounding of a drawing.
 * The mesh must be welded. A note gives the widest gap, if that is more than rounding errors.
 */
void join_ends(ElementMesh &mesh);

/** How many line elements end at each point. */
std::vector<unsigned int> count_ends(const ElementMesh &mesh);
} // namespace StringBEM::internal
