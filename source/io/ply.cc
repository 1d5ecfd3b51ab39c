// Stanford's PLY, as text or binary. Assimp's reader would round it to single precision.

#include "io/formats.h"
#include "io/number_type.h"
#include "io/polygon.h"

namespace StringBEM::internal
{
namespace
{
struct Property
{
  std::string name;
  NumberType type;
  std::optional<NumberType> length_type; ///< Only a list has one.

  bool lists_vertices() const
  {
    return length_type && (name == "vertex_indices" || name == "vertex_index");
  }
};

struct Table
{
  std::string name;
  std::int64_t n_rows = 0;
  std::vector<Property> properties;

  bool has(const std::string &property) const
  {
    return std::any_of(properties.begin(), properties.end(),
                       [&](const Property &p) { return p.name == property; });
  }
};

/** The vertices of a face, an edge or strips. They are checked once all vertices are known. */
struct Chain
{
  const Table *table;
  std::vector<double> vertices;
};

class PlyReader
{
public:
  explicit PlyReader(const std::string_view bytes) : in(bytes) {}

  ElementMesh read()
  {
    header();
    for (const Table &table : tables)
      rows(table);
    if (!in.at_end())
      in.fail("there are more data than the header announces.");
    for (const Chain &chain : chains)
      add(chain);
    weld(mesh);
    return std::move(mesh);
  }

private:
  NumberType type(const std::string_view name) const
  {
    if (const std::optional<NumberType> found = NumberType::named(name))
      return *found;
    in.fail_unexpected("the type of a number", name);
  }

  void header()
  {
    in.expect("ply");
    const bool crlf = in.next_is("\r\n");
    std::string encoding;
    for (std::string word; (word = lower_case(in.word())) != "end_header";)
      if (word == "format")
        encoding = lower_case(in.word());
      else if (word == "element")
        tables.push_back({lower_case(in.word()), in.text_integer(), {}});
      else if (word == "property" && !tables.empty())
        tables.back().properties.push_back(property());
      else
        in.rest_of_line();
    in.rest_of_line();
    if (crlf && in.next_is("\n"))
      in.skip(1);
    if (encoding == "binary_little_endian")
      in.set_encoding(Scanner::Encoding::binary);
    else if (encoding == "binary_big_endian")
      in.set_encoding(Scanner::Encoding::swapped_binary);
    else if (encoding != "ascii")
      in.fail("the format " + quote(encoding) + " is none of PLY's.");
  }

  Property property()
  {
    Property result;
    std::string_view word = in.word();
    if (word == "list")
    {
      result.length_type = type(in.word());
      word = in.word();
    }
    result.type = type(word);
    result.name = lower_case(in.word());
    return result;
  }

  void rows(const Table &table)
  {
    if (table.n_rows == 0)
      return;
    const bool has_vertices = table.has("vertex_indices") || table.has("vertex_index");
    if (table.name == "vertex" ? !table.has("x") || !table.has("y")
        : table.name == "edge"
            ? !has_vertices && !table.has("vertex1")
            : has_vertices != (table.name == "face" || table.name == "tristrips"))
      throw InputError("the element " + quote(table.name) + " has properties that cannot be read.");
    if (table.properties.empty())
      return;
    if (table.name != "vertex" && table.name != "edge" && !has_vertices)
      mesh.skipped[table.name] += table.n_rows;
    for (std::size_t n = in.checked(table.n_rows, 0, "rows"); n > 0; --n)
      row(table);
  }

  void row(const Table &table)
  {
    std::array<double, 3> point = {};
    Chain chain = {&table, {}};
    for (const Property &property : table.properties)
    {
      const std::string &name = property.name;
      const bool is_vertex = property.lists_vertices() ||
                             (table.name == "edge" && (name == "vertex1" || name == "vertex2"));
      const double length = property.length_type ? property.length_type->read(in) : 1;
      if (!(length >= 0 && length <= double(in.remaining()) + 1))
        in.fail("a list is longer than the file. It is cut short or damaged.");
      for (auto n = std::size_t(length); n > 0; --n)
        if (const double value = property.type.read(in); is_vertex)
          chain.vertices.push_back(value);
        else if (table.name == "vertex" && (name == "x" || name == "y" || name == "z"))
        {
          point[name[0] - 'x'] = value;
          if (property.type.is_single_precision())
            mesh.precision = in.is_binary() ? Precision::single : Precision::short_text;
        }
    }
    if (table.name == "vertex")
      mesh.points.push_back(checked_point(point));
    else if (!chain.vertices.empty())
      chains.push_back(std::move(chain));
  }

  void add(const Chain &chain)
  {
    const bool strips = chain.table->name == "tristrips";
    std::vector<unsigned int> nodes;
    for (const double vertex : chain.vertices)
      if (strips && vertex == -1)
        add_strip(std::exchange(nodes, {}), {}, mesh);
      else
        nodes.push_back(checked_index(vertex, mesh.points.size(), "vertex"));
    if (strips)
      add_strip(nodes, {}, mesh);
    else if (chain.table->name == "edge")
      add_polyline(nodes, {}, mesh);
    else
      add_polygon(std::move(nodes), Quadrilaterals::split, {}, mesh);
  }

  Scanner in;
  std::vector<Table> tables;
  std::vector<Chain> chains;
  ElementMesh mesh;
};
} // namespace

ElementMesh parse_ply(const std::string &bytes)
{
  // In binary data a last byte that decode() takes for the end of a text is part of a number.
  const bool binary = bytes.find("format binary") < bytes.find("end_header");
  return PlyReader(binary ? bytes : decode(bytes)).read();
}
} // namespace StringBEM::internal
