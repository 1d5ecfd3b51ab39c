#pragma once

#include "app/parameter_file.h"
#include "app/report.h"

#include <stringbem/io/read_mesh.h>

namespace StringBEM::App
{
/** How the subsection Geometry wants the mesh read. */
MeshSettings mesh_settings(const ParameterFile &file);

/** Adds a group for each subsection "Group NAME" of Geometry. */
template <int dim>
void add_groups(const ParameterFile &file, SurfaceMesh<dim> &mesh);

/** Reports the size of the mesh, what its reader had to say, and the groups that were added. */
template <int dim>
void report_mesh(const ParameterFile &file, const SurfaceMesh<dim> &mesh, Report &report);
} // namespace StringBEM::App
