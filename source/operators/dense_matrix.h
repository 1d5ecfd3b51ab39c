#pragma once

#include "operators/system_matrix.h"

namespace StringBEM::internal
{
/** Sets `entries` to the rows of this rank, one after the other. */
template <int dim>
void fill_dense_matrix(const SystemMatrix<dim> &matrix, double *entries);
} // namespace StringBEM::internal
