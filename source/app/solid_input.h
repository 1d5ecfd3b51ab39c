#pragma once

#include "app/parameter_file.h"

#include <stringbem/io/write_vtu.h>
#include <stringbem/solver/solid.h>

namespace StringBEM::App
{
/** The subsections Material and Supports. */
template <int dim>
Solid<dim> read_solid(const ParameterFile &file, const SurfaceMesh<dim> &mesh);

/** Sets the criteria of the subsection Strength. */
void read_strength(const ParameterFile &file, VtuSettings &settings);
} // namespace StringBEM::App
