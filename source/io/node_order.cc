#include "io/node_order.h"

#include "base/vec.h"

#include <numeric>

namespace StringBEM::internal
{
namespace
{
using Indices = std::vector<unsigned int>;

constexpr unsigned int max_degree = 10;

/** For each of Gmsh's edges of a solid, the place of its middle node in VTK's order. */
Indices edge_nodes(const Shape shape)
{
  switch (shape)
  {
  case Shape::tetrahedron:
    return {4, 5, 6, 7, 9, 8};
  case Shape::pyramid:
    return {5, 8, 9, 6, 10, 7, 11, 12};
  case Shape::prism:
    return {6, 8, 12, 7, 13, 14, 9, 11, 10};
  case Shape::hexahedron:
    return {8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14};
  default:
    return {};
  }
}

/** Programs disagree on the order of the nodes in the middle of faces, so their position decides.
 */
void sort_face_nodes(FileElement &element, const std::vector<std::array<double, 3>> &points)
{
  const ElementType serendipity = {element.type.shape, 2, false};
  auto next = element.nodes.begin() + serendipity.n_nodes();
  for (const FileElement &face : sides({serendipity, element.nodes, {}}))
    if (face.type.shape == Shape::quadrilateral)
    {
      Vec<3> middle{};
      for (unsigned int k = 0; k < 8; ++k)
        middle += (k < 4 ? -0.25 : 0.5) * Vec<3>{points[face.nodes[k]]};
      const auto is_closer = [&](const unsigned int a, const unsigned int b)
      {
        return norm(Vec<3>{points[a]} - middle) < norm(Vec<3>{points[b]} - middle);
      };
      std::iter_swap(next, std::min_element(next, element.nodes.end(), is_closer));
      ++next;
    }
}

/** VTK runs all edges, and then the rows inside, in the direction of the axes. */
unsigned int lagrange_quadrilateral_index(const int i, const int j, const int degree)
{
  const bool i_at_end = i == 0 || i == degree, j_at_end = j == 0 || j == degree;
  const int n = degree - 1;
  if (i_at_end && j_at_end)
    return j == 0 ? (i == 0 ? 0 : 1) : (i == 0 ? 3 : 2);
  if (j_at_end)
    return 4 + (j == 0 ? 0 : 2 * n) + i - 1;
  if (i_at_end)
    return 4 + (i == 0 ? 3 * n : n) + j - 1;
  return 4 + 4 * n + (j - 1) * n + i - 1;
}
} // namespace

std::optional<FileElement> from_vtk_order(const Shape shape, const Indices &nodes,
                                          const std::vector<std::array<double, 3>> &points)
{
  for (const ElementType &type : {ElementType{shape, 1}, {shape, 2}, {shape, 2, false}})
    if (type.n_nodes() == nodes.size())
    {
      FileElement element = {type, nodes, {}};
      if (type.degree == 1 || type.dimension() < 3)
        return element;
      unsigned int k = type.n_corners();
      for (const unsigned int place : edge_nodes(shape))
        element.nodes[k++] = nodes[place];
      if (type.complete)
        sort_face_nodes(element, points);
      return element;
    }
  return {};
}

std::optional<FileElement> from_lagrange_order(const Shape shape, const Indices &nodes)
{
  FileElement element = {{shape}, nodes, {}};
  while (element.type.n_nodes() != nodes.size())
    if (++element.type.degree > max_degree)
      return {};
  if (shape != Shape::quadrilateral)
    return element;

  const int degree = element.type.degree;
  FileElement numbered = element;
  std::iota(numbered.nodes.begin(), numbered.nodes.end(), 0);
  std::vector<std::array<double, 3>> none_added;
  const Indices gmsh_index = lattice_nodes(numbered, none_added);
  for (int j = 0; j <= degree; ++j)
    for (int i = 0; i <= degree; ++i)
      element.nodes[gmsh_index[j * (degree + 1) + i]] =
          nodes[lagrange_quadrilateral_index(i, j, degree)];
  return element;
}
} // namespace StringBEM::internal
