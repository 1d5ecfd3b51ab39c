#pragma once

#include "io/programs/cad/model.h"
#include "io/programs/msh_text.h"

#include <optional>

namespace StringBEM::internal::Cad
{
/**
 * Few, curved cells on the walls of a model, with their groups. `size` and the cells are in the
 * file's unit, which has the length `unit_length` in the model.
 */
MshText mesh(const Model &model, std::optional<double> size, double unit_length);
} // namespace StringBEM::internal::Cad
