#include "io/files.h"
#include "io/measures.h"

#include <map>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using testing::HasSubstr;
using ForeignFormats = WithFiles;

const std::string fine_box = R"(SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3};
  Transfinite Curve{:} = 3; Transfinite Surface{:};
)";
const std::string triangles = fine_box + "Physical Surface(1) = {1:6};\n";
const std::string quadrilaterals = triangles + "Recombine Surface{:};\n";
const std::string tetrahedra = fine_box + "Physical Volume(1) = {1};\n";
const std::string bricks = tetrahedra + "Recombine Surface{:}; Transfinite Volume{1};\n";

TEST_F(ForeignFormats, SurfacesAndVolumesFromGmshGiveTheBox)
{
  for (const auto &[name, script] :
       std::multimap<std::string, std::string>{{"a.vtk", triangles},
                                               {"a.vtk", quadrilaterals},
                                               {"a.vtk", tetrahedra},
                                               {"a.vtk", bricks},
                                               {"a.unv", bricks},
                                               {"a.inp", quadrilaterals},
                                               {"a.inp", bricks}})
    EXPECT_NEAR(measure(read_mesh<3>(gmsh(script, "-3", name))), 22, 1e-9) << name << script;
}

TEST_F(ForeignFormats, BoundaryIdsOfAPlanarMeshAreGroups)
{
  const std::string ucd = "4 2 0 0 0\n1 0 0 0\n2 3 0 0\n3 3 1 0\n4 0 1 0\n"
                          "1 0 quad 1 2 3 4\n2 7 line 1 2\n";
  for (const std::string &bytes : as_windows_saves(ucd))
  {
    auto mesh = read_mesh<2>(write("a.INP", bytes));
    ASSERT_EQ(mesh.groups.size(), 1U);
    EXPECT_EQ(mesh.groups[0].number, 7);
    mesh.groups[0].name = "floor";
    EXPECT_NEAR(measure(mesh, "floor"), 3, 1e-12);
    EXPECT_NEAR(measure(mesh), 8, 1e-12);
  }
}

TEST_F(ForeignFormats, WhatGridInRefusesIsReadAfterTheAdvisedConversion)
{
  const std::string unv = gmsh(tetrahedra, "-3", "a.unv");
  EXPECT_THAT(mesh_refusal(unv), HasSubstr("'gmsh FILE -save -o FILE.msh'"));
  ASSERT_EQ(std::system(("gmsh -v 1 " + unv + " -save -o " + unv + ".msh").c_str()), 0);
  EXPECT_NEAR(measure(read_mesh<3>(unv + ".msh")), 22, 1e-9);
}

TEST_F(ForeignFormats, SecondZoneIsNotDropped)
{
  const std::string zone =
      "ZONE N=4, E=1, F=FEPOINT, ET=QUADRILATERAL\n0 0\n3 0\n3 1\n0 1\n1 2 3 4\n";
  const std::string tecplot = "VARIABLES = \"X\", \"Y\"\n" + zone;
  EXPECT_NEAR(measure(read_mesh<2>(write("a.dat", tecplot))), 8, 1e-12);
  EXPECT_THAT(mesh_refusal(write("a.dat", tecplot + zone)), HasSubstr("holds 2 meshes"));
}

TEST_F(ForeignFormats, MshOfMeshioIsNamedAndItsVtuIsRead)
{
  gmsh(triangles, "-2", "a.vtk");
  python("import meshio; m = meshio.read('a.vtk'); m.write('a.msh'); m.write('a.vtu')");
  EXPECT_THAT(mesh_refusal(directory / "a.msh"), HasSubstr("convert to .vtu"));
  EXPECT_NEAR(measure(read_mesh<3>(directory / "a.vtu")), 22, 1e-9);
}

TEST_F(ForeignFormats, DamagedFilesGiveAnErrorAndNoCrash)
{
  const std::string unv = contents(gmsh(bricks, "-3", "a.unv"));
  for (const auto &[name, text] :
       std::multimap<std::string, std::string>{{"a.unv", unv.substr(0, unv.size() / 2)},
                                               {"a.ucd", "2000000000 1 0 0 0\n1 0 0 0\n"},
                                               {"a.xda", "nothing\n"}})
    EXPECT_THAT(mesh_refusal(write(name, text)), HasSubstr(name + ": cannot be read: "));
}

TEST_F(ForeignFormats, OffAndDxfKeepTheirAxes)
{
  const std::string face = "0 SECTION 2 ENTITIES 0 3DFACE 8 ore 10 1 20 0 30 0 11 0 21 2 31 0 "
                           "12 0 22 0 32 3 13 0 23 0 33 3 0 ENDSEC 0 EOF ";
  for (const auto &path : {write("a.off", "OFF\n3 1 0\n1 0 0\n0 2 0\n0 0 3\n3 0 1 2\n"),
                           write("a.dxf", replaced(face, " ", "\n"))})
    EXPECT_EQ(read_mesh<3>(path).points,
              (std::vector<std::array<double, 3>>{{1, 0, 0}, {0, 2, 0}, {0, 0, 3}}));
}
} // namespace
