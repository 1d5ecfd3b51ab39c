#include "io/measures.h"
#include "io/samples.h"

#include <map>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using testing::HasSubstr;
using Vtk = WithFiles;

/** The points of all cells, which are the same for the same mesh in any format. */
std::vector<std::array<double, 3>> sorted_centres(const SurfaceMesh<3> &mesh)
{
  std::vector<std::array<double, 3>> centres;
  for (const auto &cell : mesh.cells)
  {
    centres.push_back(internal::cell_centre(mesh, cell));
    for (double &x : centres.back())
      x = std::round(1e6 * x + 0.123);
  }
  std::sort(centres.begin(), centres.end());
  return centres;
}

TEST_F(Vtk, QuadraticElementsOfEveryShapeAreThoseOfTheMshInVtkAndAbaqus)
{
  const std::string sector = R"(Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2};
    Transfinite Curve{1} = 3; Extrude {0, 0, 1} {Curve{1}; Layers{2}; RECOMBINE_FACE}
    Extrude {{0, 0, 1}, {0, 0, 0}, 1} {Surface{5}; Layers{2}; RECOMBINE_BODY}
    Physical Volume(1) = {1}; Physical Surface("end", 5) = {5};
  )";
  for (const auto &[face, body] :
       {std::pair("", ""), {"", "Recombine;"}, {"Recombine;", "Recombine;"}})
    for (const char *const incomplete : {"0", "1"})
    {
      const std::string script =
          replaced(replaced(sector, "RECOMBINE_FACE", face), "RECOMBINE_BODY", body) +
          "Mesh.SecondOrderIncomplete = " + incomplete + ";\n";
      const auto expected = read_mesh<3>(gmsh(script, "-3 -order 2"));
      for (const char *const name : {"a.vtk", "a.inp"})
      {
        // Abaqus has no wedge of 18 nodes.
        if (name == std::string("a.inp") && *incomplete == '0' && !*face && *body)
          continue;
        const auto mesh = read_mesh<3>(gmsh(script, "-3 -order 2", name));
        EXPECT_EQ(sorted_centres(mesh), sorted_centres(expected)) << name << script;
        EXPECT_NEAR(measure(mesh), measure(expected), 1e-9) << name << script;
      }
    }
}

TEST_F(Vtk, EveryEncodingOfMeshioGivesTheCurvedBallAndItsGroups)
{
  const auto expected = read_mesh<3>(gmsh(R"(SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};
    Mesh.MeshSizeMin = 0.7; Physical Volume(1) = {1}; Physical Surface(7) = {1};
  )",
                                          "-3 -order 2"));
  python(R"(
import meshio
m = meshio.read("model.msh")
m.point_data, m.cell_sets = {"u": m.points}, {}
for binary in 0, 1:
    for version in "4.2", "5.1":
        meshio.vtk.write(f"{binary}_{version}.vtk", m, fmt_version=version, binary=binary)
meshio.vtu.write("text.vtu", m, binary=False)
for compression in None, "zlib", "lzma":
    meshio.vtu.write(f"{compression}.vtu", m, compression=compression, header_type="UInt64")
m.write("ball.inp")
)");
  for (const char *const name : {"0_4.2.vtk", "1_4.2.vtk", "0_5.1.vtk", "1_5.1.vtk", "text.vtu",
                                 "None.vtu", "zlib.vtu", "lzma.vtu"})
    if (!lacks_library(directory / name))
    {
      const auto mesh = read_mesh<3>(directory / name);
      EXPECT_NEAR(measure(mesh), measure(expected), 1e-9) << name;
      EXPECT_EQ(material_ids(mesh, "7"), std::set<unsigned int>{7}) << name;
    }
  EXPECT_NEAR(measure(read_mesh<3>(directory / "ball.inp")), measure(expected), 1e-9);
}

TEST_F(Vtk, FilesOfVtkItselfGiveTheBoxAndItsLabels)
{
  int count = 0;
  for (const auto &file : std::filesystem::directory_iterator(files_of_vtk))
    if (file.path().stem().string().rfind("box", 0) == 0 && !lacks_library(file))
    {
      const auto mesh = read_mesh<3>(file);
      EXPECT_NEAR(measure(mesh), 22, 1e-12) << file;
      EXPECT_NEAR(measure(mesh, "rock type 4"), 2, 1e-12) << file;
      ++count;
    }
  EXPECT_GE(count, 2);
}

TEST_F(Vtk, LagrangeCellsAndQuadraticPyramidsKeepTheirShape)
{
  const auto cubic = read_mesh<3>(files_of_vtk / "lagrange.vtk");
  EXPECT_EQ(cubic.cells.size(), 2U);
  EXPECT_LT(largest_on(cubic, [](const auto &p) { return p[2] - p[0] * p[0] * p[1] - p[1]; }),
            1e-9);
  EXPECT_NEAR(measure(read_mesh<3>(files_of_vtk / "pyramid.vtk")), 2 + std::sqrt(2.), 1e-9);
}

TEST_F(Vtk, WhatCannotBeReadIsNamed)
{
  const std::string vtk =
      "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 3 double\n"
      "0 0 0 1 0 0 0 1 1\nCELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n";
  EXPECT_EQ(read_mesh<3>(write("a.vtk", vtk)).cells.size(), 1U);
  for (const auto &[text, message] : std::map<std::string, std::string>{
           {replaced(vtk, "\n5\n", "\n42\n"), "type 42 with 3 points cannot be read"},
           {replaced(vtk, "UNSTRUCTURED", "RECTILINEAR"),
            "line 4: a data set of the kind 'RECTILINEAR_GRID'"},
           {replaced(vtk, "POINTS 3", "POINTS 4000000000"), "cannot hold"},
           {replaced(vtk, "0 1 2\n", "0 1 3\n"), "no point 3"},
           {vtk.substr(0, vtk.find("CELL_TYPES")), "1 cells, but 0 types"}})
    EXPECT_THAT(mesh_refusal(write("a.vtk", text)), HasSubstr(message));
  const auto entities =
      write("a.vtu", "<!DOCTYPE a [<!ENTITY b 'c'>]><VTKFile type='PolyData'>&b;</VTKFile>");
  if (!lacks_library(entities))
  {
    EXPECT_THAT(mesh_refusal(entities), HasSubstr("the XML is damaged"));
  }
}
} // namespace
