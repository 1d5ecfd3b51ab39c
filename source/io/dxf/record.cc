#include "io/dxf/record.h"

#include "io/scanner.h"

#include <boost/locale/encoding_utf.hpp>

#include <charconv>
#include <limits>

namespace StringBEM::internal::Dxf
{
namespace
{
using namespace std::string_view_literals;

constexpr std::string_view binary_sentinel = "AutoCAD Binary DXF\r\n\x1A\0"sv;
constexpr int comment = 999;

/** @returns false at the end of the drawing. */
bool append(const Tag &tag, const std::size_t start, std::vector<Record> &records)
{
  if (tag.code == 0)
  {
    std::string type(tag.text);
    for (char &c : type)
      c = c >= 'a' && c <= 'z' ? char(c - 'a' + 'A') : c;
    records.push_back({std::move(type), start, {}});
  }
  else if (tag.code != comment && !records.empty())
    records.back().tags.push_back(tag);
  return records.empty() || records.back().type != "EOF";
}

std::vector<Record> from_text(const std::string_view text)
{
  std::vector<Record> records;
  const std::vector<std::string_view> lines = split_lines(text);
  bool ended = false;
  for (std::size_t i = 0; i + 1 < lines.size(); i += 2)
  {
    while (i + 2 < lines.size() && trim(lines[i]).empty())
      ++i;
    const std::optional<std::int64_t> code = to_integer(trim(lines[i]));
    if (!code && ended)
      break;
    if (!code || *code < -comment || *code > std::numeric_limits<std::int16_t>::max())
      fail_at_line(i + 1, "expected a group code of DXF, but found " + quote(lines[i]) + ".");
    const std::string_view value = trim(lines[i + 1]);
    // Drawings that were joined end to end go on after the first EOF.
    ended = !append({int(*code), value, to_number(value)}, i + 2, records);
  }
  return records;
}

/** The group code says how its value is stored. */
Tag binary_tag(const int code, Scanner &in)
{
  const auto within = [code](const std::initializer_list<std::pair<int, int>> ranges)
  {
    return std::any_of(ranges.begin(), ranges.end(),
                       [&](const auto &range)
                       { return code >= range.first && code <= range.second; });
  };
  if (within({{10, 59}, {110, 149}, {210, 239}, {460, 469}, {1010, 1059}}))
    return {code, {}, in.number<double>()};
  if (within({{60, 79}, {170, 179}, {270, 289}, {370, 389}, {400, 409}, {1060, 1070}}))
    return {code, {}, in.number<std::int16_t>()};
  if (within({{90, 99}, {420, 429}, {440, 459}, {1071, 1071}}))
    return {code, {}, in.number<std::int32_t>()};
  if (within({{160, 169}}))
    return {code, {}, in.number<std::int64_t>()};
  if (within({{290, 299}}))
    return {code, {}, in.number<std::uint8_t>()};
  if (within({{310, 319}, {1004, 1004}}))
    return {code, in.take(in.number<std::uint8_t>()), {}};
  return {code, in.take_until('\0'), {}};
}

std::vector<Record> from_binary(const std::string_view bytes)
{
  Scanner in(bytes);
  in.set_encoding(Scanner::Encoding::binary);
  in.skip(binary_sentinel.size());
  // Up to release 12 a code has one byte, or 255 and then two.
  const bool short_codes = !in.next_is("\0\0"sv) && !in.next_is("\xE7\x03");
  std::vector<Record> records;
  for (bool more = true; more && in.remaining() > 0;)
  {
    const std::size_t start = bytes.size() - in.remaining();
    int code = short_codes ? int(in.number<std::uint8_t>()) : 255;
    if (code == 255)
      code = int(in.number<std::int16_t>());
    more = append(binary_tag(code, in), start, records);
  }
  return records;
}
} // namespace

double Tag::number() const
{
  if (!value || !(std::abs(*value) <= largest_coordinate))
    throw InputError("its code " + std::to_string(code) + " has " + quote(text) +
                     ", which is not a number between -1e30 and 1e30.");
  return *value;
}

int Tag::integer() const
{
  const double x = number();
  if (x != std::floor(x) || std::abs(x) > std::numeric_limits<int>::max())
    throw InputError("its code " + std::to_string(code) + " has " + quote(text) +
                     ", which is not a whole number.");
  return int(x);
}

const Tag *Record::find(const int code) const
{
  for (const Tag &tag : tags)
    if (tag.code == code)
      return &tag;
  return nullptr;
}

double Record::number(const int code, const double fallback) const
{
  const Tag *const tag = find(code);
  return tag ? tag->number() : fallback;
}

int Record::integer(const int code, const int fallback) const
{
  const Tag *const tag = find(code);
  return tag ? tag->integer() : fallback;
}

std::string Record::name(const int code) const
{
  const Tag *const tag = find(code);
  std::string text = tag ? to_utf8(tag->text) : "";
  constexpr std::size_t prefix = 3, length = 7;
  for (std::size_t at = 0; (at = text.find("\\U+", at)) < text.size() && at + length <= text.size();
       ++at)
  {
    unsigned int character = 0;
    const char *const end = text.data() + at + length;
    if (std::from_chars(text.data() + at + prefix, end, character, 16).ptr == end)
      text.replace(at, length, boost::locale::conv::utf_to_utf<char>(std::u32string(1, character)));
  }
  return text;
}

Vec<3> Record::point(const int code, const Vec<3> &fallback) const
{
  return {
      {number(code, fallback[0]), number(code + 10, fallback[1]), number(code + 20, fallback[2])}};
}

std::vector<double> Record::numbers(const int code) const
{
  std::vector<double> all;
  for (const Tag &tag : tags)
    if (tag.code == code)
      all.push_back(tag.number());
  return all;
}

std::vector<Vec<3>> Record::points(const int code) const
{
  std::vector<Vec<3>> all;
  for (const Tag &tag : tags)
    if (tag.code == code)
      all.push_back({{tag.number(), 0, 0}});
    else if (!all.empty() && (tag.code == code + 10 || tag.code == code + 20))
      all.back()[(tag.code - code) / 10] = tag.number();
  return all;
}

bool is_binary(const std::string_view bytes)
{
  return bytes.substr(0, binary_sentinel.size()) == binary_sentinel;
}

std::vector<Record> read_records(const std::string_view bytes)
{
  return is_binary(bytes) ? from_binary(bytes) : from_text(bytes);
}
} // namespace StringBEM::internal::Dxf
