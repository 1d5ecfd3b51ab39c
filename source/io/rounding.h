#pragma once

#include "io/element_mesh.h"

namespace StringBEM::internal
{
/** A warning if the file's precision is so coarse beside its cells that it may have bent them. */
std::optional<std::string> rounding_warning(const ElementMesh &mesh);
} // namespace StringBEM::internal
