#pragma once

#include "app/parameter_file.h"
#include "app/report.h"

#include <stringbem/io/read_mesh.h>
#include <stringbem/io/read_topography.h>

namespace StringBEM::App
{
Domain read_domain(const ParameterFile &file);

/** The file that errors of the geometry belong to: the mesh, or else the topography. */
std::filesystem::path geometry_path(const ParameterFile &file);

/** The mesh, which is empty if there is only a topography. */
AnySurfaceMesh read_cells(const ParameterFile &file);

/** The keys of the ground in the subsection Geometry. */
template <int dim>
Ground<dim> read_ground(const ParameterFile &file);

/** Adds a group for each subsection "Group NAME" of Geometry. */
template <int dim>
void add_groups(const ParameterFile &file, SurfaceMesh<dim> &mesh);

/** Reports the size of the mesh, what its reader had to say, and the groups that were added. */
template <int dim>
void report_mesh(const ParameterFile &file, const SurfaceMesh<dim> &mesh, Report &report);
} // namespace StringBEM::App
