#include "io/element_mesh.h"

#include "base/format.h"
#include "io/rounding.h"
#include "io/text.h"

#include <stringbem/base/exceptions.h>

#include <boost/container_hash/hash.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace StringBEM::internal
{
namespace
{
template <typename Key, typename Value>
using HashMap = std::unordered_map<Key, Value, boost::hash<Key>>;

constexpr unsigned int none = std::numeric_limits<unsigned int>::max();

/** What identifies a line or face. Two curved lines may have the same ends. */
using SideKey = std::array<unsigned int, 4>;

SideKey key_of(const FileElement &side)
{
  SideKey key = {none, none, none, none};
  for (unsigned int k = 0; k < side.type.n_corners(); ++k)
    if (k == 0 || std::count(key.begin(), key.end(), side.nodes[k]) == 0)
      key[k] = side.nodes[k];
  if (side.type.shape == Shape::line && side.type.degree > 1)
    key[2] = std::min(side.nodes[2], side.nodes.back());
  std::sort(key.begin(), key.end());
  return key;
}

/**
 * The sides of an element. A wedge is often written as a brick with repeated nodes, so a side that
 * has collapsed to a triangle becomes one, and one that has no extent is left out.
 */
std::vector<FileElement> proper_sides(const FileElement &element)
{
  std::vector<FileElement> all;
  for (FileElement &side : sides(element))
  {
    const unsigned int n = side.type.n_corners(), per_edge = side.type.degree - 1;
    std::vector<unsigned int> corners, middles;
    for (unsigned int k = 0; k < n; ++k)
      if (side.nodes[k] != side.nodes[(k + 1) % n])
      {
        corners.push_back(side.nodes[k]);
        if (n == 4)
          std::copy_n(side.nodes.begin() + n + k * per_edge, per_edge, std::back_inserter(middles));
      }
    if (corners.size() == n)
      all.push_back(std::move(side));
    else if (corners.size() == 3)
    {
      corners.insert(corners.end(), middles.begin(), middles.end());
      all.push_back({{Shape::triangle, side.type.degree, false}, corners, {}});
    }
  }
  return all;
}

/**
 * Moves the elements of one dimension out of `mesh`. MSH 2.2 repeats an element for each of its
 * groups, and such repeats become one. A cell that is just there twice is for Surface to report.
 */
std::vector<FileElement> take(ElementMesh &mesh, const unsigned int dimension)
{
  std::vector<FileElement> taken;
  HashMap<std::vector<unsigned int>, std::size_t> seen;
  for (FileElement &element : mesh.elements)
    if (element.type.dimension() == dimension)
    {
      std::vector<unsigned int> key = element.nodes;
      std::sort(key.begin(), key.end());
      const auto [first, is_new] = seen.emplace(std::move(key), taken.size());
      if (is_new || element.groups == taken[first->second].groups)
        taken.push_back(std::move(element));
      else
        for (const int group : element.groups)
          taken[first->second].groups.push_back(group);
    }
  return taken;
}

/** The first of the lines that closes a loop of them, if any does. */
const FileElement *first_to_close(const std::vector<const FileElement *> &lines,
                                  const ElementMesh &mesh)
{
  boost::disjoint_sets_with_storage<> connected(mesh.points.size());
  for (const FileElement *line : lines)
  {
    const std::size_t start = line->nodes[0], end = line->nodes[1];
    if (connected.find_set(start) == connected.find_set(end))
      return line;
    connected.union_set(start, end);
  }
  return nullptr;
}

/** Elements beside the mesh's body would be lost. Only unnamed lines that enclose nothing may be.
 */
void refuse_loose(const std::vector<const FileElement *> &loose, const ElementMesh &mesh)
{
  if (loose.empty())
    return;
  const bool lines = loose[0]->type.shape == Shape::line;
  std::vector<GeometryError::Place> places;
  bool named = false;
  for (const FileElement *element : loose)
  {
    named |= !element->groups.empty();
    places.emplace_back();
    for (unsigned int k = 0; k < element->type.n_corners(); ++k)
      places.back().push_back(mesh.points[element->nodes[k]]);
  }
  const FileElement *example = lines && !named ? first_to_close(loose, mesh) : loose[0];
  if (example == nullptr)
    return;
  throw GeometryError(std::to_string(loose.size()) +
                          (lines ? " line elements are no edge of any surface element"
                                 : " surface elements are no face of any volume element") +
                          ", as at " + format(mesh.points[example->nodes[0]]) + ". Mesh all " +
                          (lines ? "surfaces" : "volumes") + ", or none.",
                      places);
}

/** The cells of a surface, or the faces of the elements of a body that matter. */
struct Faces
{
  /** Those on its boundary, and those between elements of different groups. */
  std::vector<FileElement> outer, inner = {};

  /** By the group of the elements: the indices of the outer and of the inner faces around them. */
  std::map<int, std::array<std::vector<unsigned int>, 2>> volumes = {};
};

/** The faces of `body`, in the groups of the `marked` ones that they match. */
Faces boundary(const std::vector<FileElement> &body, const std::vector<FileElement> &marked,
               const ElementMesh &mesh)
{
  HashMap<SideKey, std::array<const FileElement *, 2>> owners;
  HashMap<std::vector<unsigned int>, int> copies;
  std::vector<const FileElement *> distinct;
  for (const FileElement &element : body)
  {
    std::vector<unsigned int> key = element.nodes;
    std::sort(key.begin(), key.end());
    if (copies[std::move(key)]++ > 0)
      continue;
    distinct.push_back(&element);
    for (const FileElement &side : proper_sides(element))
    {
      auto &pair = owners[key_of(side)];
      pair[pair[0] == nullptr ? 0 : 1] = &element;
    }
  }

  HashMap<SideKey, std::vector<int>> groups;
  std::vector<const FileElement *> loose;
  for (const FileElement &side : marked)
  {
    if (owners.count(key_of(side)) == 0)
      loose.push_back(&side);
    std::vector<int> &numbers = groups[key_of(side)];
    numbers.insert(numbers.end(), side.groups.begin(), side.groups.end());
  }
  refuse_loose(loose, mesh);

  const auto groups_of = [](const FileElement *element)
  {
    return element == nullptr ? std::set<int>()
                              : std::set(element->groups.begin(), element->groups.end());
  };
  Faces faces;
  for (const FileElement *element : distinct)
    for (FileElement &side : proper_sides(*element))
    {
      const SideKey key = key_of(side);
      const FileElement *const other = owners[key][owners[key][0] == element ? 1 : 0];
      const bool is_inner = other != nullptr;
      if (is_inner && element->groups == other->groups)
        continue;
      // An inner face is taken from the same side all over an interface, which orients it.
      const std::set<int> here = groups_of(element), there = groups_of(other);
      if (is_inner && here <= there)
        continue;
      std::vector<FileElement> &list = is_inner ? faces.inner : faces.outer;
      std::vector<int> bounded;
      std::set_symmetric_difference(here.begin(), here.end(), there.begin(), there.end(),
                                    std::back_inserter(bounded));
      for (const int number : bounded)
        faces.volumes[number][is_inner].push_back(list.size());
      side.groups = groups[key];
      if (mesh.bodies_name_their_boundary && !is_inner)
        side.groups.insert(side.groups.end(), element->groups.begin(), element->groups.end());
      list.push_back(std::move(side));
    }
  if (faces.outer.empty())
    throw InputError("the elements have no boundary: they cover their region twice.");
  return faces;
}

/** Lines cannot bound a solid in space, so those that are no edges of it are left out, and told. */
void report_loose_lines(const std::vector<FileElement> &lines, const std::vector<FileElement> &body,
                        ElementMesh &mesh)
{
  if (lines.empty())
    return;
  std::vector<bool> on_body(mesh.points.size());
  for (const FileElement &element : body)
    for (const unsigned int node : element.nodes)
      on_body[node] = true;
  std::vector<const FileElement *> loose;
  bool named = false;
  for (const FileElement &line : lines)
    if (!on_body[line.nodes[0]] || !on_body[line.nodes[1]])
    {
      loose.push_back(&line);
      named |= !line.groups.empty();
    }
  if (!loose.empty())
    (named || first_to_close(loose, mesh) ? mesh.warnings : mesh.notes)
        .push_back("lines bound nothing in 3D, so the " + std::to_string(loose.size()) +
                   " beside the surface are left out, as at " +
                   format(mesh.points[loose[0]->nodes[0]]) + ".");
}

void apply_node_groups(std::vector<FileElement> &elements, const ElementMesh &mesh)
{
  if (mesh.node_groups.empty())
    return;
  std::vector<std::vector<int>> groups_of_node(mesh.points.size());
  for (const auto &[number, nodes] : mesh.node_groups)
    for (const unsigned int node : nodes)
      groups_of_node[node].push_back(number);
  for (FileElement &element : elements)
    for (const int number : groups_of_node[element.nodes[0]])
      if (std::all_of(element.nodes.begin(), element.nodes.begin() + element.type.n_corners(),
                      [&](const unsigned int node)
                      { return mesh.node_groups.at(number).count(node); }))
        element.groups.push_back(number);
}

template <int dim>
void pass_on_remarks(const ElementMesh &mesh, SurfaceMesh<dim> &surface)
{
  surface.unit = mesh.unit;
  surface.notes = mesh.notes;
  surface.warnings = mesh.warnings;
  surface.included_files = mesh.included_files;
  std::vector<std::string> counts;
  for (const auto &[kind, count] : mesh.skipped)
    counts.push_back(std::to_string(count) + " " + quote(kind));
  if (!counts.empty())
    surface.notes.push_back("skipped as no geometry: " + join(counts) + ".");
}

template <int dim>
SurfaceMesh<dim> assemble(Faces faces, ElementMesh &mesh)
{
  std::vector<FileElement> &elements = faces.outer;
  apply_node_groups(elements, mesh);

  // Combinations of groups get the ids above the largest number.
  unsigned int last_id = 0;
  for (const FileElement &element : elements)
    for (const int number : element.groups)
      last_id = std::max<unsigned int>(last_id, number);

  SurfaceMesh<dim> surface;
  std::map<std::set<int>, unsigned int> ids;
  std::map<int, std::set<unsigned int>> ids_of_group;
  std::vector<unsigned int> new_index;
  const std::size_t n_outer = elements.size();
  elements.insert(elements.end(), faces.inner.begin(), faces.inner.end());
  for (const FileElement &element : elements)
  {
    const bool is_inner = surface.cells.size() == n_outer;
    auto &cell = (is_inner ? surface.inner_cells : surface.cells).emplace_back();
    cell.shape = dim == 2                                ? CellShape::segment
                 : element.type.shape == Shape::triangle ? CellShape::triangle
                                                         : CellShape::quadrilateral;
    cell.degree = element.type.degree;
    cell.points = lattice_nodes(element, mesh.points);
    new_index.resize(mesh.points.size(), none);
    for (unsigned int &point : cell.points)
    {
      if (new_index[point] == none)
      {
        new_index[point] = surface.points.size();
        std::copy_n(mesh.points[point].begin(), dim, surface.points.emplace_back().begin());
      }
      point = new_index[point];
    }

    const std::set<int> groups(element.groups.begin(), element.groups.end());
    const auto [id, is_new] = ids.emplace(groups, 0);
    if (is_new && !groups.empty())
      id->second = !is_inner && (groups.size() == 1 || mesh.first_group_is_material_id)
                       ? element.groups[0]
                       : ++last_id;
    cell.material_id = id->second;
    for (const int number : groups)
      ids_of_group[number].insert(cell.material_id);
  }
  for (const auto &[number, material_ids] : ids_of_group)
    surface.groups.push_back({number, mesh.names[{dim - 1, number}], material_ids});
  for (auto &[number, around] : faces.volumes)
    surface.volumes.push_back(
        {number, mesh.names[{dim, number}], std::move(around[0]), std::move(around[1])});
  pass_on_remarks(mesh, surface);
  return surface;
}
} // namespace

bool has_constant_z(const std::vector<FileElement> &elements, const ElementMesh &mesh)
{
  const std::array<double, 3> &first = mesh.points[elements[0].nodes[0]];
  std::array<double, 3> extent = {};
  for (const FileElement &element : elements)
    for (const unsigned int node : element.nodes)
      for (int d = 0; d < 3; ++d)
        extent[d] = std::max(extent[d], std::abs(mesh.points[node][d] - first[d]));
  return extent[2] <= 1e-10 * std::max(extent[0], extent[1]) + 1e-14 * std::abs(first[2]);
}

void weld(ElementMesh &mesh)
{
  HashMap<std::array<double, 3>, unsigned int> first;
  for (FileElement &element : mesh.elements)
    for (unsigned int &node : element.nodes)
      node = first.emplace(mesh.points[node], node).first->second;
}

AnySurfaceMesh to_surface_mesh(ElementMesh mesh, const MeshSettings &settings)
{
  if (mesh.loose_ends && settings.domain != Domain::ground)
    throw GeometryError(*mesh.loose_ends);
  if (const std::optional<std::string> warning = rounding_warning(mesh))
    mesh.warnings.push_back(*warning);
  std::vector<FileElement> lines = take(mesh, 1), faces = take(mesh, 2);
  if (const std::vector<FileElement> volumes = take(mesh, 3); !volumes.empty())
  {
    report_loose_lines(lines, volumes, mesh);
    return assemble<3>(boundary(volumes, faces, mesh), mesh);
  }
  if (!faces.empty() && (settings.dimension == 3 || !has_constant_z(faces, mesh)))
  {
    report_loose_lines(lines, faces, mesh);
    return assemble<3>({std::move(faces)}, mesh);
  }
  if (!faces.empty())
    return assemble<2>(boundary(faces, lines, mesh), mesh);
  if (lines.empty())
    throw InputError("the file has no line, surface or volume elements. Mesh the model first.");
  if (!has_constant_z(lines, mesh))
    throw InputError("the file has only curves, and they do not lie in a plane z = const. Draw a "
                     "2D model in x and y, and mesh the surfaces of a 3D model.");
  return assemble<2>({std::move(lines)}, mesh);
}
} // namespace StringBEM::internal
