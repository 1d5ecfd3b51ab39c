#pragma once

// Each of these adds classes to the submodule of one dimension. They mirror the library, and the
// Python files in stringbem/ make of them what users see.

#include "python/arrays.h"

namespace StringBEM::Python
{
template <int dim>
void bind_geometry(py::module_ &module);

template <int dim>
void bind_physics(py::module_ &module);

template <int dim>
void bind_model(py::module_ &module);

template <int dim>
void bind_solution(py::module_ &module);

/** These add functions that find the dimension themselves. */
void bind_mesh_readers(py::module_ &module);
void bind_problem_reader(py::module_ &module);
} // namespace StringBEM::Python
