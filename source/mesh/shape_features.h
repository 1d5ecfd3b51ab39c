#pragma once

#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/** Marks the tips of conical voids, once the normals point out of the material. */
template <int dim>
void mark_tips(CellComplex<dim> &complex);

/** Sets the geometric error of each cell, from its kinks and from its terms of highest degree. */
template <int dim>
void estimate_geometric_errors(CellComplex<dim> &complex);
} // namespace StringBEM::internal
