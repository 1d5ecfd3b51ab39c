#pragma once

#include "base/vec.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace StringBEM::internal::Dxf
{
/** A group code and its value. */
struct Tag
{
  int code = 0;
  std::string_view text;
  std::optional<double> value; ///< If the text is a number, or the file has one in binary.

  /** @throws InputError unless the value is a number that may be a coordinate. */
  double number() const;

  /** @throws InputError unless it is a whole number. */
  int integer() const;
};

/** The tags from one of code 0 up to the next: an entity, a table's entry or a marker. */
struct Record
{
  std::string type;  ///< In upper case, as DXF has it.
  std::size_t start; ///< The line or, in a binary file, the byte.
  std::vector<Tag> tags;

  /** The first tag with this code, if any. */
  const Tag *find(int code) const;

  double number(int code, double fallback = 0) const;
  int integer(int code, int fallback = 0) const;

  /** A name in UTF-8, with DXF's escapes such as \U+00E9 resolved. */
  std::string name(int code) const;

  /** The point whose x, y and z have the codes `code`, `code` + 10 and `code` + 20. */
  Vec<3> point(int code, const Vec<3> &fallback = {}) const;

  /** The values of all tags with this code. */
  std::vector<double> numbers(int code) const;

  /** All points with this code for x. */
  std::vector<Vec<3>> points(int code) const;
};

bool is_binary(std::string_view bytes);

/** The records of a file as text or binary. They refer to `bytes`. */
std::vector<Record> read_records(std::string_view bytes);
} // namespace StringBEM::internal::Dxf
