#pragma once

#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/**
 * Makes the normals of neighbours agree, and turns those of a closed surface away from what it
 * encloses. Cells that are connected by their edges get the same component.
 * @throws GeometryError at holes, for one-sided or flat surfaces, and without zones at edges of
 * more than two cells.
 */
template <int dim>
void orient_outward(CellComplex<dim> &complex);

/** The back of cell c is face 2 c, and its front, which the normal points to, is face 2 c + 1. */
constexpr unsigned int face_of(const unsigned int cell, const unsigned int is_front)
{
  return 2 * cell + is_front;
}

/**
 * For each face of a cell, a number that it shares with the other faces of its closed surface, as
 * seen from the space on that side. Where several cells meet, they are sorted by their angle.
 * @throws GeometryError if two of them lie on each other.
 */
template <int dim>
std::vector<unsigned int> find_shells(const CellComplex<dim> &complex);

/** The area of a cell, and the integral of (x - origin).n / dim: its share of the enclosed volume.
 */
template <int dim>
std::pair<double, double> area_and_volume(const Patch<dim> &cell, const Vec<dim> &origin);

/** Reverses the normal of a cell. */
template <int dim>
void flip(CellComplex<dim> &complex, std::size_t cell);

/** As Patch::kinks, toward a neighbour at the middle of a side. */
template <int dim>
double kink_between(const Patch<dim> &cell, int side, const Patch<dim> &other);

/**
 * Sets the kinks of the cells, once their normals point out of the material.
 * @throws GeometryError where neighbours do not meet along their edge, or fold onto each other.
 */
template <int dim>
void measure_kinks(CellComplex<dim> &complex);
} // namespace StringBEM::internal
