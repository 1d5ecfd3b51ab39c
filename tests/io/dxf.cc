#include "io/measures.h"
#include "io/samples.h"

#include <map>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using internal::pi;
using testing::ElementsAre;
using testing::HasSubstr;

class Dxf : public WithFiles
{
protected:
  /** Saves what ezdxf's commands draw in `m`, as NAME.dxf, for each name. */
  void draw(const std::map<std::string, std::string> &drawings) const
  {
    std::string script = "import ezdxf\nfrom ezdxf.render import forms\n";
    for (const auto &[name, commands] : drawings)
    {
      script.append("doc = ezdxf.new(); m = doc.modelspace()\n").append(commands);
      script +=
          replaced("\ndoc.saveas('N.dxf'); doc.saveas('N_binary.dxf', fmt='bin')\n", "N", name);
    }
    python(script);
  }

  template <int dim>
  SurfaceMesh<dim> read(const std::string &name) const
  {
    SurfaceMesh<dim> mesh = read_mesh<dim>(directory / (name + ".dxf"));
    EXPECT_NEAR(measure(read_mesh<dim>(directory / (name + "_binary.dxf"))), measure(mesh), 1e-9);
    return mesh;
  }
};

TEST_F(Dxf, CurvesStayCurved)
{
  draw({{"circle", "m.add_circle((500000, 5300000), 2)"},
        {"ellipse",
         "m.add_ellipse((0, 0), (0, 3), 1 / 3, 0, 1); m.add_ellipse((0, 0), (0, 3), 1 / 3, 1, 0)"},
        {"nurbs", "m.add_spline().apply_construction_tool(ezdxf.math.rational_bspline_from_arc((0, "
                  "0), 2, 0, 360))"},
        {"tunnel",
         "m.add_lwpolyline([(2, 0, 0), (2, 3, 1), (-2, 3, 0), (-2, 0, 0)], 'xyb', close=True)"},
        {"old", "m.add_polyline2d([(2, 0, -1), (-2, 0, 0)], format='xyb', close=True)"},
        {"mirrored", "m.add_arc((5, 0), 1, 270, 90, dxfattribs={'extrusion': (0, 0, -1)}); "
                     "m.add_line((-5, -1), (-5, 1.00001))"}});
  EXPECT_LT(largest_on(read<2>("circle"),
                       [](const auto &p) { return std::hypot(p[0] - 5e5, p[1] - 53e5) - 2; }),
            1e-8);
  EXPECT_LT(
      largest_on(read<2>("ellipse"), [](const auto &p) { return std::hypot(p[0], p[1] / 3) - 1; }),
      1e-9);
  EXPECT_NEAR(curve_length(read<2>("ellipse")), 13.3648932206, 1e-6);
  EXPECT_LT(largest_on(read<2>("nurbs"), [](const auto &p) { return norm(p) - 2; }), 1e-9);
  EXPECT_NEAR(curve_length(read<2>("nurbs")), 4 * pi, 1e-6);
  EXPECT_THAT(bounds(read<2>("tunnel")), is_box({-2, 0, 2, 5}));
  EXPECT_NEAR(curve_length(read<2>("tunnel")), 10 + 2 * pi, 1e-6);
  EXPECT_THAT(bounds(read<2>("old")), is_box({-2, -2, 2, 0}));
  const auto mirrored = read<2>("mirrored");
  EXPECT_THAT(bounds(mirrored), is_box({-6, -1, -5, 1}));
  EXPECT_THAT(mirrored.notes, ElementsAre(HasSubstr("closed gaps of up to 1e-05")));
}

TEST_F(Dxf, SplineThroughFitPointsIsThatOfEzdxf)
{
  const std::string points =
      "p = [(0, 0), (1, 2), (4, 3), (5, 0)]; m.add_line(p[0], p[-1]); t = [(0, 1), (0, -1)]\n";
  draw(
      {{"fit", points + "s = m.add_spline(p); s.dxf.start_tangent, s.dxf.end_tangent = t"},
       {"controls",
        points + "m.add_spline().apply_construction_tool(ezdxf.math.fit_points_to_cad_cv(p, t))"}});
  EXPECT_NEAR(curve_length(read<2>("fit")), curve_length(read<2>("controls")), 1e-6);

  // The periodic spline through the corners of a square bulges to 11/8 of its half width.
  const auto round = read_mesh<2>(
      write("a.dxf", dxf("0 SPLINE 70 1 11 1 21 1 11 -1 21 1 11 -1 21 -1 11 1 21 -1 ")));
  EXPECT_THAT(bounds(round), is_box({-1.375, -1.375, 1.375, 1.375}));
}

TEST_F(Dxf, AllKindsOfFacesAreReadTogetherWithTheirLayers)
{
  draw({{"all", R"(
def cube(x): return forms.cube(center=False).translate(x, 0, 0)
cube(0).render_3dfaces(m, dxfattribs={"layer": "faces"})
cube(2).render_polyface(m, dxfattribs={"layer": "polyface"})
cube(4).render_mesh(m, dxfattribs={"layer": "Caser\u00f3n"})
grid = m.add_polymesh((4, 2), dxfattribs={"layer": "grid"})
for i, (x, y) in enumerate([(6, 0), (7, 0), (7, 1), (6, 1)]):
    for j in 0, 1:
        grid.set_mesh_vertex((i, j), (x, y, j))
grid.close(m_close=True)
m.add_text("stope"); m.add_text("level"); m.add_point((9, 9, 9))
doc.layout().add_line((0, 0), (99, 99)))"}});
  const auto mesh = read<3>("all");
  for (const char *const layer : {"faces", "polyface", "Caser\u00f3n"})
    EXPECT_NEAR(measure(mesh, layer), 6, 1e-12) << layer;
  EXPECT_NEAR(measure(mesh, "grid"), 4, 1e-12);
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("1 'POINT', 2 'TEXT'")));
  EXPECT_THAT(mesh.warnings, testing::IsEmpty());
}

TEST_F(Dxf, NestedBlocksArePlacedTurnedScaledAndRepeated)
{
  draw({{"blocks", R"(
forms.cube(center=False).render_3dfaces(doc.blocks.new("cube", base_point=(1, 0, 0)))
doc.blocks.new("outer").add_blockref("cube", (10, 0, 0), {"xscale": 2, "zscale": -3})
m.add_blockref("outer", (100, 0, 0), {"rotation": 90, "layer": "ore"}).grid((1, 2), (0, 5)))"},
        {"oval", "doc.blocks.new('hole').add_circle((0, 0), 1); m.add_blockref('hole', (0, 0), "
                 "{'yscale': 3})"}});
  const auto mesh = read<3>("blocks");
  EXPECT_THAT(bounds(mesh), is_box({99, 8, -3, 100, 15, 0}));
  EXPECT_NEAR(measure(mesh, "ore"), 44, 1e-9);
  EXPECT_LT(
      largest_on(read<2>("oval"), [](const auto &p) { return std::hypot(p[0], p[1] / 3) - 1; }),
      1e-9);
}

TEST_F(Dxf, MapCoordinatesHiddenEdgesAndCommentsAreRead)
{
  const std::string text = "999\nby a mine planner\n" +
                           dxf("0 POLYLINE 70 64 0 VERTEX 70 192 10 5300000.1 0 VERTEX 70 192 10 "
                               "5300002.1 0 VERTEX 70 192 "
                               "10 5300000.1 30 3 0 VERTEX 70 128 71 -1 72 2 73 -3 0 SEQEND ");
  for (const std::string &bytes : as_windows_saves(replaced(text, "SECTION", "SECTION ")))
    EXPECT_THAT(bounds(read_mesh<3>(write("a.DXF", bytes))),
                is_box({5300000.1, 0, 0, 5300002.1, 0, 3}));
}

TEST_F(Dxf, CentreLinesAreAnnotationButOtherOpenCurvesAreRefused)
{
  const std::string drawing = dxf("0 CIRCLE 40 1 0 LINE 8 axes 6 CENTER2 10 -2 11 2 ");
  EXPECT_THAT(read_mesh<2>(write("a.dxf", drawing)).notes,
              ElementsAre(HasSubstr("1 'centre line'")));
  EXPECT_THAT(mesh_refusal(write("a.dxf", replaced(drawing, "CENTER2", "CONTINUOUS"))),
              HasSubstr("2 loose ends, as at (-2, 0, 0) on the layer 'axes'"));
}

TEST_F(Dxf, WhatWouldBeLostIsRefused)
{
  const std::string face = "0 3DFACE 11 1 22 1 32 1 ", whole = dxf(face + face);
  std::string doubling = "0 BLOCK 2 b0 " + face + "0 ENDBLK ";
  for (int k = 1; k < 30; ++k)
    doubling +=
        replaced("0 BLOCK 2 b" + std::to_string(k) + " 0 INSERT 2 bK 0 INSERT 2 bK 0 ENDBLK ", "bK",
                 "b" + std::to_string(k - 1));
  for (const auto &[text, message] : std::map<std::string, std::string>{
           {dxf(face + "0 3DSOLID 8 ore "),
            "line 20, '3DSOLID' on the layer 'ore': its shape is in the closed"},
           {dxf(face + "0 HELIX "), "'HELIX' on the layer '': this kind of entity cannot be read"},
           {dxf(face + "0 CIRCLE 39 5 40 1 "), "its thickness makes it a wall"},
           {dxf(face + "0 MESH 91 2 92 1 10 0 93 0 "), "it is smoothed"},
           {dxf(face + "0 INSERT 2 b "), "the block 'b' is not defined"},
           {dxf("0 INSERT 2 b ", "0 BLOCK 2 b 70 4 0 ENDBLK "), "is another drawing"},
           {dxf("0 INSERT 2 b ", "0 BLOCK 2 b 0 INSERT 2 b 0 ENDBLK "), "contains itself"},
           {dxf("0 INSERT 2 b29 ", doubling), "limit of 2 million cells"},
           {dxf("0 CIRCLE 40 1,5 "), "its code 40 has '1,5'"},
           {whole.substr(0, whole.rfind("0\n3DFACE")), "cut short"}})
    EXPECT_THAT(mesh_refusal(write("a.dxf", text)), HasSubstr(message));
  EXPECT_THAT(read_mesh<3>(write("a.dxf", dxf(face + "0 CIRCLE 10 9 40 1 "))).warnings,
              ElementsAre(HasSubstr("lines bound nothing in 3D")));
}
} // namespace
