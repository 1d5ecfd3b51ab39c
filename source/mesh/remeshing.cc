#include "mesh/remeshing.h"

#include "geometry/refinement.h"
#include "mesh/plane_face.h"
#include "mesh/wall_gauge.h"

namespace StringBEM::internal
{
namespace
{
using CellVertices = std::vector<std::array<unsigned int, 4>>;

/** Vertices this close to a plane, relative to the model's size, are in it. STL has 7 digits. */
constexpr double flatness = 1e-6;

/** A triangle with an angle above this spoils the derivatives along it. */
constexpr double max_angle = 160 * pi / 180;

bool is_flat_triangle(const Patch<3> &cell)
{
  return cell.shape() == CellShape::triangle && cell.map.degree() == 1;
}

/** The connected triangles of each plane and group, each list starting with its largest. */
std::vector<std::vector<unsigned int>> find_plane_faces(const Boundary<3> &boundary,
                                                        const CellVertices &vertices)
{
  const std::vector<Patch<3>> &cells = boundary.cells;
  std::map<std::pair<unsigned int, unsigned int>, unsigned int> by_half_edge;
  std::multimap<double, unsigned int, std::greater<>> by_area;
  for (unsigned int c = 0; c < cells.size(); ++c)
    if (is_flat_triangle(cells[c]))
    {
      by_area.emplace(cells[c].radius * cells[c].half_width(), c);
      for (int k = 0; k < 3; ++k)
        by_half_edge[{vertices[c][k], vertices[c][(k + 1) % 3]}] = c;
    }
  const double tolerance = flatness * norm(boundary.box().extent());

  std::vector<std::vector<unsigned int>> faces;
  std::vector<bool> is_taken(cells.size());
  for (const auto &[area, seed] : by_area)
  {
    if (is_taken[seed])
      continue;
    is_taken[seed] = true;
    const Patch<3> &plane = cells[seed];
    const auto is_in_plane = [&](const Patch<3> &cell)
    {
      return cell.material_id == plane.material_id && cell.component == plane.component &&
             cell.other_component == plane.other_component &&
             dot(cell.corner_normals[0], plane.corner_normals[0]) > std::cos(rough_angle) &&
             std::all_of(
                 cell.corners.begin(), cell.corners.begin() + 3,
                 [&](const Vec<3> &x)
                 { return std::abs(dot(x - plane.centre, plane.corner_normals[0])) < tolerance; });
    };
    std::vector<unsigned int> &face = faces.emplace_back(1, seed);
    for (std::size_t next = 0; next < face.size(); ++next)
      for (int k = 0; k < 3; ++k)
      {
        const auto &own = vertices[face[next]];
        const auto other = by_half_edge.find({own[(k + 1) % 3], own[k]});
        if (other != by_half_edge.end() && !is_taken[other->second] &&
            is_in_plane(cells[other->second]))
        {
          is_taken[other->second] = true;
          face.push_back(other->second);
        }
      }
  }
  return faces;
}

/** The longest side of a triangle. */
int longest_side(const Patch<3> &cell)
{
  const auto length = [&](const int k)
  {
    return norm(cell.corners[(k + 1) % 3] - cell.corners[k]);
  };
  return std::max({0, 1, 2}, [&](const int a, const int b) { return length(a) < length(b); });
}

/** Appends a triangle, or if it has a nearly straight angle the two right triangles that it holds.
 */
void append_without_cap(const Patch<3> &cell, std::vector<Patch<3>> &cells)
{
  const int k = longest_side(cell);
  const Vec<3> &a = cell.corners[k], &b = cell.corners[(k + 1) % 3], &c = cell.corners[(k + 2) % 3];
  if (dot(unit(a - c), unit(b - c)) > std::cos(max_angle))
    return cells.push_back(cell);
  constexpr CellShape shape = CellShape::triangle;
  const Ref foot = on_side(shape, k, dot(c - a, b - a) / dot(b - a, b - a));
  cells.push_back(cell.restricted({shape, {foot, corner(shape, (k + 2) % 3), corner(shape, k)}}));
  cells.push_back(
      cell.restricted({shape, {foot, corner(shape, (k + 1) % 3), corner(shape, (k + 2) % 3)}}));
}

/** The cells with those faces meshed anew that have slivers or too long triangles. */
std::vector<Patch<3>> remesh_plane_faces(const Boundary<3> &boundary, const CellVertices &vertices,
                                         const WallGauge<3> &gauge,
                                         std::vector<std::string> &repairs)
{
  std::vector<Patch<3>> cells;
  std::copy_if(boundary.cells.begin(), boundary.cells.end(), std::back_inserter(cells),
               [](const Patch<3> &cell) { return !is_flat_triangle(cell); });
  std::size_t n_faces = 0, n_before = 0, n_after = 0, n_caps = 0;
  for (const std::vector<unsigned int> &members : find_plane_faces(boundary, vertices))
  {
    const Patch<3> &model = boundary.cells[members[0]];
    const auto is_too_long = [&](const Vec<3> &centre, const Vec<3> &along)
    {
      return gauge.is_too_long(model, centre, model.corner_normals[0], along);
    };
    const auto is_bad = [&](const unsigned int c)
    {
      const Patch<3> &cell = boundary.cells[c];
      const int k = longest_side(cell);
      return aspect_of(cell.corners[0], cell.corners[1], cell.corners[2]) > sliver_aspect ||
             is_too_long(cell.centre, cell.corners[(k + 1) % 3] - cell.corners[k]);
    };
    // Quadrilaterals can be graded toward an edge at little cost.
    const bool is_singular_pair =
        members.size() == 2 &&
        std::any_of(members.begin(), members.end(),
                    [&](const unsigned int c)
                    {
                      const auto &kinks = boundary.cells[c].kinks;
                      return *std::max_element(kinks.begin(), kinks.end()) > sharp_angle;
                    });
    const std::size_t size = cells.size();
    if (members.size() == 1)
    {
      append_without_cap(model, cells);
      n_caps += cells.size() - size - 1;
    }
    else if (!is_singular_pair && std::none_of(members.begin(), members.end(), is_bad))
      for (const unsigned int c : members)
        cells.push_back(boundary.cells[c]);
    else
    {
      PlaneFace face(model);
      for (const unsigned int c : members)
        face.add(boundary.cells[c], vertices[c]);
      for (Patch<3> &cell : face.remeshed(is_too_long))
        cells.push_back(std::move(cell));
      ++n_faces;
      n_before += members.size();
      n_after += cells.size() - size;
    }
  }
  if (n_faces > 0)
    repairs.push_back("Meshed " + std::to_string(n_faces) +
                      (n_faces == 1 ? " plane face" : " plane faces") + " anew, in " +
                      std::to_string(n_after) + " cells for " + std::to_string(n_before) + ".");
  if (n_caps > 0)
    repairs.push_back("Halved " + std::to_string(n_caps) + (n_caps == 1 ? " facet" : " facets") +
                      " with a nearly straight angle.");
  return cells;
}

/** The pieces of a cell after one cut across its length, or none if it is short enough. */
template <int dim>
std::vector<Patch<dim>> cut_if_too_long(const Patch<dim> &cell, const WallGauge<dim> &gauge)
{
  const CellShape shape = cell.shape();
  const Jet<dim> jet = cell.map.jet(centroid(shape));
  const auto is_too_long = [&](const Vec<dim> &along)
  {
    return gauge.is_too_long(cell, jet.position, jet.normal(), along);
  };
  std::vector<Patch<dim>> pieces;
  if constexpr (dim == 3)
  {
    if (shape == CellShape::quadrilateral)
    {
      const bool along_u = is_too_long(2. * jet.tangents[0]),
                 along_v = is_too_long(2. * jet.tangents[1]);
      if (along_u || along_v)
        append_children(cell,
                        !along_v  ? Split::along_u
                        : along_u ? Split::both
                                  : Split::along_v,
                        pieces);
      return pieces;
    }
    const int k = longest_side(cell);
    if (!is_too_long(cell.corners[(k + 1) % 3] - cell.corners[k]))
      return pieces;
    if (aspect_of(cell.corners[0], cell.corners[1], cell.corners[2]) < sliver_aspect / 2)
    {
      append_children(cell, Split::both, pieces);
      return pieces;
    }
    // A needle loses its blunt half as a quadrilateral.
    const int tip = norm(cell.corners[(k + 2) % 3] - cell.corners[k]) >
                            norm(cell.corners[(k + 2) % 3] - cell.corners[(k + 1) % 3])
                        ? k
                        : (k + 1) % 3;
    const Ref left = on_side(shape, tip, 0.5), right = on_side(shape, (tip + 2) % 3, 0.5);
    return {cell.restricted({shape, {corner(shape, tip), left, right}}),
            cell.restricted(
                {CellShape::quadrilateral,
                 {left, corner(shape, (tip + 1) % 3), corner(shape, (tip + 2) % 3), right}})};
  }
  else if (is_too_long(2. * jet.tangents[0]))
    append_children(cell, Split::both, pieces);
  return pieces;
}

template <int dim>
void append_cut(const Patch<dim> &cell, const WallGauge<dim> &gauge, std::vector<Patch<dim>> &cells)
{
  const std::vector<Patch<dim>> pieces = cut_if_too_long(cell, gauge);
  if (pieces.empty())
    cells.push_back(cell);
  for (const Patch<dim> &piece : pieces)
    append_cut(piece, gauge, cells);
}
} // namespace

template <int dim>
void remesh(Boundary<dim> &boundary, const CellVertices &cell_vertices, const int degree)
{
  const WallGauge<dim> gauge(boundary, degree);
  std::vector<Patch<dim>> shaped;
  if constexpr (dim == 3)
    shaped = remesh_plane_faces(boundary, cell_vertices, gauge, boundary.repairs);
  else
    shaped = boundary.cells;

  std::vector<Patch<dim>> pieces;
  for (const Patch<dim> &cell : shaped)
    append_cut(cell, gauge, pieces);
  if (pieces.size() > shaped.size())
    boundary.repairs.push_back("Cut thin walls into patches of a few thicknesses, which made " +
                               std::to_string(pieces.size()) + " of " +
                               std::to_string(shaped.size()) + ".");
  for (unsigned int c = 0; c < pieces.size(); ++c)
  {
    pieces[c].cell = c;
    pieces[c].in_cell = Part::whole(pieces[c].shape());
  }
  boundary.cells = std::move(pieces);
}

template void remesh(Boundary<2> &, const CellVertices &, int);
template void remesh(Boundary<3> &, const CellVertices &, int);
} // namespace StringBEM::internal
