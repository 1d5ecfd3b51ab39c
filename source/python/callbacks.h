#pragma once

#include "python/arrays.h"

#include <stringbem/base/progress.h>

#include <variant>

namespace StringBEM::Python
{
/** Constants, expressions between semicolons, or a function from a Table to an array. */
using FieldSource = std::variant<std::vector<double>, std::string, py::function>;

/** From the variables at a point to the components there. It needs no GIL, nor does its end. */
using Field = std::function<std::vector<double>(const std::vector<double> &)>;

/** `name` is that of the field in errors. */
Field make_field(const FieldSource &source, const std::string &name,
                 const std::vector<std::string> &components,
                 const std::vector<std::string> &variables);

/** Calls `show(step, fraction)` now and then, and lets Python's signal handlers cancel the work. */
Progress make_progress(const py::function &show);
} // namespace StringBEM::Python
