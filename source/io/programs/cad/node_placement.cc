#include "io/programs/cad/node_placement.h"

#include "geometry/blending.h"
#include "io/programs/cad/model.h"

#include <BRep_Tool.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <gmsh.h>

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
    within.insert(tags.begin(), tags.end());
  }

  bool is_within(const std::size_t node) const { return within.count(node) > 0; }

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

  void move(const std::size_t node, const Vec<3> &to)
  {
    const gp_Pnt place = surface.Value(to[0], to[1]);
    gmsh::model::mesh::setNode(node, {place.X(), place.Y(), place.Z()}, {to[0], to[1]});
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

private:
  static constexpr double precision = 1e-10;

  ShapeAnalysis_Surface surface;
  std::map<std::size_t, gp_Pnt> positions;
  std::set<std::size_t> within;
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

/** Blends in the parameters of the face. */
struct InParameters
{
  Vec<3> find(const std::size_t node) const { return face.parameters(node, inner); }
  Vec<3> parameters_of(const Vec<3> &point) const { return point; }

  std::vector<Vec<3>> between(const Vec<3> &from, const Vec<3> &to, const int steps) const
  {
    std::vector<Vec<3>> points;
    for (int i = 0; i <= steps; ++i)
      points.push_back(from + (double(i) / steps) * (to - from));
    return points;
  }

  FaceNodes &face;
  gp_Pnt2d inner;
};

/** Blends in space and projects onto the face, which needs no regular parameters. */
struct InSpace
{
  Vec<3> find(const std::size_t node) const { return face.position(node); }
  Vec<3> parameters_of(const Vec<3> &point) const { return face.foot(point, inner, reach); }

  /** The projection of the chord, in steps of equal length. */
  std::vector<Vec<3>> between(const Vec<3> &from, const Vec<3> &to, const int steps) const
  {
    // Each round leaves a few hundredths of the unevenness.
    constexpr int rounds = 4;
    std::vector<double> shares(steps + 1), lengths(steps + 1);
    for (int i = 0; i <= steps; ++i)
      shares[i] = double(i) / steps;
    std::vector<Vec<3>> points(steps + 1, from);
    for (int round = 0; round < rounds; ++round)
    {
      for (int i = 1; i <= steps; ++i)
      {
        points[i] = i == steps ? to : face.value(parameters_of(from + shares[i] * (to - from)));
        lengths[i] = lengths[i - 1] + norm(points[i] - points[i - 1]);
      }
      const std::vector<double> old = shares;
      for (int i = 1; i < steps; ++i)
        shares[i] += (lengths[steps] * i / steps - lengths[i]) * (old[i + 1] - old[i - 1]) /
                     (lengths[i + 1] - lengths[i - 1] + 1e-300);
    }
    return points;
  }

  FaceNodes &face;
  gp_Pnt2d inner;
  double reach;
};

/** Gmsh lists a cell's corners, then the nodes of each side, and then the others. */
template <typename Chart>
void blend_nodes(const Chart &chart, const std::size_t *nodes, const int degree,
                 const std::vector<double> &lattice)
{
  std::array<std::vector<Vec<3>>, 3> sides;
  for (int k = 0; k < 3; ++k)
  {
    sides[k] = chart.between(chart.find(nodes[k]), chart.find(nodes[(k + 1) % 3]), degree);
    for (int i = 1; i < degree; ++i)
      if (const std::size_t node = nodes[2 + k * (degree - 1) + i]; chart.face.is_within(node))
        chart.face.move(node, chart.parameters_of(sides[k][i]));
      else
        sides[k][i] = chart.find(node);
  }
  for (int i = 3 * degree; i < (degree + 1) * (degree + 2) / 2; ++i)
  {
    const Vec<2> at = entry<2>(lattice, i);
    chart.face.move(
        nodes[i], chart.parameters_of(blend_triangle(sides, {{1 - at[0] - at[1], at[0], at[1]}})));
  }
}
} // namespace

void place_nodes_smoothly(const TopoDS_Face &face, const int tag, const int element_type)
{
  std::string name;
  int dimension = 0, degree = 0, n_nodes = 0, n_vertices = 0;
  std::vector<double> lattice;
  gmsh::model::mesh::getElementProperties(element_type, name, dimension, degree, n_nodes, lattice,
                                          n_vertices);
  std::vector<std::size_t> elements, all;
  gmsh::model::mesh::getElementsByType(element_type, elements, all, tag);

  const bool is_regular = has_regular_parameters(face);
  FaceNodes nodes(face, tag, element_type);
  for (std::size_t first = 0; first < all.size(); first += n_nodes)
  {
    const std::size_t *own = &all[first];
    const gp_Pnt2d inner = nodes.parameters(own[n_nodes - 1]);
    // A foot that is further away than this is on another part of the face.
    const double reach = norm(nodes.position(own[1]) - nodes.position(own[0])) / 2;
    if (is_regular)
      blend_nodes(InParameters{nodes, inner}, own, degree, lattice);
    else
      blend_nodes(InSpace{nodes, inner, reach}, own, degree, lattice);
  }
}
} // namespace StringBEM::internal::Cad
