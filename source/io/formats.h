#pragma once

// One reader per mesh format. Each throws an InputError that names the place but not the file.

#include "io/element_mesh.h"

#include <stringbem/base/exceptions.h>

namespace StringBEM::internal
{
ElementMesh parse_msh(const std::string &bytes);
ElementMesh parse_stl(const std::string &bytes);
ElementMesh parse_obj(const std::string &bytes);
ElementMesh parse_ply(const std::string &bytes);
ElementMesh parse_off(const std::string &bytes);
ElementMesh parse_dxf(const std::string &bytes);
ElementMesh parse_vtk(const std::string &bytes);
ElementMesh parse_vtk_xml(const std::string &bytes);
ElementMesh parse_outline(const std::string &bytes);

/** Whether a text starts as a job of Abaqus or CalculiX does. */
bool is_abaqus(const std::string &bytes);

/** `path` is where the files that it includes are looked for. */
ElementMesh parse_abaqus(const std::string &bytes, const std::filesystem::path &path);

/** Refuses a file that needs an optional library, which this build lacks. */
[[noreturn]] inline void refuse_without(const std::string &library, const std::string &packages)
{
  throw InputError("reading this needs " + library +
                   ", and StringBEM was built without it. "
                   "Install it (on Debian: " +
                   packages + "), and configure and build again.");
}
} // namespace StringBEM::internal
