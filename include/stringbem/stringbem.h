#pragma once

// All that a traction problem needs. The coupling has a header of its own,
// coupling/coupled_solver.h.

#include <stringbem/base/exceptions.h>
#include <stringbem/io/read_mesh.h>
#include <stringbem/io/read_points.h>
#include <stringbem/io/read_topography.h>
#include <stringbem/io/write_vtu.h>
#include <stringbem/kernels/stress_measures.h>
#include <stringbem/operators/boundary_operator.h>
#include <stringbem/solver/adaptivity.h>
#include <stringbem/solver/solution_function.h>
#include <stringbem/solver/traction_solver.h>
