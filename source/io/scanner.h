#pragma once

#include "io/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace StringBEM::internal
{
/** Squares and cubes of coordinates up to this size do not overflow. */
constexpr double largest_coordinate = 1e30;

/** Reads words and binary numbers from the bytes of a file. Its errors name the place. */
class Scanner
{
public:
  enum class Encoding
  {
    text,
    binary,
    swapped_binary
  };

  explicit Scanner(const std::string_view bytes) : bytes(bytes) {}

  /** How number() reads from now on. */
  void set_encoding(const Encoding value)
  {
    encoding = value;
    has_binary |= value != Encoding::text;
  }

  bool is_binary() const { return encoding != Encoding::text; }

  std::size_t remaining() const { return bytes.size() - position; }

  /** Whether these bytes come next. */
  bool next_is(const std::string_view start) const
  {
    return bytes.substr(position, start.size()) == start;
  }

  /** Whether this was the last byte that has been read. */
  bool last_was(const char c) const { return position > 0 && bytes[position - 1] == c; }

  /** Skips white space, and tells whether that was all. */
  bool at_end()
  {
    while (remaining() > 0 && is_space(bytes[position]))
      ++position;
    return remaining() == 0;
  }

  std::string_view word()
  {
    if (at_end())
      fail_short();
    const std::size_t begin = position;
    while (remaining() > 0 && !is_space(bytes[position]))
      ++position;
    return bytes.substr(begin, position - begin);
  }

  /** Reads a keyword, in any letter case. */
  void expect(const std::string_view keyword)
  {
    const std::string_view found = word();
    if (found != keyword && lower_case(found) != lower_case(keyword))
      fail_unexpected(quote(keyword), found);
  }

  /** Reads up to the line break and just one character of that, since binary data may follow. */
  std::string_view rest_of_line()
  {
    const std::size_t begin = position;
    const std::size_t end = std::min(bytes.find_first_of("\r\n", begin), bytes.size());
    position = std::min(end + 1, bytes.size());
    return trim(bytes.substr(begin, end - begin));
  }

  void skip_past(const std::string_view marker)
  {
    position = std::min(bytes.find(marker, position), bytes.size());
    skip(marker.size());
  }

  void skip(const std::size_t n_bytes)
  {
    if (n_bytes > remaining())
      fail_short();
    position += n_bytes;
  }

  std::string_view take(const std::size_t n_bytes)
  {
    skip(n_bytes);
    return bytes.substr(position - n_bytes, n_bytes);
  }

  /** The bytes up to a terminator, which is skipped. */
  std::string_view take_until(const char terminator)
  {
    const std::string_view text =
        take(std::min(bytes.find(terminator, position), bytes.size()) - position);
    skip(1);
    return text;
  }

  std::int64_t text_integer() { return parsed(to_integer, "a whole number"); }

  /** A number that has the type `Stored` if the encoding is binary. */
  template <typename Stored>
  std::conditional_t<std::is_integral_v<Stored>, std::int64_t, double> number()
  {
    if (encoding == Encoding::text)
    {
      if constexpr (std::is_integral_v<Stored>)
        return text_integer();
      else
        return parsed(to_number, "a number");
    }
    std::array<char, sizeof(Stored)> raw;
    skip(raw.size());
    bytes.copy(raw.data(), raw.size(), position - raw.size());
    if (encoding == Encoding::swapped_binary)
      std::reverse(raw.begin(), raw.end());
    Stored value;
    std::memcpy(&value, raw.data(), raw.size());
    return value;
  }

  template <typename Stored>
  std::array<double, 3> point()
  {
    std::array<double, 3> point;
    for (double &x : point)
      if (x = number<Stored>(); !(std::abs(x) <= largest_coordinate))
        fail("a coordinate is not a number between -1e30 and 1e30.");
    return point;
  }

  /**
   * `count`, if the rest of the file can hold that many items of `numbers_each` numbers. With 0,
   * an item may be as small as a byte.
   */
  std::size_t checked(const std::int64_t count, const std::size_t numbers_each,
                      const std::string_view items) const
  {
    if (count < 0 || std::size_t(count) > remaining() / std::max<std::size_t>(2 * numbers_each, 1))
      fail(std::to_string(count) + " " + std::string(items) +
           " are announced, which the rest of the file cannot hold. It is cut short or damaged.");
    return count;
  }

  [[noreturn]] void fail(const std::string &message) const
  {
    if (has_binary)
      throw InputError("byte " + std::to_string(position) + ": " + message);
    fail_at_line(split_lines(bytes.substr(0, std::max<std::size_t>(position, 1))).size(), message);
  }

  [[noreturn]] void fail_unexpected(const std::string &expected, const std::string_view found) const
  {
    if (remaining() == 0)
      fail_short();
    fail("expected " + expected + ", but found " + quote(found) + ".");
  }

private:
  [[noreturn]] void fail_short() const { fail("the file is cut short. Save or copy it again."); }

  template <typename Number>
  Number parsed(std::optional<Number> (&parse)(std::string_view), const char *const expected)
  {
    const std::string_view found = word();
    if (const std::optional<Number> value = parse(found))
      return *value;
    fail_unexpected(expected, found);
  }

  std::string_view bytes;
  std::size_t position = 0;
  Encoding encoding = Encoding::text;
  bool has_binary = false;
};
} // namespace StringBEM::internal
