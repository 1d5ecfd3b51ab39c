#pragma once

#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/** What becomes of facets that are no wider than the rounding of single precision. */
enum class Needles
{
  kept,
  collapsed
};

/**
 * Mends what has only one reading: merges duplicate vertices, removes duplicate and zero-area
 * cells, and joins vertices to the edges that they lie on.
 */
template <int dim>
void repair(CellComplex<dim> &complex, Needles needles);
} // namespace StringBEM::internal
