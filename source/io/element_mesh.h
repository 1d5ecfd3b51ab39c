#pragma once

#include "io/element.h"

#include <stringbem/base/exceptions.h>
#include <stringbem/io/read_mesh.h>

#include <map>
#include <set>
#include <string>
#include <utility>

namespace StringBEM::internal
{
/** How exactly a file stores coordinates. */
enum class Precision
{
  full,
  single,
  short_text ///< Text that may have no more digits than single precision.
};

/** Blocks and instances may add this many cells to those that a file lists. */
constexpr std::size_t max_copied_cells = 2'000'000;

/** What a mesh file holds: elements of any dimensions. */
struct ElementMesh
{
  std::vector<std::array<double, 3>> points;
  std::vector<FileElement> elements;

  /** The names of physical groups, by their dimension and number. */
  std::map<std::pair<unsigned int, int>, std::string> names;

  /** Groups that are given by their nodes. A cell is in one if all its nodes are. */
  std::map<int, std::set<unsigned int>> node_groups;

  /** Whether the boundary of a volume or of a planar surface is in the groups of what it bounds. */
  bool bodies_name_their_boundary = false;

  /** Whether the first group of a cell determines its others, and so can be its material id. */
  bool first_group_is_material_id = false;

  Precision precision = Precision::full;

  /** How many things of each kind were passed over because they are no geometry. */
  std::map<std::string, std::size_t> skipped;

  /** What a drawing's loose ends are refused with, unless they may lie on the ground. */
  std::optional<GeometryError> loose_ends;

  /** As in SurfaceMesh. */
  std::string unit;
  std::vector<std::string> notes, warnings, included_files;

  /** Names the group of this number in all dimensions. */
  void name_group(const int number, const std::string &name)
  {
    for (const unsigned int dimension : {1, 2, 3})
      names[{dimension, number}] = name;
  }
};

/** Numbers the groups of a format that only names them, from 1 in the order of their appearance. */
class GroupNumbers
{
public:
  int operator()(const std::string &name)
  {
    return numbers.emplace(name, numbers.size() + 1).first->second;
  }

  void store_names(ElementMesh &mesh) const
  {
    for (const auto &[name, number] : numbers)
      mesh.name_group(number, name);
  }

private:
  std::map<std::string, int> numbers;
};

/** Gives equal points one index, for the formats that list the corners of each facet anew. */
void weld(ElementMesh &mesh);

/** Whether all these elements of the mesh lie in one plane z = const. */
bool has_constant_z(const std::vector<FileElement> &elements, const ElementMesh &mesh);

/** The curves or the surface that `mesh` is or is bounded by, as read_mesh() describes. */
AnySurfaceMesh to_surface_mesh(ElementMesh mesh, const MeshSettings &settings = {});
} // namespace StringBEM::internal
