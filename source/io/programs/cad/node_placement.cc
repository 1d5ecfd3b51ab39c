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
} // namespace

void place_nodes_smoothly(const TopoDS_Face &face, const int tag, const int element_type)
{
  if (!has_regular_parameters(face))
    return;
  std::string name;
  int dimension = 0, degree = 0, n_nodes = 0, n_vertices = 0;
  std::vector<double> lattice;
  gmsh::model::mesh::getElementProperties(element_type, name, dimension, degree, n_nodes, lattice,
                                          n_vertices);
  std::vector<std::size_t> elements, all;
  gmsh::model::mesh::getElementsByType(element_type, elements, all, tag);

  FaceNodes nodes(face, tag, element_type);
  for (std::size_t first = 0; first < all.size(); first += n_nodes)
  {
    // Gmsh lists the corners, then the nodes of each side, and then the others.
    const std::size_t *own = &all[first];
    const gp_Pnt2d inner = nodes.parameters(own[n_nodes - 1]);
    std::array<std::vector<Vec<3>>, 3> sides;
    for (int k = 0; k < 3; ++k)
    {
      const Vec<3> from = nodes.parameters(own[k], inner),
                   to = nodes.parameters(own[(k + 1) % 3], inner);
      sides[k] = {from};
      for (int i = 1; i < degree; ++i)
        if (const std::size_t node = own[2 + k * (degree - 1) + i]; nodes.is_within(node))
          nodes.move(node, sides[k].emplace_back(from + (double(i) / degree) * (to - from)));
        else
          sides[k].push_back(nodes.parameters(node, inner));
      sides[k].push_back(to);
    }
    for (int i = 3 * degree; i < n_nodes; ++i)
    {
      const Vec<2> at = entry<2>(lattice, i);
      nodes.move(own[i], blend_triangle(sides, {{1 - at[0] - at[1], at[0], at[1]}}));
    }
  }
}
} // namespace StringBEM::internal::Cad
