#pragma once

#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/**
 * Numbers the closed surfaces, and turns all normals away from what their surface encloses.
 * @return The number of closed surfaces.
 * @throws GeometryError at holes and non-manifold edges, and for one-sided or flat surfaces.
 */
template <int dim>
unsigned int orient_outward(CellComplex<dim> &complex);

/** Reverses the normal of a cell. */
template <int dim>
void flip(CellComplex<dim> &complex, std::size_t cell);

/**
 * Sets the kinks of the cells, once their normals point out of the material.
 * @throws GeometryError where neighbours do not meet along their edge, or fold onto each other.
 */
template <int dim>
void measure_kinks(CellComplex<dim> &complex);
} // namespace StringBEM::internal
