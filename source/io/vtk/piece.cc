#include "io/vtk/piece.h"

#include "base/format.h"
#include "io/node_order.h"
#include "io/polygon.h"

#include <limits>

namespace StringBEM::internal::Vtk
{
namespace
{
using Indices = std::vector<unsigned int>;

/** The arrays in which deal.II, Gmsh, meshio and this library write the numbers of groups. */
constexpr std::array<const char *, 6> group_arrays = {
    "MaterialID", "CellEntityIds", "gmsh:physical", "medit:ref", "material_id", "MaterialIDs"};

/** An array with more values than this numbers the cells, and does not group them. */
constexpr std::size_t max_values_of_a_label = 100;

/** The shape of the types of cell whose nodes are in the order of from_vtk_order(). */
std::optional<Shape> plain_shape(const int type)
{
  static const std::map<int, Shape> shapes = {
      {3, Shape::line},           {21, Shape::line},         {5, Shape::triangle},
      {22, Shape::triangle},      {9, Shape::quadrilateral}, {23, Shape::quadrilateral},
      {28, Shape::quadrilateral}, {10, Shape::tetrahedron},  {24, Shape::tetrahedron},
      {71, Shape::tetrahedron},   {12, Shape::hexahedron},   {25, Shape::hexahedron},
      {29, Shape::hexahedron},    {13, Shape::prism},        {26, Shape::prism},
      {32, Shape::prism},         {14, Shape::pyramid},      {27, Shape::pyramid}};
  const auto found = shapes.find(type);
  return found == shapes.end() ? std::nullopt : std::optional(found->second);
}

std::optional<FileElement> to_element(const int type, Indices nodes, const ElementMesh &mesh)
{
  constexpr int pixel = 8, voxel = 11, cubic_line = 35;
  constexpr int lagrange_curve = 68, lagrange_triangle = 69, lagrange_quadrilateral = 70;
  if ((type == pixel && nodes.size() == 4) || (type == voxel && nodes.size() == 8))
  {
    for (std::size_t k = 2; k < nodes.size(); k += 4)
      std::swap(nodes[k], nodes[k + 1]);
    return from_vtk_order(type == pixel ? Shape::quadrilateral : Shape::hexahedron, nodes,
                          mesh.points);
  }
  if (type == cubic_line || type == lagrange_curve)
    return from_lagrange_order(Shape::line, nodes);
  if (type == lagrange_triangle || type == lagrange_quadrilateral)
    return from_lagrange_order(type == lagrange_triangle ? Shape::triangle : Shape::quadrilateral,
                               nodes);
  const std::optional<Shape> shape = plain_shape(type);
  return shape ? from_vtk_order(*shape, nodes, mesh.points) : std::nullopt;
}

void add_cell(const double number, const Indices &nodes, const std::vector<int> &groups,
              ElementMesh &mesh)
{
  const int type = checked_index(number, 256, "type of cell");
  if (type <= poly_vertex)
    return;
  if (type == poly_line)
    return add_polyline(nodes, groups, mesh);
  if (type == triangle_strip)
    return add_strip(nodes, groups, mesh);
  if (type == polygon)
    return add_polygon(nodes, Quadrilaterals::keep, groups, mesh);
  std::optional<FileElement> element = to_element(type, nodes, mesh);
  if (!element)
    throw InputError("a cell of VTK's type " + std::to_string(type) + " with " +
                     std::to_string(nodes.size()) +
                     " points cannot be read. Save the result of "
                     "ParaView's filter Extract Surface.");
  element->groups = groups;
  mesh.elements.push_back(std::move(*element));
}

/** A known array gives the numbers of groups. Without one, each value of each label is a group. */
std::vector<std::vector<int>> groups_of_cells(const Piece &piece, GroupNumbers &number_of)
{
  std::vector<std::vector<int>> groups(piece.types.size());
  for (const auto &[name, values] : piece.labels)
    if (values.size() != groups.size())
      throw InputError("the array " + quote(name) + " does not have one value for each cell.");
  for (const char *const name : group_arrays)
    if (const auto found = piece.labels.find(name); found != piece.labels.end())
    {
      for (std::size_t c = 0; c < groups.size(); ++c)
        if (const double n = found->second[c]; n >= 1 && n <= std::numeric_limits<int>::max())
          groups[c] = {int(n)};
      return groups;
    }
  for (const auto &[name, values] : piece.labels)
  {
    std::map<double, int> numbers;
    for (const double value : values)
      if (std::isfinite(value) && numbers.size() <= max_values_of_a_label)
        numbers[value];
    if (numbers.size() > max_values_of_a_label)
      continue;
    for (auto &[value, number] : numbers)
      number = number_of(to_utf8(name) + " " + format(value, 17));
    for (std::size_t c = 0; c < groups.size(); ++c)
      if (std::isfinite(values[c]))
        groups[c].push_back(numbers[values[c]]);
  }
  return groups;
}

void add_piece(const Piece &piece, GroupNumbers &number_of, ElementMesh &mesh)
{
  const std::size_t first_point = mesh.points.size(), n_points = piece.coordinates.size() / 3;
  for (std::size_t k = 0; k < n_points; ++k)
    mesh.points.push_back(checked_point(
        {piece.coordinates[3 * k], piece.coordinates[3 * k + 1], piece.coordinates[3 * k + 2]}));
  mesh.precision = std::max(mesh.precision, piece.precision);
  if (piece.types.size() != piece.ends.size())
    throw InputError("there are " + std::to_string(piece.ends.size()) + " cells, but " +
                     std::to_string(piece.types.size()) + " types of cell.");

  const std::vector<std::vector<int>> groups = groups_of_cells(piece, number_of);
  std::size_t used = 0;
  for (std::size_t c = 0; c < piece.types.size(); ++c)
  {
    if (!(piece.ends[c] >= double(used) && piece.ends[c] <= double(piece.connectivity.size())))
      throw InputError("the offset of cell " + std::to_string(c) + " is damaged.");
    Indices nodes;
    for (; double(used) < piece.ends[c]; ++used)
      nodes.push_back(first_point + checked_index(piece.connectivity[used], n_points, "point"));
    add_cell(piece.types[c], nodes, groups[c], mesh);
  }
}
} // namespace

void Piece::add_cells(const std::vector<double> &their_ends,
                      const std::vector<double> &their_points)
{
  if ((their_ends.empty() ? 0 : their_ends.back()) != double(their_points.size()))
    throw InputError("the offsets of the cells do not fit their connectivity.");
  for (const double end : their_ends)
    ends.push_back(double(connectivity.size()) + end);
  connectivity.insert(connectivity.end(), their_points.begin(), their_points.end());
}

bool is_label(const std::string &name, const NumberType &type)
{
  const bool is_bookkeeping = name.rfind("vtk", 0) == 0 || name == "ManifoldID";
  return (type.kind != NumberType::Kind::real && !is_bookkeeping) ||
         std::count(group_arrays.begin(), group_arrays.end(), name) > 0;
}

ElementMesh to_elements(const std::vector<Piece> &pieces)
{
  ElementMesh mesh;
  GroupNumbers number_of;
  for (const Piece &piece : pieces)
    add_piece(piece, number_of, mesh);
  number_of.store_names(mesh);
  // Unlike numbers, the names of labels cannot mean one thing on a body and another on its faces.
  mesh.bodies_name_their_boundary = !mesh.names.empty();
  weld(mesh);
  return mesh;
}
} // namespace StringBEM::internal::Vtk
