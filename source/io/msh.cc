// Gmsh's MSH 2.2 and 4.1. Gmsh's own library is not used, because it runs a file that it does not
// recognise as a script.

#include "io/formats.h"
#include "io/scanner.h"

#include <limits>
#include <unordered_map>

namespace StringBEM::internal
{
namespace
{
class MshReader
{
public:
  explicit MshReader(const std::string_view bytes) : in(bytes) {}

  ElementMesh read()
  {
    while (!in.at_end())
    {
      const std::string_view word = in.word();
      if (version == 0 && word[0] == '(')
        in.fail("this is a mesh of ANSYS Fluent, not of Gmsh. meshio writes that for .msh, so "
                "convert to .vtu instead.");
      if (version == 0 && word != "$MeshFormat" && word != "$Comments")
        in.fail("this is no MSH 2.2 or 4.1 file: it starts with " + quote(word) +
                ", not with '$MeshFormat'.");
      if (word[0] != '$')
        in.fail_unexpected("the start of a section", word);
      in.rest_of_line();
      section(word.substr(1));
    }
    return std::move(mesh);
  }

private:
  void section(const std::string_view name)
  {
    const std::string end = "$End" + std::string(name);
    if (name == "MeshFormat")
      format();
    else if (name == "PhysicalNames")
      names();
    else if (version == 4 && name == "Entities")
      entities(Entities::whole);
    else if (version == 4 && name == "PartitionedEntities")
      entities(Entities::partitioned);
    else if (version == 4 && name == "Nodes")
      node_blocks();
    else if (version == 4 && name == "Elements")
      element_blocks();
    else if (name == "Nodes" || name == "ParametricNodes")
      node_list(name);
    else if (name == "Elements")
      element_list();
    else
      return in.skip_past(end);
    in.expect(end);
  }

  void format()
  {
    const std::string_view word = in.word();
    version = word == "4.1" ? 4 : word == "2" || word.substr(0, 2) == "2." ? 2 : 0;
    if (version == 0)
      in.fail("MSH version " + quote(word) + " is not supported. Save with -format msh41.");
    binary = in.text_integer() != 0;
    size_width = in.text_integer();
    if (!binary)
      return;
    if (size_width != 8 && (size_width != 4 || version == 2))
      in.fail("numbers of " + std::to_string(size_width) + " bytes are not supported.");
    in.rest_of_line();
    in.set_encoding(Scanner::Encoding::binary);
    const std::int64_t one = integer();
    if (one == 1 << 24)
      in.set_encoding(Scanner::Encoding::swapped_binary);
    else if (one != 1)
      in.fail("the binary data are damaged, perhaps by a transfer as text.");
  }

  void names()
  {
    for (std::size_t n = in.checked(in.text_integer(), 3, "names"); n > 0; --n)
    {
      const unsigned int dimension = in.text_integer();
      const int number = group_number(in.text_integer());
      std::string_view name = in.rest_of_line();
      if (name.size() > 1 && name.front() == '"' && name.back() == '"')
        name = name.substr(1, name.size() - 2);
      mesh.names[{dimension, number}] = to_utf8(name);
    }
  }

  enum class Entities
  {
    whole,
    partitioned
  };

  void entities(const Entities kind)
  {
    if (kind == Entities::partitioned)
    {
      size();
      skip<std::int32_t>(2 * count(2, "ghost entities"));
    }
    std::array<std::size_t, 4> counts;
    for (std::size_t &n : counts)
      n = count(5, "entities");
    for (int dimension = 0; dimension < 4; ++dimension)
      for (std::size_t n = counts[dimension]; n > 0; --n)
      {
        std::vector<int> &groups = entity_groups[{dimension, integer()}];
        std::int64_t parent_dimension = dimension;
        if (kind == Entities::partitioned)
        {
          parent_dimension = integer();
          integer();
          skip<std::int32_t>(count(1, "partitions"));
        }
        skip<double>(dimension == 0 ? 3 : 6);
        for (std::size_t k = count(1, "physical groups"); k > 0; --k)
          if (const int number = group_number(integer()); number && parent_dimension == dimension)
            groups.push_back(number);
        if (groups.size() > max_groups_per_entity)
          in.fail("an entity is in more than 1000 physical groups.");
        if (dimension > 0)
          skip<std::int32_t>(count(1, "bounding entities"));
      }
  }

  void node_blocks()
  {
    const std::size_t n_blocks = count(4, "blocks of nodes");
    const std::size_t total = mesh.points.size() + count(4, "nodes");
    size();
    size();
    for (std::size_t block = 0; block < n_blocks; ++block)
    {
      const std::int64_t dimension = integer();
      integer();
      const std::size_t n_parameters = integer() != 0 ? dimension : 0;
      const std::size_t n = count(4, "nodes");
      for (std::size_t k = 0; k < n; ++k)
        declare_node(size());
      for (std::size_t k = 0; k < n; ++k)
      {
        mesh.points.push_back(in.point<double>());
        skip<double>(n_parameters);
      }
    }
    if (mesh.points.size() != total)
      in.fail("the blocks do not add up to the announced number of nodes.");
  }

  void element_blocks()
  {
    const std::size_t n_blocks = count(4, "blocks of elements");
    const std::size_t total = mesh.elements.size() + count(2, "elements");
    size();
    size();
    for (std::size_t block = 0; block < n_blocks; ++block)
    {
      const std::int64_t dimension = integer();
      const std::vector<int> &groups = entity_groups[{dimension, integer()}];
      const ElementType type = element_type();
      for (std::size_t n = count(1 + type.n_nodes(), "elements"); n > 0; --n)
      {
        size();
        add_element(type, groups);
      }
    }
    if (mesh.elements.size() != total)
      in.fail("the blocks do not add up to the announced number of elements.");
  }

  void node_list(const std::string_view section_name)
  {
    for (std::size_t n = list_length(4, "nodes"); n > 0; --n)
    {
      declare_node(integer());
      mesh.points.push_back(in.point<double>());
      if (section_name == "ParametricNodes")
      {
        const std::int64_t dimension = integer();
        integer();
        skip<double>(dimension == 3 ? 0 : dimension);
      }
    }
  }

  /** As text each element has its own type. In binary, runs of elements share a header. */
  void element_list()
  {
    for (std::size_t left = list_length(2, "elements"); left > 0;)
    {
      if (!binary)
        integer();
      const ElementType type = element_type();
      const std::size_t run = binary ? in.checked(integer(), 1 + type.n_nodes(), "elements") : 1;
      const std::size_t n_tags = in.checked(integer(), 1, "tags");
      if (run > left)
        in.fail("there are more elements than announced.");
      for (std::size_t k = 0; k < run; ++k, --left)
      {
        if (binary)
          integer();
        const int group = n_tags > 0 ? group_number(integer()) : 0;
        skip<std::int32_t>(n_tags > 0 ? n_tags - 1 : 0);
        add_element(type, std::vector<int>(group == 0 ? 0 : 1, group));
      }
    }
  }

  void declare_node(const std::int64_t tag)
  {
    if (!node_index.emplace(tag, node_index.size()).second)
      in.fail("node " + std::to_string(tag) + " is defined twice.");
  }

  void add_element(const ElementType &type, const std::vector<int> &groups)
  {
    std::vector<unsigned int> nodes(type.n_nodes());
    for (unsigned int &node : nodes)
    {
      const std::int64_t tag = version == 4 ? size() : integer();
      const auto found = node_index.find(tag);
      if (found == node_index.end())
        in.fail("an element uses node " + std::to_string(tag) + ", which is not defined.");
      node = found->second;
    }
    mesh.elements.push_back({type, std::move(nodes), groups});
  }

  ElementType element_type()
  {
    const std::int64_t number = integer();
    if (const std::optional<ElementType> type = ElementType::from_gmsh(number))
      return *type;
    in.fail("element type " + std::to_string(number) + " is not one of Gmsh's Lagrange elements.");
  }

  /** The sign of a physical tag is an orientation. */
  int group_number(const std::int64_t tag) const
  {
    constexpr std::int64_t largest = std::numeric_limits<int>::max();
    if (tag > largest || tag < -largest)
      in.fail("the number " + std::to_string(tag) + " is too large for a physical group.");
    return std::abs(tag);
  }

  std::int64_t integer() { return in.number<std::int32_t>(); }

  std::int64_t size()
  {
    return size_width == 4 ? in.number<std::uint32_t>() : in.number<std::int64_t>();
  }

  std::size_t count(const std::size_t numbers_each, const std::string_view items)
  {
    return in.checked(size(), numbers_each, items);
  }

  /** MSH 2.2 has its counts as text in binary files too. */
  std::size_t list_length(const std::size_t numbers_each, const std::string_view items)
  {
    const std::size_t n = in.checked(in.text_integer(), numbers_each, items);
    in.rest_of_line();
    return n;
  }

  /** Text is not parsed, since Gmsh rounds the bounds of an empty box beyond the largest double. */
  template <typename Stored>
  void skip(std::size_t n)
  {
    for (; n > 0; --n)
      if (binary)
        in.skip(sizeof(Stored));
      else
        in.word();
  }

  static constexpr std::size_t max_groups_per_entity = 1000;

  Scanner in;
  int version = 0;
  bool binary = false;
  std::int64_t size_width = 8;
  std::unordered_map<std::int64_t, unsigned int> node_index;
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<int>> entity_groups;
  ElementMesh mesh;
};
} // namespace

ElementMesh parse_msh(const std::string &bytes)
{
  return MshReader(decode(bytes)).read();
}
} // namespace StringBEM::internal
