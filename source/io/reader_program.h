#pragma once

// GridIn, OpenCASCADE, Gmsh and GDAL trust their input, print, and keep global state. So they run
// in the small programs of io/programs/, which are installed beside the library.

#include "io/element_mesh.h"

namespace StringBEM::internal
{
/**
 * A reader program answers on this file descriptor. It sends lines "unit TEXT", "note TEXT" and
 * "warning TEXT" and then the mesh as MSH 2.2, or else the text of an error.
 */
constexpr int answer_descriptor = 3;

/** The last byte of the answer, which a crash would not have sent. */
constexpr char reader_succeeded = '\1', reader_failed = '\2';

/** What a reader program answers. Its errors, crashes and hangs are InputErrors. */
std::string answer_of_program(const std::string &name, std::vector<std::string> arguments);

/** The mesh that a reader program answers with. */
ElementMesh read_in_program(const std::string &name, std::vector<std::string> arguments);
} // namespace StringBEM::internal
