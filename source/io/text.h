#pragma once

#include <stringbem/base/exceptions.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace StringBEM::internal
{
constexpr std::uintmax_t mebibyte = 1 << 20;

/** The most bytes of a mesh, with the files that it includes. */
constexpr std::uintmax_t mesh_size_limit = 4096 * mebibyte;

/** The bytes of a file. Errors leave it to the caller to name the file. */
std::string load_file(const std::filesystem::path &path, std::uintmax_t size_limit);

/** Turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. Other bytes stay as they are. */
std::string decode(std::string bytes);

/** `text` if it is valid UTF-8, and otherwise its reading as Latin-1. */
std::string to_utf8(std::string_view text);

/** The lines of a text, which end with LF, CRLF or CR. */
std::vector<std::string_view> split_lines(std::string_view text);

/** The trimmed parts between separators. */
std::vector<std::string_view> split(std::string_view text, char separator);

/** The parts between runs of white space. */
std::vector<std::string_view> split_words(std::string_view text);

inline bool is_space(const char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

/** Without white space and no-break spaces at the ends. */
std::string_view trim(std::string_view text);

std::string lower_case(std::string_view text);

/** The number that all of `text` spells, in any locale. It may be infinite or NaN. */
std::optional<double> to_number(std::string_view text);
std::optional<std::int64_t> to_integer(std::string_view text);

/** A piece of a file for a message: in quotes, short and without control characters. */
std::string quote(std::string_view text, std::size_t longest = 60);

std::string join(const std::vector<std::string> &parts, const std::string &separator = ", ");

[[noreturn]] void fail_at_line(std::size_t line, const std::string &message);

/** Runs `work`, and puts `place` before the message of an InputError that it throws. */
template <typename Work>
auto at_place(const std::string &place, const Work &work)
{
  try
  {
    return work();
  }
  catch (const GeometryError &error)
  {
    throw GeometryError(place + ": " + error.what(), error.places());
  }
  catch (const InputError &error)
  {
    throw InputError(place + ": " + error.what());
  }
}
} // namespace StringBEM::internal
