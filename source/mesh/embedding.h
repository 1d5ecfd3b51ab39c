#pragma once

#include "mesh/cell_complex.h"

#include <cstdint>

namespace StringBEM::internal
{
/** A point inside a cell where its normal vanishes or turns over. */
template <int dim>
std::optional<Vec<dim>> find_fold(const Patch<dim> &cell);

/** @throws GeometryError if a cell has such a point. */
template <int dim>
void refuse_folded_cells(const CellComplex<dim> &complex);

/** @throws GeometryError if a closed surface meets itself or another, at one of the first `n_tried`
 * cells. */
template <int dim>
void refuse_intersections(const CellComplex<dim> &complex, std::size_t n_tried = SIZE_MAX);

/** A point at which a side or an inner line of `cell` meets `other`. */
template <int dim>
std::optional<Vec<dim>> find_crossing(const Patch<dim> &cell, const Patch<dim> &other);
} // namespace StringBEM::internal
