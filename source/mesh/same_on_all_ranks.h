#pragma once

#include "base/ranks.h"

#include <stringbem/geometry/surface_mesh.h>

namespace StringBEM::internal
{
/**
 * Compares the ranks' meshes cell by cell, and the numbers in `options`. The meshes must have been
 * checked, and `size` is their extent. Collective.
 * @throws InputError naming the first cell that differs.
 */
template <int dim>
void require_same_on_all_ranks(const SurfaceMesh<dim> &mesh, double size,
                               const std::vector<double> &options, const Ranks &ranks);
} // namespace StringBEM::internal
