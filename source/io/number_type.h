#pragma once

#include "io/scanner.h"

namespace StringBEM::internal
{
/** How a file stores its numbers, for the formats that say so in the file. */
struct NumberType
{
  enum class Kind
  {
    signed_integer,
    unsigned_integer,
    real
  };

  Kind kind = Kind::real;
  unsigned int bytes = sizeof(double);

  /** The type with this name in PLY or VTK, in any letter case. */
  static std::optional<NumberType> named(std::string_view name);

  bool is_single_precision() const { return kind == Kind::real && bytes == sizeof(float); }

  /** The next number. Text keeps all its digits. */
  double read(Scanner &in) const;
};

/** `value` as an index below `size`. @throws InputError that calls it the number of a `what`. */
unsigned int checked_index(double value, std::size_t size, const char *what);

/** @throws InputError unless all coordinates are within `largest_coordinate`. */
std::array<double, 3> checked_point(const std::array<double, 3> &point);
} // namespace StringBEM::internal
