// Geomview's OFF, with a vertex or a face on each line. Colours and normals are passed over.

#include "io/formats.h"
#include "io/number_type.h"
#include "io/polygon.h"

namespace StringBEM::internal
{
namespace
{
class OffReader
{
public:
  explicit OffReader(const std::string_view text) : lines(split_lines(text)) {}

  ElementMesh read()
  {
    header();
    const std::size_t n_vertices = count(), n_faces = count();
    for (std::size_t k = 0; k < n_vertices; ++k)
      vertex();
    for (std::size_t k = 0; k < n_faces; ++k)
      face();
    if (next_line())
      throw InputError("there are more lines than the header announces.");
    weld(mesh);
    return std::move(mesh);
  }

  std::size_t line = 0;

private:
  /** Goes to the next line that has words, if there is one. */
  bool next_line()
  {
    words.clear();
    for (used = 0; words.empty() && line < lines.size(); ++line)
      words = split_words(lines[line].substr(0, lines[line].find('#')));
    return !words.empty();
  }

  void need_line()
  {
    if (!next_line())
      throw InputError("the file is cut short. Save or copy it again.");
  }

  double number()
  {
    if (used == words.size())
      throw InputError("there are too few numbers.");
    if (const std::optional<double> value = to_number(words[used++]))
      return *value;
    throw InputError("expected a number, but found " + quote(words[used - 1]) + ".");
  }

  /** A number of the header, which may be spread over lines. */
  std::size_t count()
  {
    if (used == words.size())
      need_line();
    const double value = number();
    if (!(value >= 0 && value <= double(lines.size())))
      throw InputError(quote(words[used - 1]) + " is more than the file can hold. It is cut short "
                                                "or damaged.");
    return std::size_t(value);
  }

  /** The keyword [ST][C][N][4][n]OFF is optional, and some programs put no space after it. */
  void header()
  {
    need_line();
    const std::size_t at = lower_case(words[0]).find("off");
    if (at == std::string::npos)
      return;
    const std::string_view prefix = words[0].substr(0, at);
    words[0].remove_prefix(at + 3);
    used = words[0].empty() ? 1 : 0;
    homogeneous = prefix.find('4') != std::string_view::npos;
    if (prefix.find('n') != std::string_view::npos)
      dimension = count();
    if (dimension != 2 && dimension != 3)
      throw InputError("the vertices have neither two nor three coordinates.");
  }

  void vertex()
  {
    need_line();
    std::array<double, 3> point = {};
    for (std::size_t d = 0; d < dimension; ++d)
      point[d] = number();
    const double weight = homogeneous ? number() : 1;
    for (double &x : point)
      x /= weight;
    mesh.points.push_back(checked_point(point));
  }

  void face()
  {
    need_line();
    const double n_corners = number();
    std::vector<unsigned int> corners;
    while (double(corners.size()) < n_corners)
      corners.push_back(checked_index(number(), mesh.points.size(), "vertex"));
    add_polygon(std::move(corners), Quadrilaterals::split, {}, mesh);
  }

  std::vector<std::string_view> lines;
  std::vector<std::string_view> words;
  std::size_t used = 0;
  std::size_t dimension = 3;
  bool homogeneous = false;
  ElementMesh mesh;
};
} // namespace

ElementMesh parse_off(const std::string &bytes)
{
  const std::string text = decode(bytes);
  OffReader reader(text);
  try
  {
    return reader.read();
  }
  catch (const InputError &error)
  {
    fail_at_line(reader.line, error.what());
  }
}
} // namespace StringBEM::internal
