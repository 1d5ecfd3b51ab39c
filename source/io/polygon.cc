#include "io/polygon.h"

#include "base/format.h"
#include "base/vec.h"

#include <stringbem/base/exceptions.h>

namespace StringBEM::internal
{
namespace
{
using Indices = std::vector<unsigned int>;

/** Cutting off ears takes a time that grows like the cube of this. */
constexpr std::size_t max_corners = 2000;

/** Formats with a fixed number of corners repeat one to give a triangle. */
void drop_repeated_corners(Indices &corners, const ElementMesh &mesh)
{
  for (std::size_t k = corners.size(); k-- > 0 && corners.size() > 3;)
    if (mesh.points[corners[k]] == mesh.points[corners[(k + 1) % corners.size()]])
      corners.erase(corners.begin() + k);
}
} // namespace

void add_polygon(Indices corners, const Quadrilaterals quadrilaterals,
                 const std::vector<int> &groups, ElementMesh &mesh)
{
  if (corners.size() > max_corners)
    throw InputError("a face has more than 2000 corners. Export the mesh as triangles.");
  if (corners.size() < 3)
    return add_polyline(corners, groups, mesh);
  drop_repeated_corners(corners, mesh);

  const auto at = [&](const std::size_t k)
  {
    return Vec<3>{mesh.points[corners[k % corners.size()]]};
  };
  Vec<3> normal{};
  for (std::size_t k = 1; k < corners.size(); ++k)
    normal += cross(at(k) - at(0), at(k + 1) - at(0));

  // The sine of the turn from a over b to c, which rounded coordinates blur by about 1e-6.
  constexpr double straight = 1e-5;
  const auto turn = [&](const Vec<3> &a, const Vec<3> &b, const Vec<3> &c)
  {
    return dot(cross(unit(b - a), unit(c - b)), unit(normal));
  };
  const auto is_convex = [&](const std::size_t k)
  {
    return turn(at(k), at(k + 1), at(k + 2)) > straight;
  };
  const auto is_ear = [&](const std::size_t k)
  {
    for (std::size_t other = k + 3; other < k + corners.size(); ++other)
      if (turn(at(k), at(k + 1), at(other)) > -straight &&
          turn(at(k + 1), at(k + 2), at(other)) > -straight &&
          turn(at(k + 2), at(k), at(other)) > -straight)
        return false;
    return true;
  };

  if (quadrilaterals == Quadrilaterals::keep && corners.size() == 4 && is_convex(0) &&
      is_convex(1) && is_convex(2) && is_convex(3))
    return mesh.elements.push_back({{Shape::quadrilateral}, corners, groups});
  for (std::size_t k = 0, failures = 0; corners.size() > 3; k = (k + 1) % corners.size())
  {
    const std::size_t n = corners.size();
    // Without an ear, a polygon that has no area is cut anywhere, and Surface drops the pieces.
    if ((is_convex(k) && is_ear(k)) || !(norm(normal) > 0))
    {
      mesh.elements.push_back(
          {{Shape::triangle}, {corners[k], corners[(k + 1) % n], corners[(k + 2) % n]}, groups});
      corners.erase(corners.begin() + (k + 1) % n);
      failures = 0;
    }
    else if (++failures > n)
      throw InputError("the face at " + format(at(0)) +
                       " crosses itself. Export the mesh as triangles.");
  }
  mesh.elements.push_back({{Shape::triangle}, corners, groups});
}

void add_strip(const Indices &nodes, const std::vector<int> &groups, ElementMesh &mesh)
{
  // A strip turns by repeating a node.
  for (std::size_t k = 2; k < nodes.size(); ++k)
    if (nodes[k - 2] != nodes[k - 1] && nodes[k - 1] != nodes[k] && nodes[k] != nodes[k - 2])
      mesh.elements.push_back({{Shape::triangle}, {nodes[k - 2], nodes[k - 1], nodes[k]}, groups});
}

void add_polyline(const Indices &nodes, const std::vector<int> &groups, ElementMesh &mesh)
{
  for (std::size_t k = 1; k < nodes.size(); ++k)
    mesh.elements.push_back({{Shape::line}, {nodes[k - 1], nodes[k]}, groups});
}
} // namespace StringBEM::internal
