#pragma once

#include "app/parameter_file.h"

#include <stringbem/geometry/domain.h>
#include <stringbem/geometry/surface_mesh.h>
#include <stringbem/solver/loads.h>

namespace StringBEM::App
{
/** The subsection Loads. */
template <int dim>
Loads<dim> read_loads(const ParameterFile &file, const SurfaceMesh<dim> &mesh, Domain domain);
} // namespace StringBEM::App
