#pragma once

#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/**
 * Replaces flat, consistently oriented cells by cubic ones through the same vertices, which share
 * a tangent plane at each vertex. Kinks of more than `angle` stay.
 * @throws InputError if a cell is curved already.
 */
template <int dim>
void smooth(CellComplex<dim> &complex, double angle);
} // namespace StringBEM::internal
