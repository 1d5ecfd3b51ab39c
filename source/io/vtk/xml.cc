// VTK's XML formats for unstructured grids and polygonal data, in all their encodings.

#include "io/formats.h"

#ifdef STRINGBEM_WITH_EXPAT
#include "io/vtk/binary_array.h"
#include "io/vtk/piece.h"

#include <expat.h>

#include <memory>

namespace StringBEM::internal
{
namespace
{
using Numbers = std::vector<double>;

struct XmlElement
{
  std::string name, parent, text;
  std::map<std::string, std::string> attributes;
  std::size_t line = 0;

  std::string operator[](const std::string &key) const
  {
    const auto found = attributes.find(key);
    return found == attributes.end() ? "" : std::string(trim(found->second));
  }

  /** An attribute that counts something, and is 0 if absent. */
  std::size_t count(const std::string &key) const
  {
    const std::string value = (*this)[key];
    const std::int64_t n = value.empty() ? 0 : to_integer(value).value_or(-1);
    if (n < 0)
      fail_at_line(line, key + " is " + quote(value) + ", which is no count.");
    return n;
  }
};

/** Lists the elements of a document in their order. Expat opens no other file. */
class XmlParser
{
public:
  std::vector<XmlElement> parse(std::string_view text)
  {
    XML_SetUserData(parser.get(), this);
    XML_SetElementHandler(
        parser.get(),
        [](auto *self, const char *name, const char **attributes)
        { static_cast<XmlParser *>(self)->start(name, attributes); },
        [](auto *self, const char *) { static_cast<XmlParser *>(self)->open.pop_back(); });
    XML_SetCharacterDataHandler(parser.get(),
                                [](auto *self, const char *data, const int size) {
                                  static_cast<XmlParser *>(self)->current().text.append(data, size);
                                });
    // Entities could expand without bound, and VTK has no use for them.
    XML_SetStartDoctypeDeclHandler(
        parser.get(), [](auto *self, auto...)
        { XML_StopParser(static_cast<XmlParser *>(self)->parser.get(), 0); });
    for (bool last = false; !last;)
    {
      const std::string_view part = text.substr(0, mebibyte);
      text.remove_prefix(part.size());
      last = text.empty();
      if (XML_Parse(parser.get(), part.data(), int(part.size()), last) != XML_STATUS_OK)
        fail_at_line(line(), std::string("the XML is damaged or cut short: ") +
                                 XML_ErrorString(XML_GetErrorCode(parser.get())) + ".");
    }
    return std::move(elements);
  }

private:
  XmlElement &current() { return elements[open.back()]; }

  std::size_t line() const
  {
    // Expat 2.9 prefers a function that earlier versions lack.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    return XML_GetCurrentLineNumber(parser.get());
#pragma GCC diagnostic pop
  }

  void start(const char *const name, const char **attributes)
  {
    XmlElement element = {name, open.empty() ? "" : current().name, {}, {}, line()};
    for (; *attributes; attributes += 2)
      element.attributes[attributes[0]] = attributes[1];
    open.push_back(elements.size());
    elements.push_back(std::move(element));
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser = {XML_ParserCreate(nullptr),
                                                                    XML_ParserFree};
  std::vector<XmlElement> elements;
  std::vector<std::size_t> open;
};

class XmlReader
{
public:
  explicit XmlReader(const std::string_view bytes)
  {
    // Appended data may be raw bytes, which are no XML.
    const std::size_t tag = bytes.find("<AppendedData");
    const std::size_t mark = bytes.find('_', bytes.find('>', tag));
    if (mark == std::string_view::npos)
      elements = XmlParser().parse(trim(bytes));
    else
    {
      appended = bytes.substr(mark + 1);
      elements =
          XmlParser().parse(std::string(trim(bytes.substr(0, mark))) + "</AppendedData></VTKFile>");
    }
    for (const XmlElement &element : elements)
      if (element.name == "AppendedData")
        appended_as_base64 = element["encoding"] == "base64";
      else if (element["format"] == "appended")
        offsets.insert(element.count("offset"));
  }

  std::vector<Vtk::Piece> read()
  {
    header(elements[0]);
    std::vector<Vtk::Piece> pieces;
    const auto is_piece = [](const XmlElement &element)
    {
      return element.name == "Piece";
    };
    for (auto first = std::find_if(elements.cbegin(), elements.cend(), is_piece);
         first != elements.cend();)
    {
      const auto last = std::find_if(first + 1, elements.cend(), is_piece);
      pieces.push_back(piece(first, last));
      first = last;
    }
    return pieces;
  }

private:
  using Iterator = std::vector<XmlElement>::const_iterator;

  void header(const XmlElement &root)
  {
    if (root.name != "VTKFile" ||
        (root["type"] != "UnstructuredGrid" && root["type"] != "PolyData"))
      fail_at_line(root.line, "this is no VTKFile of the type UnstructuredGrid or PolyData.");
    if (root["byte_order"] == "BigEndian")
      layout.byte_order = Scanner::Encoding::swapped_binary;
    if (root["header_type"] == "UInt64")
      layout.header_type.bytes = sizeof(std::uint64_t);
    layout.compressor = root["compressor"];
  }

  Numbers decoded(const XmlElement &array) const
  {
    const std::optional<NumberType> type = NumberType::named(array["type"]);
    if (!type)
      throw InputError(quote(array["type"]) + " is not the type of a number.");
    if (array["format"] == "binary")
      return Vtk::read_binary_array(Vtk::from_base64(array.text), *type, layout);
    if (array["format"] == "appended")
    {
      const std::size_t offset = array.count("offset");
      const auto next = offsets.upper_bound(offset);
      const std::string_view data =
          appended.substr(std::min(offset, appended.size()),
                          next == offsets.end() ? appended.size() : *next - offset);
      if (!appended_as_base64)
        return Vtk::read_binary_array(data, *type, layout);
      return Vtk::read_binary_array(Vtk::from_base64(data.substr(0, data.find('<'))), *type,
                                    layout);
    }
    Numbers values;
    for (Scanner in(array.text); !in.at_end();)
      values.push_back(in.number<double>());
    return values;
  }

  Numbers numbers(const XmlElement &array) const
  {
    return at_place("the array on line " + std::to_string(array.line),
                    [&] { return decoded(array); });
  }

  Vtk::Piece piece(const Iterator first, const Iterator last) const
  {
    Vtk::Piece result;
    std::map<std::pair<std::string, std::string>, Numbers> topology;
    for (auto array = first; array != last; ++array)
    {
      const std::string name = (*array)["Name"];
      const std::optional<NumberType> type = NumberType::named((*array)["type"]);
      if (array->name != "DataArray")
        continue;
      if (array->parent == "Points")
      {
        result.coordinates = numbers(*array);
        if (type && type->is_single_precision())
          result.precision =
              (*array)["format"] == "ascii" ? Precision::short_text : Precision::single;
      }
      else if (array->parent == "CellData")
      {
        if (type && array->count("NumberOfComponents") <= 1 && Vtk::is_label(name, *type))
          result.labels[name] = numbers(*array);
      }
      else if (array->parent != "PointData" && array->parent != "FieldData")
        topology[{array->parent, name}] = numbers(*array);
    }
    if (result.coordinates.size() != 3 * first->count("NumberOfPoints"))
      fail_at_line(first->line, "the piece lacks three coordinates for each of its points.");

    const auto add_cells = [&](const std::string &section)
    {
      const Numbers &ends = topology[{section, "offsets"}];
      if (ends.size() != first->count("NumberOf" + section))
        fail_at_line(first->line,
                     "the piece does not have the announced number of " + section + ".");
      result.add_cells(ends, topology[{section, "connectivity"}]);
      return ends.size();
    };
    add_cells("Cells");
    result.types = topology[{"Cells", "types"}];
    for (const auto &[section, type] : {std::pair{"Verts", Vtk::poly_vertex},
                                        {"Lines", Vtk::poly_line},
                                        {"Polys", Vtk::polygon},
                                        {"Strips", Vtk::triangle_strip}})
      result.types.insert(result.types.end(), add_cells(section), type);
    return result;
  }

  std::vector<XmlElement> elements;
  Vtk::BinaryLayout layout;
  std::string_view appended;
  bool appended_as_base64 = false;
  std::set<std::size_t> offsets;
};
} // namespace

ElementMesh parse_vtk_xml(const std::string &bytes)
{
  return Vtk::to_elements(XmlReader(decode(bytes)).read());
}
} // namespace StringBEM::internal
#else
namespace StringBEM::internal
{
ElementMesh parse_vtk_xml(const std::string &)
{
  refuse_without("Expat", "libexpat1-dev");
}
} // namespace StringBEM::internal
#endif
