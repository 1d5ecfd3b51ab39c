#pragma once

#include <stringbem/base/exceptions.h>

#include <sstream>
#include <string>
#include <vector>

namespace StringBEM::internal
{
/** A mesh in the form in which a reader program answers. */
class MshText
{
public:
  MshText() { nodes.precision(17); }

  /** `key` is "unit", "note" or "warning". */
  void remark(const std::string &key, const std::string &text)
  {
    remarks << key << ' ' << on_one_line(text) << '\n';
  }

  void name_group(const int dimension, const int number, const std::string &name)
  {
    names << dimension << ' ' << number << " \"" << on_one_line(name) << "\"\n";
    ++n_names;
  }

  void add_node(const std::size_t tag, const double x, const double y, const double z)
  {
    nodes << tag << ' ' << x << ' ' << y << ' ' << z << '\n';
    ++n_nodes;
  }

  /** `type` is Gmsh's. An element that is added again joins another group. */
  void add_element(const int type, const std::vector<std::size_t> &node_tags,
                   const unsigned int group)
  {
    elements << ++n_elements << ' ' << type << " 1 " << group;
    for (const std::size_t tag : node_tags)
      elements << ' ' << tag;
    elements << '\n';
  }

  std::string text() const
  {
    if (n_elements == 0)
      throw InputError("it has no cells.");
    return remarks.str() + "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" +
           section("PhysicalNames", n_names, names) + section("Nodes", n_nodes, nodes) +
           section("Elements", n_elements, elements);
  }

private:
  static std::string on_one_line(std::string text)
  {
    for (char &c : text)
      c = static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    return text;
  }

  static std::string section(const std::string &name, const std::size_t count,
                             const std::ostringstream &lines)
  {
    return "$" + name + "\n" + std::to_string(count) + "\n" + lines.str() + "$End" + name + "\n";
  }

  std::ostringstream remarks, names, nodes, elements;
  std::size_t n_names = 0, n_nodes = 0, n_elements = 0;
};
} // namespace StringBEM::internal
