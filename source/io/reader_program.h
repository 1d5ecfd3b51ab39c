#pragma once

// GridIn, OpenCASCADE and Gmsh trust their input, print, and keep global state. So they run in the
// small programs of io/programs/, which are installed beside the library.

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

/** The mesh that a reader program answers with. Its errors, crashes and hangs are InputErrors. */
ElementMesh read_in_program(const std::string &name, std::vector<std::string> arguments);
} // namespace StringBEM::internal
