#include "io/programs/cad/tips.h"

#include "io/programs/cad/model.h"

#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <Geom_Surface.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>

#include <algorithm>

namespace StringBEM::internal::Cad
{
std::vector<Vec<3>> tips_of(const TopoDS_Face &face)
{
  // Two normals are compared this share of the way into the face. At a pole they hardly differ.
  constexpr double inset = 1e-4, least_angle = 0.02;
  const auto surface = BRep_Tool::Surface(face);
  double u_min = 0, u_max = 0, v_min = 0, v_max = 0;
  BRepTools::UVBounds(face, u_min, u_max, v_min, v_max);
  const gp_XY middle((u_min + u_max) / 2, (v_min + v_max) / 2);

  std::vector<Vec<3>> tips;
  for (const TopoDS_Shape &part : parts_of(face, TopAbs_EDGE))
  {
    double first = 0, last = 0;
    const auto curve = BRep_Tool::CurveOnSurface(TopoDS::Edge(part), face, first, last);
    if (!BRep_Tool::Degenerated(TopoDS::Edge(part)) || curve.IsNull())
      continue;
    const auto normal_at = [&](const double share)
    {
      const gp_XY on_edge = curve->Value(first + share * (last - first)).XY();
      const gp_XY at = on_edge + inset * (middle - on_edge);
      gp_Pnt place;
      gp_Vec along_u, along_v;
      surface->D1(at.X(), at.Y(), place, along_u, along_v);
      const gp_Vec across = along_u.Crossed(along_v);
      return Vec<3>{{across.X(), across.Y(), across.Z()}};
    };
    const Vec<3> one = normal_at(0.25), other = normal_at(0.75);
    if (dot(one, other) < std::cos(least_angle) * norm(one) * norm(other))
    {
      const gp_Pnt2d at = curve->Value(first);
      const gp_Pnt tip = surface->Value(at.X(), at.Y());
      tips.push_back({{tip.X(), tip.Y(), tip.Z()}});
    }
  }
  return tips;
}

bool has_tip_within(const std::vector<Vec<3>> &tips, const Vec<3> &point, const double distance)
{
  return std::any_of(tips.begin(), tips.end(),
                     [&](const Vec<3> &tip) { return norm(point - tip) < distance; });
}
} // namespace StringBEM::internal::Cad
