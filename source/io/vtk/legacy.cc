// VTK's legacy format, versions 1 to 5.1, as text or binary. VTK's own library would bring a
// graphics stack with it, and GridIn reads only text up to version 3.

#include "io/formats.h"
#include "io/vtk/piece.h"

namespace StringBEM::internal
{
namespace
{
using Numbers = std::vector<double>;

constexpr NumberType legacy_integer = {NumberType::Kind::signed_integer, 4};

class LegacyReader
{
public:
  explicit LegacyReader(const std::string_view bytes) : in(bytes) {}

  Vtk::Piece read()
  {
    header();
    while (!in.at_end())
      section(lower_case(in.word()));
    // The data of polygonal cells come in this order, whatever that of the sections is.
    for (const int type : {Vtk::poly_vertex, Vtk::poly_line, Vtk::polygon, Vtk::triangle_strip})
    {
      piece.add_cells(polygonal[type].ends, polygonal[type].connectivity);
      piece.types.insert(piece.types.end(), polygonal[type].ends.size(), type);
    }
    return std::move(piece);
  }

private:
  std::string_view line()
  {
    const std::string_view text = in.rest_of_line();
    if (crlf && in.next_is("\n"))
      in.skip(1);
    return text;
  }

  void header()
  {
    in.at_end();
    if (lower_case(in.rest_of_line()).find("vtk") == std::string::npos)
      in.fail("this is no VTK file: it does not start with '# vtk DataFile'.");
    crlf = in.last_was('\r') && in.next_is("\n");
    in.skip(crlf ? 1 : 0);
    line();
    const std::string encoding = lower_case(in.word());
    if (encoding == "binary")
      in.set_encoding(Scanner::Encoding::swapped_binary);
    else if (encoding != "ascii")
      in.fail_unexpected("'ASCII' or 'BINARY'", encoding);
    in.expect("DATASET");
    const std::string_view kind = in.word();
    if (lower_case(kind) != "unstructured_grid" && lower_case(kind) != "polydata")
      in.fail("a data set of the kind " + quote(kind) +
              " cannot be read. Save the result of "
              "ParaView's filter Extract Surface.");
  }

  void section(const std::string &keyword)
  {
    static const std::map<std::string, int> polygonal_types = {
        {"vertices", Vtk::poly_vertex},
        {"lines", Vtk::poly_line},
        {"polygons", Vtk::polygon},
        {"triangle_strips", Vtk::triangle_strip}};
    if (keyword == "points")
      points();
    else if (keyword == "cells")
      cells(piece);
    else if (const auto found = polygonal_types.find(keyword); found != polygonal_types.end())
      cells(polygonal[found->second]);
    else if (keyword == "cell_types")
      piece.types = numbers(count(), legacy_integer);
    else if (keyword == "cell_data" || keyword == "point_data")
    {
      n_tuples = in.text_integer();
      in_cell_data = keyword == "cell_data";
    }
    else if (keyword == "metadata")
      for (line(); !line().empty();)
        continue;
    else if (keyword == "field")
      field();
    else
      attribute(keyword);
  }

  std::size_t count() { return in.checked(in.text_integer(), 0, "items"); }

  NumberType type(const std::string_view name) const
  {
    if (const std::optional<NumberType> found = NumberType::named(name))
      return *found;
    in.fail_unexpected("the type of a number", name);
  }

  /** The numbers that start on the next line. */
  Numbers numbers(const std::size_t n, const NumberType &stored)
  {
    if (in.is_binary())
      line();
    Numbers values(in.checked(n, 0, "numbers"));
    for (double &value : values)
      value = stored.read(in);
    return values;
  }

  void points()
  {
    if (!piece.coordinates.empty())
      in.fail("there is a second section POINTS.");
    const std::size_t n = count();
    const NumberType stored = type(in.word());
    if (stored.is_single_precision())
      piece.precision = in.is_binary() ? Precision::single : Precision::short_text;
    piece.coordinates = numbers(3 * n, stored);
  }

  void cells(Vtk::Piece &target)
  {
    const std::size_t n = count(), size = count();
    if (Scanner ahead = in; !ahead.at_end() && ahead.next_is("OFFSETS"))
    {
      in.expect("OFFSETS");
      Numbers ends = numbers(n, type(in.word()));
      ends.erase(ends.begin(), ends.begin() + (n > 0 ? 1 : 0));
      skip_metadata();
      in.expect("CONNECTIVITY");
      return target.add_cells(ends, numbers(size, type(in.word())));
    }
    // Before version 5, each cell starts with the number of its points.
    const Numbers list = numbers(size, legacy_integer);
    Numbers ends, connectivity;
    for (auto next = list.begin(); next != list.end();)
    {
      const double length = *next++;
      if (!(length >= 0 && length <= double(list.end() - next)))
        in.fail("a cell has more points than the list of cells holds.");
      connectivity.insert(connectivity.end(), next, next + std::ptrdiff_t(length));
      next += std::ptrdiff_t(length);
      ends.push_back(double(connectivity.size()));
    }
    if (ends.size() != n)
      in.fail("the list does not hold the announced number of cells.");
    target.add_cells(ends, connectivity);
  }

  void skip_metadata()
  {
    if (!in.at_end() && in.next_is("METADATA"))
      for (line(); !line().empty();)
        continue;
  }

  void field()
  {
    in.word();
    for (std::size_t n = count(); n > 0; --n)
      if (const std::string_view name = in.word(); name != "NULL_ARRAY")
      {
        const std::int64_t components = in.text_integer(), tuples = in.text_integer();
        array(name, in.word(), components, tuples);
        skip_metadata();
      }
  }

  void attribute(const std::string &keyword)
  {
    static const std::map<std::string, int> components = {
        {"vectors", 3},    {"normals", 3},      {"tensors", 9},   {"tensors6", 6},
        {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}};
    const std::string_view name = in.word();
    const char *const colour = in.is_binary() ? "unsigned_char" : "float";
    if (keyword == "scalars")
      scalars(name);
    else if (const auto found = components.find(keyword); found != components.end())
      array({}, in.word(), found->second, n_tuples);
    else if (keyword == "texture_coordinates")
    {
      const std::int64_t dimension = in.text_integer();
      array({}, in.word(), dimension, n_tuples);
    }
    else if (keyword == "color_scalars")
      array({}, colour, in.text_integer(), n_tuples);
    else if (keyword == "lookup_table")
      array({}, colour, 4, in.text_integer());
    else
      in.fail_unexpected("one of VTK's keywords", keyword);
  }

  void scalars(const std::string_view name)
  {
    const std::string_view type_name = in.word();
    std::int64_t components = 1;
    if (const std::string_view word = in.word(); lower_case(word) != "lookup_table")
    {
      components = to_integer(word).value_or(-1);
      in.expect("LOOKUP_TABLE");
    }
    in.word();
    array(name, type_name, components, n_tuples);
  }

  void array(const std::string_view name, const std::string_view type_name,
             const std::int64_t components, const std::int64_t tuples)
  {
    constexpr std::int64_t largest = std::int64_t(1) << 31;
    if (components < 0 || tuples < 0 || components >= largest || tuples >= largest)
      in.fail("the size of an array is damaged.");
    const std::size_t n = components * tuples;
    if (type_name == "string" || type_name == "utf8_string")
      return skip_strings(n);
    if (type_name == "bit")
    {
      numbers(in.is_binary() ? (n + 7) / 8 : n, type("uchar"));
      return;
    }
    const NumberType stored = type(type_name);
    Numbers values = numbers(n, stored);
    std::string label(name);
    for (std::size_t at = 0; (at = label.find("%20", at)) != std::string::npos;)
      label.replace(at, 3, " ");
    if (in_cell_data && components == 1 && tuples == n_tuples && !label.empty() &&
        Vtk::is_label(label, stored))
      piece.labels[label] = std::move(values);
  }

  /** In binary, the first two bits of a string say whether its length has 8, 4, 2 or 1 bytes. */
  void skip_strings(const std::size_t n)
  {
    line();
    for (std::size_t k = in.checked(n, 0, "strings"); k > 0; --k)
      if (in.is_binary())
      {
        const std::size_t first = in.number<std::uint8_t>();
        std::size_t length = first % 64;
        for (int more = (8 >> (first / 64)) - 1; more > 0; --more)
          length = 256 * length + in.number<std::uint8_t>();
        in.skip(length);
      }
      else
        line();
  }

  Scanner in;
  bool crlf = false;
  bool in_cell_data = false;
  std::int64_t n_tuples = 0;
  Vtk::Piece piece;
  std::map<int, Vtk::Piece> polygonal;
};
} // namespace

ElementMesh parse_vtk(const std::string &bytes)
{
  // In binary data a last byte that decode() takes for the end of a text is part of a number.
  const bool binary = bytes.find("\nBINARY") < bytes.find("\nDATASET");
  std::vector<Vtk::Piece> pieces;
  pieces.push_back(LegacyReader(binary ? bytes : decode(bytes)).read());
  return Vtk::to_elements(pieces);
}
} // namespace StringBEM::internal
