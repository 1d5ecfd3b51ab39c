// STL. The stored normals are ignored: Surface works the orientation out.

#include "io/formats.h"
#include "io/scanner.h"

namespace StringBEM::internal
{
namespace
{
constexpr std::size_t title_size = 80;
constexpr std::size_t header_size = title_size + 4;
constexpr std::size_t facet_size = 50;

/** The length of a sign, a point and nine digits. */
constexpr std::size_t longest_short_mantissa = 11;

/** Whether the bytes are one byte repeated, or text, and so no facets. */
bool is_padding(const std::string_view bytes)
{
  return bytes.find_first_not_of(bytes[0]) == std::string_view::npos ||
         std::all_of(bytes.begin(), bytes.end(),
                     [](const char c) { return is_space(c) || (c >= ' ' && c <= '~'); });
}

void add_last_three_points(ElementMesh &mesh, const std::vector<int> &groups)
{
  const unsigned int n = mesh.points.size();
  mesh.elements.push_back({{Shape::triangle}, {n - 3, n - 2, n - 1}, groups});
}

Scanner after_title(const std::string_view bytes)
{
  Scanner in(bytes);
  in.set_encoding(Scanner::Encoding::binary);
  in.skip(title_size);
  return in;
}

ElementMesh from_binary(const std::string_view bytes, const std::size_t n_facets)
{
  Scanner in = after_title(bytes);
  in.skip(header_size - title_size);
  ElementMesh mesh;
  mesh.precision = Precision::single;
  for (std::size_t n = n_facets; n > 0; --n)
  {
    in.skip(3 * sizeof(float));
    for (int corner = 0; corner < 3; ++corner)
      mesh.points.push_back(in.point<float>());
    in.skip(2);
    add_last_three_points(mesh, {});
  }
  return mesh;
}

/** The next keyword in lower case. Some programs write 'end loop' for 'endloop', and so on. */
std::string keyword(Scanner &in)
{
  std::string word = lower_case(in.word());
  return word == "end" || word == "outer" ? word + lower_case(in.word()) : word;
}

void expect_keyword(Scanner &in, const std::string &expected)
{
  if (const std::string found = keyword(in); found != expected)
    in.fail_unexpected(quote(expected), found);
}

void read_facet(Scanner &in, const std::vector<int> &groups, ElementMesh &mesh)
{
  std::string word = keyword(in);
  if (word == "normal")
  {
    for (int d = 0; d < 3; ++d)
      in.word();
    word = keyword(in);
  }
  if (word != "outerloop")
    in.fail_unexpected("'outer loop'", word);
  for (int corner = 0; corner < 3; ++corner)
  {
    in.expect("vertex");
    // C's format %e, which most programs use, has seven digits wherever the point is.
    if (mesh.points.empty() && Scanner(in).word().find_first_of("eE") <= longest_short_mantissa)
      mesh.precision = Precision::short_text;
    mesh.points.push_back(in.point<double>());
  }
  expect_keyword(in, "endloop");
  expect_keyword(in, "endfacet");
  add_last_three_points(mesh, groups);
}

/** Each solid is a group. */
ElementMesh from_text(const std::string_view text)
{
  Scanner in(text);
  ElementMesh mesh;
  GroupNumbers number_of;
  while (!in.at_end())
  {
    in.expect("solid");
    const std::vector<int> groups = {number_of(to_utf8(in.rest_of_line()))};
    for (std::string word; (word = keyword(in)) != "endsolid";)
      if (word == "facet")
        read_facet(in, groups, mesh);
      else if (word == "color")
        in.rest_of_line();
      else
        in.fail_unexpected("'facet' or 'endsolid'", word);
    in.rest_of_line();
  }
  number_of.store_names(mesh);
  return mesh;
}

/** A binary file's title may start with "solid" too, but only there does the count fit the size. */
ElementMesh from_either(const std::string &bytes)
{
  if (bytes.size() < header_size)
    return from_text(decode(bytes));
  const std::size_t count = after_title(bytes).number<std::uint32_t>();
  const std::size_t room = (bytes.size() - header_size) / facet_size;
  if (count == room)
    return from_binary(bytes, count);

  std::string text = decode(bytes);
  text.erase(text.find_last_not_of('\0') + 1);
  if (text.find('\0') == std::string::npos)
    return from_text(text);

  // A program that streams its facets leaves the count at 0, and another pads the file.
  if (count == 0 && header_size + room * facet_size == bytes.size())
    return from_binary(bytes, room);
  if (count < room && is_padding(std::string_view(bytes).substr(header_size + count * facet_size)))
    return from_binary(bytes, count);
  throw InputError("this binary STL announces " + std::to_string(count) + " facets, but holds " +
                   std::to_string(room) + ". It is cut short or damaged.");
}
} // namespace

ElementMesh parse_stl(const std::string &bytes)
{
  ElementMesh mesh = from_either(bytes);
  weld(mesh);
  return mesh;
}
} // namespace StringBEM::internal
