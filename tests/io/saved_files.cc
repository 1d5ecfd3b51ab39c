#include "io/files.h"
#include "io/measures.h"

#include <stringbem/io/read_points.h>

#include <map>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using testing::HasSubstr;
using Cases = std::map<std::string, std::string>;
using Stl = WithFiles;
using Obj = WithFiles;
using Ply = WithFiles;
using Off = WithFiles;
using Rounding = WithFiles;
using Outline = WithFiles;
using PointFile = WithFiles;

const std::string plain_box = R"(SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3};
  Transfinite Curve{:} = 2; Transfinite Surface{:};
)";

void expect_box(const std::filesystem::path &path)
{
  const auto mesh = read_mesh<3>(path);
  EXPECT_EQ(mesh.points.size(), 8U);
  EXPECT_NEAR(measure(mesh), 22, 1e-12);
}

TEST_F(Stl, TextAndBinaryGiveAWeldedBox)
{
  const std::string text = contents(gmsh(plain_box, "-2", "box.stl"));
  for (const std::string &bytes : as_windows_saves(text))
    expect_box(write("BOX.STL", bytes));
  expect_box(write("box.stl", replaced(replaced(text, "facet", "FACET"), "solid", "SOLID")));

  std::string binary = contents(gmsh(plain_box, "-2 -bin", "box.stl"));
  expect_box(write("box.stl", binary));
  expect_box(write("box.stl", binary.replace(0, 10, "solid box\n")));
}

TEST_F(Stl, SolidsAreGroups)
{
  const std::string script = plain_box + R"(Mesh.StlOneSolidPerSurface = 2;
    Physical Surface("ends") = {5, 6}; Physical Surface("side walls") = {1:4};
  )";
  EXPECT_NEAR(measure(read_mesh<3>(gmsh(script, "-2", "box.stl")), "side walls"), 18, 1e-12);
}

TEST_F(Stl, ShortFilesAndImpossibleCountsAreRefused)
{
  const std::string text = contents(gmsh(plain_box, "-2", "box.stl"));
  EXPECT_THAT(mesh_refusal(write("a.stl", text.substr(0, 500))), HasSubstr("cut short"));
  std::string binary = contents(gmsh(plain_box, "-2 -bin", "box.stl")).replace(0, 6, "solid ");
  EXPECT_THAT(mesh_refusal(write("a.stl", binary.substr(0, 500))),
              HasSubstr("announces 12 facets, but holds 8"));
  EXPECT_THAT(mesh_refusal(write("a.stl", binary.replace(80, 4, "\xFF\xFF\xFF\xFF"))),
              HasSubstr("announces 4294967295 facets, but holds 12"));
}

TEST_F(Stl, HarmlessVariantsGiveTheBox)
{
  const std::string text = contents(gmsh(plain_box, "-2", "box.stl"));
  const std::string binary = contents(gmsh(plain_box, "-2 -bin", "box.stl"));
  for (const std::string &bytes :
       {replaced(text, "end", "end "), text + '\0',
        replaced(text, "endfacet", "endfacet\ncolor 1 0 0"), binary + std::string(92, '\0'),
        binary + std::string(60, 'x') + "\n", std::string(binary).replace(80, 4, 4, '\0')})
    expect_box(write("box.stl", bytes));
  // More facets than announced are no padding.
  EXPECT_THAT(mesh_refusal(write("a.stl", binary + binary.substr(84))),
              HasSubstr("announces 12 facets, but holds 24"));
}

TEST_F(Rounding, SphereInMapCoordinatesGetsAWarningInSinglePrecisionOnly)
{
  gmsh("SetFactory(\"OpenCASCADE\"); Sphere(1) = {0, 0, 0, 10}; Mesh.MeshSizeMax = 4;", "-2",
       "a.vtk");
  python(R"(
import meshio
m = meshio.read("a.vtk")
cells = [("triangle", m.cells_dict["triangle"].astype("int32"))]
far = m.points + [512345, 5312345, -850]
meshio.Mesh(m.points, cells).write("near.stl", binary=True)
meshio.Mesh(far, cells).write("far.stl", binary=True)
for name in "far.obj", "far.ply", "far.vtu":
    meshio.Mesh(far, cells).write(name)
    meshio.Mesh(far.astype("float32"), cells).write("single_" + name)
meshio.Mesh(far.astype("float32").astype("float64"), cells).write("converted.ply")
with open("text.stl", "w") as out:
    out.write("solid\n")
    for corners in far[cells[0][1]]:
        out.write("facet normal 0 0 0\nouter loop\n")
        out.write("vertex %e %e %e\n" * 3 % tuple(corners.ravel()) + "endloop\nendfacet\n")
    out.write("endsolid\n")
)");
  for (const char *const name : {"near.stl", "far.obj", "far.ply", "far.vtu"})
    EXPECT_THAT(read_mesh<3>(directory / name).warnings, testing::IsEmpty()) << name;
  for (const char *const name : {"far.stl", "single_far.ply", "single_far.vtu", "converted.ply"})
    EXPECT_THAT(read_mesh<3>(directory / name).warnings,
                testing::ElementsAre(HasSubstr("moved the vertices by up to 0.25")))
        << name;
  EXPECT_THAT(read_mesh<3>(directory / "text.stl").warnings,
              testing::ElementsAre(HasSubstr("by up to 0.5")));
}

TEST_F(Ply, MapCoordinatesStayExact)
{
  const std::string ply =
      "ply\nformat ascii 1.0\ncomment a b\nelement vertex 4\nproperty double x\n"
      "property double y\nproperty double z\nproperty uchar red\nelement face 4\n"
      "property list uchar int vertex_indices\nelement camera 1\nproperty float f\n"
      "end_header\nX0.1 0 0 9\nX1.1 0 0 9\nX0.1 1 0 9\nX0.1 0 1 9\n"
      "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n35\n";
  for (const std::string &bytes : as_windows_saves(replaced(ply, "X", "500000")))
  {
    const auto mesh = read_mesh<3>(write("a.PLY", bytes));
    EXPECT_EQ(mesh.points[0][0], 5000000.1);
    EXPECT_NEAR(measure(mesh), (3 + std::sqrt(3.)) / 2, 1e-8);
    EXPECT_THAT(mesh.notes, testing::ElementsAre(HasSubstr("1 'camera'")));
  }
  EXPECT_THAT(mesh_refusal(write("a.ply", replaced(replaced(ply, "X", ""), "face 4", "face 3"))),
              HasSubstr("more data than the header announces"));
}

TEST_F(Ply, StripsInBigEndianGiveTheirTriangles)
{
  python(R"(
import struct
head = ("ply\nformat binary_big_endian 1.0\nelement vertex 4\nproperty short x\nproperty short y\n"
        "property short z\nelement tristrips 1\nproperty list int int vertex_indices\nend_header\n")
data = struct.pack(">12h10i", 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 9, 0, 1, 2, 3, -1, 2, 3, 0, 1)
open("a.ply", "wb").write(head.encode() + data)
)");
  EXPECT_NEAR(measure(read_mesh<3>(directory / "a.ply")), (3 + std::sqrt(3.)) / 2, 1e-12);
}

TEST_F(Off, HeadersCommentsAndColoursArePassedOver)
{
  const std::string body =
      "0 0 0\n2 0 0 # a\n2 2 0\n0 2 0\n\n0 0 1 255 0 0\n4 0 1 2 3 1 0 0\n3 0 1 4\n";
  for (const std::string header :
       {"OFF\n5 2 0\n", "# by hand\nCOFF 5 2 0\n", "OFF5 2 0\n", "5 2 0\n"})
    EXPECT_NEAR(measure(read_mesh<3>(write("a.off", header + body))), 5, 1e-12) << header;
  EXPECT_THAT(mesh_refusal(write("a.off", "OFF\n5 1 0\n" + body)),
              HasSubstr("line 10: there are more"));
  EXPECT_THAT(mesh_refusal(write("a.off", "OFF\n5 3 0\n" + body)), HasSubstr("cut short"));
}

TEST_F(Obj, NamesStayWholeAndFacesMayComeFirst)
{
  const auto mesh =
      read_mesh<3>(write("a.obj", "g wall # a comment\no Stope#1\nf 1 2 3\no Stope #2\n"
                                  "f 1 2 4\nv 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 0 3\n"));
  EXPECT_NEAR(measure(mesh, "wall"), 1, 1e-12);
  EXPECT_NEAR(measure(mesh, "Stope#1"), 1, 1e-12);
  EXPECT_NEAR(measure(mesh, "Stope #2"), 3, 1e-12);
}

TEST_F(Obj, PolygonsKeepTheirAreaEvenIfNotConvex)
{
  // A prism over an L of area 3, with a corner in the middle of a straight side.
  std::string text = "# L\nmtllib none.mtl\no L prism\n";
  for (const char *const z : {" 0\n", " 1 0.5 0.5 0.5\n"})
    for (const char *const corner : {"2 1", "1 1", "1 2", "0 2", "0 0", "1 0", "2 0"})
      text.append("v ").append(corner).append(z);
  text +=
      "vn 0 0 1\ng caps floor\nf 1 2 3 4 \\\n 5 6 7\ng caps\nf -7//1 -6//1 -5//1 -4 -3 -2 -1\ng\n";
  for (int k = 1; k <= 7; ++k)
  {
    text += "f";
    for (const int corner : {k, k % 7 + 1, k % 7 + 8, k + 7})
      text += " " + std::to_string(corner) + "/1/1";
    text += "\n";
  }
  for (const std::string &bytes : as_windows_saves(text))
  {
    const auto mesh = read_mesh<3>(write("l.Obj", bytes));
    EXPECT_EQ(mesh.cells.size(), 2 * 5 + 7U);
    EXPECT_NEAR(measure(mesh, "floor"), 3, 1e-12);
    EXPECT_NEAR(measure(mesh, "caps"), 6, 1e-12);
    EXPECT_NEAR(measure(mesh, "L prism"), 14, 1e-12);
  }
}

TEST_F(Obj, PolylinesAreAnOutline)
{
  EXPECT_NEAR(measure(read_mesh<2>(write("a.obj", "v 0 0 0\nv 3 0 0\nv 0 4 0\nl 1 2 3 1\n"))), 12,
              1e-12);
}

TEST_F(Obj, ErrorsNameTheLine)
{
  for (const auto &[text, message] :
       Cases{{"v 0 0\n", "line 1: a vertex needs three"},
             {"v 0 0 0\nv 0 1,5 0\n", "line 2: '1,5' is not a number"},
             {"v 0 0 0\nf 1 1 2\n", "line 2: '2' is not one of the 1 vertices"},
             {"call other.obj\n", "line 1: 'call' names another file"},
             {"v 0 0 0\nsurf 0 1 0 1 1\n", "line 2: free-form"}})
    EXPECT_THAT(mesh_refusal(write("a.obj", text)), HasSubstr(message));
}

TEST_F(Outline, LoopsEndAtTheirFirstPointOrWithTheirLabel)
{
  for (const char *const text :
       {"x,y\n0,0\n3,0\n0,4\n0,0\n\n10,0\n16,0\n16,0\n10,8\n",
        "Loop;X;Y\na;0;0\na;3;0\n\na;0;4\nb;10;0\nb;16;0\nb;10;8\nb;10;0\n",
        "0 0\n\n3 0\n\n0 4\n\n0 0\n\n10 0\n\n16 0\n\n10 8\n"})
  {
    const auto mesh = read_mesh<2>(write("a.CSV", text));
    EXPECT_EQ(mesh.cells.size(), 6U) << text;
    EXPECT_NEAR(measure(mesh), 36, 1e-12) << text;
  }
}

TEST_F(Outline, GroupNamesTheSideThatStartsAtACorner)
{
  const auto mesh = read_mesh<2>(write("a.csv", "x,y,group\n0,0,floor\n3,0,\"roof, wet\"\n0,4\n"));
  EXPECT_NEAR(measure(mesh, "floor"), 3, 1e-12);
  EXPECT_NEAR(measure(mesh, "roof, wet"), 5, 1e-12);
}

TEST_F(Outline, AmbiguousOrDegenerateLoopsAreRefused)
{
  for (const auto &[text, message] : Cases{
           {"x,y\n0,0\n3,0\n0,4\n\n9,0\n9,1\n8,0\n", "line 6: the blank row above may or may not"},
           {"x,y\n0,0\n3,0\n", "line 2: the loop that starts here has fewer than three"},
           {"x,y,z\n0,0,0\n3,0,0\n0,4,1\n", "do not lie in a plane"}})
    EXPECT_THAT(mesh_refusal(write("a.csv", text)), HasSubstr(message));
}

TEST_F(PointFile, SpreadsheetVariantsGiveTheCleanPoints)
{
  const std::vector<dealii::Point<3>> points = {{1.5, -2, 3e-3}, {5000000.125, 0, 7}};
  std::vector<std::string> variants = as_windows_saves("x,y,z\n1.5,-2,3e-3\n5000000.125,0,7\n");
  variants.insert(
      variants.end(),
      {"1.5,-2,3e-3\r5000000.125,0,7", "sep=;\nX;Y;Z\n1,5;-2;0,003\n5000000,125;0;7\n",
       "1,5;-2;0,003\n5000000,125;0;7\n", "x\ty\tz\n1,5\t-2\t3E-03\n5000000,125\t0\t+7\n",
       "Survey 12, 2024, 3\n\nid,Z (m),Y [m],X\n\"a, b\",.003,-2,1.5\n,,,\nB,7,0,5000000.125\n",
       "# x y z\n  1.5  -2 3e-3\n# moved\n\n5000000.125 0\t7 \n",
       "Messpunkte S\374d\n1.5,-2,3e-3\n5000000.125,0,7\n",
       "Easting,Northing,Elevation,\n\"1,5\",\u22122,\"0,003\",\n\"5000000,125\",0,7,\n",
       "id,x,y,z\n#1,1.5,-2,3e-3\n\"two\nlines\",5000000.125,0,7\n",
       "Points of level 3\n1.5,-2,3e-3\n5000000.125,0,7\n",
       "id,x,y,z\n,m,[m],(M)\na,1.5,-2,3e-3\nb,\"5,000,000.125\",0,7\n",
       "x;y;z\nmm;mm;mm\n1,5;-2;0,003\n5.000.000,125;0;7\n",
       "x;y;z\n1,5;-2;0,003\n5\u202F000\u202F000,125;0;7\n",
       "x y z\nm m m\n1.5 -2 .003\n5'000'000.125 0 7\n",
       ",x,y,z\n0,1.5,-2,3e-3\n1,5000000.125,0,7\n"});
  for (const std::string &text : variants)
    EXPECT_EQ(read_points<3>(write("points.csv", text)), points) << text;
}

TEST_F(PointFile, OneClearlyGroupedNumberSettlesTheOthers)
{
  const std::vector<dealii::Point<2>> points = {{1234, 5300010}};
  for (const char *const text : {"x;y\n1.234;5.300.010\n", "x,y\n\"1,234\",\"5,300,010\"\n"})
    EXPECT_EQ(read_points<2>(write("points.csv", text)), points) << text;
}

TEST_F(PointFile, AmbiguitiesAreNamedWithTheirLine)
{
  for (const auto &[text, message] : Cases{
           {"x,y,z\n1,5,2,5,3,5\n", "line 2: there are 6 cells for 3 columns. With decimal commas"},
           {"1,2,3,4\n", "line 1: there are 4 columns, and no header"},
           {"lat,lon,depth\n1,2,3\n", "line 1: 'lat,lon,depth' is neither a point nor the header"},
           {"1,a,b\n1,2,3\n", "line 1: '1,a,b' is neither"},
           {"1,2,3\nx,y,z\n4,5,6\n", "line 2: this header comes after the first points"},
           {"x,y\n1,2\n", "line 1: the header has no column z"},
           {"x,y,z,X\n1,2,3,4\n", "line 1: two columns are named 'x'"},
           {"x;y;z\n1.234;2;3\n",
            "line 2: in '1.234' the '.' may mark decimals or group thousands"},
           {"x\ty\tz\n1,234\t2\t3\n", "line 2: in '1,234' the ',' may mark decimals"},
           {"x;y;z\n1,5;2;3\n1.234;2;3\n", "line 3: '1.234' and '1,5' on line 2 have different"},
           {"x;y;z\n1.23,5;2;3\n", "line 2: x is '1.23,5', which is not a plain number"},
           {"x;y;z\n1.234,5;2.5;3\n", "line 2: '2.5' and '1.234,5' on line 2 have different"},
           {"x,y,z\na,b,c\n1,2,3\n", "line 2: x is 'a'"},
           {"x,y,z\n1,2,3\nm,m,m\n", "line 3: x is 'm'"},
           {"x,y,z\n1,2,3\n1,,3\n", "line 3: y is ''"},
           {"x,y,z\n1,2,3\n#DIV/0!,2,3\n", "line 3: x is '#DIV/0!'"},
           {"id,x,y,z\na,1,2,3\nTotal,1,2,3\n", "line 3: the row 'Total' may be a point or a sum"},
           {"x,y,z,note\n1,2,3,\"a\n4,5,6,b\n", "line 2: a quotation mark is not closed"},
           {"x,y,z\n1,2,nan\n", "line 2: z is 'nan'"},
           {"x,y,z\n", "no points below the header"}})
    EXPECT_THAT(refusal([&, &text = text] { read_points<3>(write("points.csv", text)); }),
                HasSubstr(message));
}
} // namespace
