#include "io/programs/cad/node_placement.h"

#include "geometry/blending.h"
#include "io/programs/cad/model.h"
#include "io/programs/cad/tips.h"

#include <BRep_Tool.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <gmsh.h>
#include <math_Gauss.hxx>

#include <map>

namespace StringBEM::internal::Cad
{
namespace
{
/** The nodes of a face, in its parameters. Those are the first two coordinates of a Vec. */
class FaceNodes
{
public:
  FaceNodes(const TopoDS_Face &face, const int tag, const int element_type)
      : surface(BRep_Tool::Surface(face))
  {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates, unused;
    gmsh::model::mesh::getNodesByElementType(element_type, tags, coordinates, unused, tag, false);
    for (std::size_t k = 0; k < tags.size(); ++k)
      positions[tags[k]] = {coordinates[3 * k], coordinates[3 * k + 1], coordinates[3 * k + 2]};
    gmsh::model::mesh::getNodes(tags, coordinates, unused, 2, tag, false, false);
    unmoved.insert(tags.begin(), tags.end());
  }

  /** Whether a node is not on an edge of the face, and has not been moved yet. */
  bool awaits_place(const std::size_t node) const { return unmoved.count(node) > 0; }

  gp_Pnt2d parameters(const std::size_t node)
  {
    return surface.ValueOfUV(positions.at(node), precision);
  }

  /** The parameters of a node that are on the same side of any seam as `near`. */
  Vec<3> parameters(const std::size_t node, const gp_Pnt2d &near)
  {
    gp_Pnt2d own = surface.NextValueOfUV(near, positions.at(node), precision);
    if (surface.Surface()->IsUPeriodic())
      own.SetX(near.X() + std::remainder(own.X() - near.X(), surface.Surface()->UPeriod()));
    if (surface.Surface()->IsVPeriodic())
      own.SetY(near.Y() + std::remainder(own.Y() - near.Y(), surface.Surface()->VPeriod()));
    return {{own.X(), own.Y(), 0}};
  }

  void move(const std::size_t node, const Vec<3> &to) { put(node, value(to)); }

  /** Moves a node to a place in space. */
  void put(const std::size_t node, const Vec<3> &place)
  {
    gmsh::model::mesh::setNode(node, {place[0], place[1], place[2]}, {});
    positions[node] = {place[0], place[1], place[2]};
    unmoved.erase(node);
  }

  Vec<3> position(const std::size_t node) const
  {
    const gp_Pnt &place = positions.at(node);
    return {{place.X(), place.Y(), place.Z()}};
  }

  /** The parameters of the point of the face that is closest to `point`, and within `reach`. */
  Vec<3> foot(const Vec<3> &point, const gp_Pnt2d &near, const double reach)
  {
    const gp_Pnt2d own =
        surface.NextValueOfUV(near, {point[0], point[1], point[2]}, precision, reach);
    return {{own.X(), own.Y(), 0}};
  }

  Vec<3> value(const Vec<3> &at) const
  {
    const gp_Pnt place = surface.Surface()->Value(at[0], at[1]);
    return {{place.X(), place.Y(), place.Z()}};
  }

  /** A unit vector, or zero at a pole. */
  Vec<3> normal(const Vec<3> &at) const
  {
    gp_Pnt place;
    gp_Vec along_u, along_v;
    surface.Surface()->D1(at[0], at[1], place, along_u, along_v);
    const gp_Vec across = along_u.Crossed(along_v);
    const Vec<3> direction{{across.X(), across.Y(), across.Z()}};
    return norm(direction) > 0 ? unit(direction) : direction;
  }

private:
  static constexpr double precision = 1e-10;

  ShapeAnalysis_Surface surface;
  std::map<std::size_t, gp_Pnt> positions;
  std::set<std::size_t> unmoved;
};

/** Whether the parameters have no pole on the face, and jump only by whole periods. */
bool has_regular_parameters(const TopoDS_Face &face)
{
  const auto surface = BRep_Tool::Surface(face);
  const std::vector<TopoDS_Shape> edges = parts_of(face, TopAbs_EDGE);
  return (surface->IsUPeriodic() || !surface->IsUClosed()) &&
         (surface->IsVPeriodic() || !surface->IsVClosed()) &&
         !surface->IsKind("Geom_SphericalSurface") &&
         std::none_of(edges.begin(), edges.end(),
                      [](const TopoDS_Shape &edge)
                      { return BRep_Tool::Degenerated(TopoDS::Edge(edge)); });
}

using Points = std::vector<Vec<3>>;

Points evenly_between(const Vec<3> &from, const Vec<3> &to, const int steps)
{
  Points points;
  for (int i = 1; i < steps; ++i)
    points.push_back(from + (double(i) / steps) * (to - from));
  return points;
}

/** Some polynomials, each with its values at the inner nodes of a side or a cell. */
using Bubbles = std::vector<std::vector<double>>;

/** Blends in the parameters of the face. */
struct InParameters
{
  Vec<3> find(const std::size_t node) const { return face.parameters(node, inner); }

  /** Puts nodes on the face, and returns where they are in the chart. */
  Points place(const std::size_t *nodes, Points points, const Bubbles &) const
  {
    for (std::size_t k = 0; k < points.size(); ++k)
      face.move(nodes[k], points[k]);
    return points;
  }

  FaceNodes &face;
  gp_Pnt2d inner;
};

/**
 * Blends in space and projects onto the face, which needs no regular parameters. What a projection
 * adds is no polynomial. So it starts from the cubic that lies closest to the face, which has the
 * nodes crowd where the face bends most, and makes the normals about ten times more accurate.
 */
struct InSpace
{
  Vec<3> find(const std::size_t node) const { return face.position(node); }

  Points place(const std::size_t *nodes, const Points &start, const Bubbles &bubbles) const
  {
    constexpr int rounds = 3;
    Points feet = feet_of(start, Points(start.size(), {{inner.X(), inner.Y(), 0}}));
    for (int round = 0; round < rounds; ++round)
      if (const std::optional<Points> closer = bent_toward(feet, start, bubbles))
        feet = feet_of(*closer, feet);
    Points places;
    for (std::size_t k = 0; k < feet.size(); ++k)
    {
      face.move(nodes[k], feet[k]);
      places.push_back(face.position(nodes[k]));
    }
    return places;
  }

  Points feet_of(const Points &points, Points near) const
  {
    for (std::size_t k = 0; k < points.size(); ++k)
      near[k] = face.foot(points[k], {near[k][0], near[k][1]}, reach);
    return near;
  }

  /**
   * Adds the multiples of the bubbles that bring the points closest to the tangent planes at
   * `feet`, by least squares. None if they would slide far, as they may near a tip.
   */
  std::optional<Points> bent_toward(const Points &feet, Points points, const Bubbles &bubbles) const
  {
    // A move along the face costs this share of a miss across it.
    constexpr double cost_of_sliding = 0.02, farthest_slide = 0.2;
    const int n = 3 * static_cast<int>(bubbles.size());
    math_Matrix matrix(0, n - 1, 0, n - 1, 0.);
    math_Vector moves(0, n - 1, 0.);
    Points normals;
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      const Vec<3> &normal = normals.emplace_back(face.normal(feet[k]));
      const double miss = dot(normal, face.value(feet[k]) - points[k]);
      for (int i = 0; i < n; ++i)
      {
        moves(i) += bubbles[i / 3][k] * normal[i % 3] * miss;
        for (int j = 0; j < n; ++j)
          matrix(i, j) += bubbles[i / 3][k] * bubbles[j / 3][k] *
                          (normal[i % 3] * normal[j % 3] +
                           (i % 3 == j % 3 ? cost_of_sliding * cost_of_sliding : 0));
      }
    }
    math_Gauss(matrix).Solve(moves);
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      Vec<3> move{};
      for (int i = 0; i < n; ++i)
        move[i % 3] += bubbles[i / 3][k] * moves(i);
      if (!(norm(cross(move, normals[k])) < farthest_slide * reach))
        return std::nullopt;
      points[k] += move;
    }
    return points;
  }

  FaceNodes &face;
  gp_Pnt2d inner;
  double reach;
};

/** No polynomial follows a face into its tip. So a cell there only spans its sides. */
enum class Inside
{
  on_face,
  spanned_in_space
};

/** Gmsh lists a cell's corners, then the nodes of each side, and then the others. */
template <typename Chart>
void blend_nodes(const Chart &chart, const std::size_t *nodes, const int degree,
                 const std::vector<double> &lattice, const Inside where = Inside::on_face)
{
  Bubbles of_side(2), of_cell(1);
  for (int i = 1; i < degree; ++i)
  {
    const double s = double(i) / degree;
    of_side[0].push_back(s * (1 - s));
    of_side[1].push_back(s * (1 - s) * (2 * s - 1));
  }
  std::array<Points, 3> sides;
  for (int k = 0; k < 3; ++k)
  {
    const std::size_t *own = nodes + 3 + k * (degree - 1);
    const Vec<3> from = chart.find(nodes[k]), to = chart.find(nodes[(k + 1) % 3]);
    if (chart.face.awaits_place(own[0]))
      sides[k] = chart.place(own, evenly_between(from, to, degree), of_side);
    else
      for (int i = 0; i + 1 < degree; ++i)
        sides[k].push_back(chart.find(own[i]));
    sides[k].insert(sides[k].begin(), from);
    sides[k].push_back(to);
  }
  Points inside;
  for (int i = 3 * degree; i < (degree + 1) * (degree + 2) / 2; ++i)
  {
    const Vec<2> at = entry<2>(lattice, i);
    const Vec<3> shares{{1 - at[0] - at[1], at[0], at[1]}};
    inside.push_back(blend_triangle(sides, shares));
    of_cell[0].push_back(shares[0] * shares[1] * shares[2]);
  }
  const std::size_t *own = nodes + 3 * degree;
  if (where == Inside::on_face)
    chart.place(own, inside, of_cell);
  else
    for (std::size_t k = 0; k < inside.size(); ++k)
      chart.face.put(own[k], inside[k]);
}

/** A foot that is further away from a cell than this is on another part of the face. */
double reach_of(const FaceNodes &face, const std::size_t *cell)
{
  return norm(face.position(cell[1]) - face.position(cell[0])) / 2;
}

/**
 * The parameters below the last node of each cell. A search of the whole face is slow, so a cell
 * starts from a neighbour where it can.
 */
std::vector<gp_Pnt2d> find_cells(FaceNodes &face, const std::vector<std::size_t> &nodes,
                                 const std::size_t n_nodes)
{
  const std::size_t n_cells = nodes.size() / n_nodes;
  std::map<std::size_t, std::vector<std::size_t>> cells_at;
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    for (int k = 0; k < 3; ++k)
      if (const std::size_t corner = nodes[n_nodes * cell + k]; face.awaits_place(corner))
        cells_at[corner].push_back(cell);
  std::vector<gp_Pnt2d> found(n_cells);
  std::vector<bool> is_found(n_cells);
  for (std::size_t seed = 0; seed < n_cells; ++seed)
  {
    if (is_found[seed])
      continue;
    found[seed] = face.parameters(nodes[n_nodes * (seed + 1) - 1]);
    is_found[seed] = true;
    for (std::vector<std::size_t> open{seed}; !open.empty();)
    {
      const std::size_t from = open.back();
      open.pop_back();
      for (int k = 0; k < 3; ++k)
        for (const std::size_t cell : cells_at[nodes[n_nodes * from + k]])
          if (!is_found[cell])
          {
            const std::size_t *own = &nodes[n_nodes * cell];
            const Vec<3> foot =
                face.foot(face.position(own[n_nodes - 1]), found[from], reach_of(face, own) / 2);
            found[cell] = {foot[0], foot[1]};
            is_found[cell] = true;
            open.push_back(cell);
          }
    }
  }
  return found;
}
} // namespace

std::vector<gp_Pnt2d> place_nodes_smoothly(const TopoDS_Face &face, const int tag,
                                           const int element_type, const std::vector<Vec<3>> &tips)
{
  std::string name;
  int dimension = 0, degree = 0, n_nodes = 0, n_vertices = 0;
  std::vector<double> lattice;
  gmsh::model::mesh::getElementProperties(element_type, name, dimension, degree, n_nodes, lattice,
                                          n_vertices);
  std::vector<std::size_t> elements, all;
  gmsh::model::mesh::getElementsByType(element_type, elements, all, tag);

  constexpr double same_place = 1e-2;
  const bool is_regular = has_regular_parameters(face);
  FaceNodes nodes(face, tag, element_type);
  std::vector<gp_Pnt2d> inner = find_cells(nodes, all, n_nodes);
  for (std::size_t cell = 0; cell < inner.size(); ++cell)
  {
    const std::size_t *own = &all[n_nodes * cell];
    const InSpace in_space{nodes, inner[cell], reach_of(nodes, own)};
    const auto is_tip = [&](const std::size_t node)
    {
      return has_tip_within(tips, nodes.position(node), same_place * in_space.reach);
    };
    if (is_regular)
      blend_nodes(InParameters{nodes, inner[cell]}, own, degree, lattice);
    else
      blend_nodes(in_space, own, degree, lattice,
                  std::any_of(own, own + 3, is_tip) ? Inside::spanned_in_space : Inside::on_face);
  }
  return inner;
}
} // namespace StringBEM::internal::Cad
