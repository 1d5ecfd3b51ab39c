// Wavefront OBJ: faces, polylines, and the names of objects and groups.

#include "io/formats.h"
#include "io/polygon.h"
#include "io/scanner.h"

namespace StringBEM::internal
{
namespace
{
using Indices = std::vector<unsigned int>;
using Words = std::vector<std::string_view>;

std::array<double, 3> vertex(const Words &words)
{
  std::array<double, 3> point;
  if (words.size() < 4)
    throw InputError("a vertex needs three coordinates.");
  for (int d = 0; d < 3; ++d)
    if (point[d] = to_number(words[d + 1]).value_or(NAN);
        !(std::abs(point[d]) <= largest_coordinate))
      throw InputError(quote(words[d + 1]) + " is not a number between -1e30 and 1e30.");
  return point;
}

/** A # starts a comment, unless it is inside the name of an object or a group. */
std::string_view without_comment(std::string_view line)
{
  line = trim(line);
  const bool is_name = line.size() > 1 && is_space(line[1]) &&
                       std::string_view("oOgG").find(line[0]) != std::string_view::npos;
  for (std::size_t k = 0; k < line.size(); ++k)
    if (line[k] == '#')
    {
      const bool before_digit = k + 1 < line.size() && line[k + 1] >= '0' && line[k + 1] <= '9';
      if (!is_name || (is_space(line[k - 1]) && !before_digit))
        return trim(line.substr(0, k));
    }
  return line;
}

class ObjReader
{
public:
  /** Faces may come before their vertices, so all statements go here first. */
  void find_vertex(const std::string_view line)
  {
    if (const Words words = split_words(line); !words.empty() && lower_case(words[0]) == "v")
      mesh.points.push_back(vertex(words));
  }

  void statement(const std::string_view line)
  {
    const Words words = split_words(line);
    const std::string keyword = words.empty() ? "" : lower_case(words[0]);
    if (keyword == "v")
      ++n_vertices_above;
    else if (keyword == "f" || keyword == "fo")
    {
      add_polygon(indices(words, 3), Quadrilaterals::keep, current_groups(), mesh);
      groups_are_used = true;
    }
    else if (keyword == "l")
    {
      add_polyline(indices(words, 2), current_groups(), mesh);
      groups_are_used = true;
    }
    else if (keyword == "o")
    {
      object = to_utf8(trim(line.substr(1)));
      if (groups_are_used)
        groups.clear();
    }
    else if (keyword == "g")
    {
      groups.assign(words.begin() + 1, words.end());
      groups_are_used = false;
    }
    else if (keyword == "call")
      throw InputError("'call' names another file, which is not read. Export one file.");
    else if (keyword == "surf" || keyword == "curv")
      throw InputError("free-form curves and surfaces are not supported. Export a polygon mesh.");
  }

  ElementMesh finish()
  {
    number_of.store_names(mesh);
    return std::move(mesh);
  }

private:
  /** Indices count from 1, or back from the last vertex above. Those after a slash are ignored. */
  Indices indices(const Words &words, const std::size_t fewest) const
  {
    if (words.size() <= fewest)
      throw InputError(quote(words[0]) + " needs at least " + std::to_string(fewest) +
                       " vertices.");
    const std::int64_t n_vertices = mesh.points.size();
    Indices all;
    for (std::size_t k = 1; k < words.size(); ++k)
    {
      const std::int64_t index = to_integer(words[k].substr(0, words[k].find('/'))).value_or(0);
      if (index == 0 || index > n_vertices || index < -n_vertices_above)
        throw InputError(quote(words[k]) + " is not one of the " +
                         std::to_string(index < 0 ? n_vertices_above : n_vertices) + " vertices.");
      all.push_back(index > 0 ? index - 1 : n_vertices_above + index);
    }
    return all;
  }

  std::vector<int> current_groups()
  {
    std::vector<int> numbers;
    if (!object.empty())
      numbers.push_back(number_of(object));
    for (const std::string &name : groups)
      numbers.push_back(number_of(to_utf8(name)));
    return numbers;
  }

  ElementMesh mesh;
  GroupNumbers number_of;
  std::string object;
  std::vector<std::string> groups;
  bool groups_are_used = false; ///< Until then, a new object keeps them.
  std::int64_t n_vertices_above = 0;
};
} // namespace

ElementMesh parse_obj(const std::string &bytes)
{
  const std::string text = decode(bytes);
  const std::vector<std::string_view> lines = split_lines(text);
  ObjReader reader;
  for (const auto pass : {&ObjReader::find_vertex, &ObjReader::statement})
  {
    std::string statement;
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
      statement += without_comment(lines[i]);
      if (!statement.empty() && statement.back() == '\\' && i + 1 < lines.size())
      {
        statement.back() = ' ';
        continue;
      }
      at_place("line " + std::to_string(i + 1), [&] { (reader.*pass)(statement); });
      statement.clear();
    }
  }
  return reader.finish();
}
} // namespace StringBEM::internal
