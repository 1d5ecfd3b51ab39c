#include "io/measures.h"
#include "io/samples.h"

#include <map>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using testing::HasSubstr;
using Abaqus = WithFiles;

TEST_F(Abaqus, InstancesAreMovedThenTurnedAndKeepTheirGroups)
{
  for (const std::string &bytes : as_windows_saves(abaqus_assembly))
  {
    const auto mesh = read_mesh<3>(write("a.INP", bytes));
    EXPECT_THAT(bounds(mesh), is_box({0, 0, 0, 15, 6, 3}));
    EXPECT_NEAR(measure(mesh), 44, 1e-12);
    EXPECT_NEAR(measure(mesh, "Turned brick"), 22, 1e-12);
    EXPECT_NEAR(measure(mesh, "Brick-1.rock"), 22, 1e-12);
    EXPECT_NEAR(measure(mesh, "Brick-1.Base"), 2, 1e-12);
    EXPECT_NEAR(measure(mesh, "Top"), 2 + 6, 1e-12);
    EXPECT_EQ(measure(mesh, "_Top_S2"), 0);
    EXPECT_THAT(mesh.notes, testing::ElementsAre(HasSubstr("1 'MASS'")));
  }
}

TEST_F(Abaqus, FaceLabelsFollowTheManual)
{
  const std::string nodes =
      "*NODE\n1,0,0,0\n2,1,0,0\n3,0,2,0\n4,0,0,3\n5,1,0,3\n6,0,2,3\n7,1,2,0\n8,1,2,3\n";
  // The corners of S1, S2 and so on, which a set of nodes must find too.
  for (const auto &[element, faces] : std::map<std::string, std::vector<std::string>>{
           {"C3D4\n1,1,2,3,4", {"1,2,3", "1,4,2", "2,4,3", "3,4,1"}},
           {"C3D5\n1,1,2,7,3,4", {"1,2,7,3", "1,4,2", "2,4,7", "7,4,3", "3,4,1"}},
           {"C3D6\n1,1,2,3,4,5,6", {"1,2,3", "4,6,5", "1,2,5,4", "2,3,6,5", "3,1,4,6"}},
           {"C3D8I\n1,1,2,7,3,4,5,8,6",
            {"1,2,7,3", "4,6,8,5", "1,4,5,2", "2,5,8,7", "7,8,6,3", "3,6,4,1"}}})
    for (std::size_t k = 0; k < faces.size(); ++k)
    {
      std::string text = nodes;
      text.append("*ELEMENT,TYPE=").append(element).append("\n*SURFACE,NAME=SS7\n1,S");
      text.append(std::to_string(k + 1)).append("\n*NSET,NSET=n\n").append(faces[k]);
      const auto mesh = read_mesh<3>(write("a.inp", text));
      EXPECT_EQ(material_ids(mesh, "SS7"), material_ids(mesh, "n")) << text;
      EXPECT_EQ(material_ids(mesh, "7"), material_ids(mesh, "n"));
    }
}

TEST_F(Abaqus, PlaneElementsGiveTheirOutlineWithItsSurfaces)
{
  const auto mesh =
      read_mesh<2>(write("a.inp", "*NODE\n1,0,0\n2,3,0\n3,0,4\n*ELEMENT,TYPE=CPE3,ELSET=all\n"
                                  "1,1,2,3\n*SURFACE,NAME=slope\nall,S2\n"));
  EXPECT_NEAR(measure(mesh, "slope"), 5, 1e-12);
  EXPECT_NEAR(measure(mesh, "all"), 12, 1e-12);
}

TEST_F(Abaqus, CollapsedBricksAreWedges)
{
  const std::string wedges = replaced(abaqus_brick, "1, 1, 2, 3, 4,\n 5, 6, 7, 8",
                                      "1, 1,2,3,3, 5,6,7,7\n2, 1,1,3,4, 5,5,7,8");
  const auto mesh = read_mesh<3>(write("a.inp", wedges));
  EXPECT_EQ(mesh.cells.size(), 8U);
  EXPECT_NEAR(measure(mesh), 22, 1e-12);
}

TEST_F(Abaqus, SystemsPlaceTheNodesAfterThem)
{
  for (const auto &[system, box] : std::map<std::string, std::vector<double>>{
           {"0, 16, 0\n", {0, 16, 0, 1, 18, 3}},
           {"5, 0, 0, 5, 9, 0\n", {3, 0, 0, 5, 1, 3}},
           {"0, 0, 0, 0, 2, 0\n0, 7, 7\n", {0, 0, 0, 3, 1, 2}},
           {"9, 9, 9\n*System\n", {0, 0, 0, 1, 2, 3}}})
    EXPECT_THAT(bounds(read_mesh<3>(write("a.inp", ("*System\n" + system).append(abaqus_brick)))),
                is_box(box));
  EXPECT_THAT(
      bounds(read_mesh<3>(write("a.inp", "*Node,system=C\n1,2,90,1\n2,3,180,0\n*Node,system=S\n"
                                         "3,4,0,-90\n*Element,type=S3\n1,1,2,3\n"))),
      is_box({-3, 0, -4, 0, 2, 1}));
}

TEST_F(Abaqus, IncludedFilesAreReadListedAndBounded)
{
  std::filesystem::create_directory(directory / "parts");
  write("parts/nodes.txt", "11,0,0,9\n12,1,0,9\n13,0,1,9\n14,0,0,10\n");
  write("parts/second.inp", "*Node, input=nodes.txt\n*Element, type=C3D4\n2,11,12,13,14\n");
  const auto mesh =
      read_mesh<3>(write("a.inp", abaqus_brick + "*Include, input=parts\\second.inp\n"));
  EXPECT_EQ(mesh.cells.size(), 10U);
  EXPECT_EQ(mesh.included_files.size(), 2U);

  EXPECT_THAT(mesh_refusal(write("a.inp", "*Include, input=a.inp\n")),
              HasSubstr("includes itself"));
  EXPECT_THAT(mesh_refusal(write("a.inp", "*Include, input=none\n")),
              HasSubstr("'none': cannot be read"));
  for (int k = 0; k < 20; ++k)
    write(std::to_string(k),
          replaced("*Include,input=N\n*Include,input=N\n", "N", std::to_string(k + 1)));
  write("20", "");
  EXPECT_THAT(mesh_refusal(write("a.inp", "*Include,input=0\n")),
              HasSubstr("more than 1000 files"));
}

TEST_F(Abaqus, InstancesAreBounded)
{
  std::string text = "*Part,name=P\n*Node\n";
  for (int k = 1; k <= 2000; ++k)
    text += std::to_string(k) + "\n";
  text += "*End Part\n";
  for (int k = 1; k <= 2000; ++k)
    text += "*Instance,part=P,name=I" + std::to_string(k) + "\n*End Instance\n";
  EXPECT_THAT(mesh_refusal(write("a.inp", text)), HasSubstr("limit of 2 million"));
}

TEST_F(Abaqus, WhatWouldBeLostIsRefusedWithItsLine)
{
  for (const auto &[more, message] : std::map<std::string, std::string>{
           {"*ELCOPY, ELEMENT SHIFT=1", "line 14: '*ELCOPY, ELEMENT SHIFT=1' makes geometry"},
           {"*Element, type=U1\n2,1,2", "line 14: elements of the type 'U1' cannot be read"},
           {"*Element, type=C3D4\n2,1,2,3,9", "line 15: an element uses node 9"},
           {"*Element, type=C3D4\n2,1,2,3", "line 15: an element of this type has 4 nodes, not 3"},
           {"*Node\n9,<a>,0,0", "line 15: '<a>' is not a number"},
           {"*Node\n1,5,0,0", "line 15: node 1 is defined twice"},
           {"*Node\n9,5,5,5\n*Element, type=S3\n2,1,2,9", "no face of any volume element"},
           {"*Part, name=P", "has no end"}})
    EXPECT_THAT(mesh_refusal(write("a.inp", abaqus_brick + more)), HasSubstr(message));
  EXPECT_THAT(
      read_mesh<3>(
          write("a.inp", abaqus_brick + "*Node\n9,5,5,5\n*Element,type=B31,elset=bolt\n2,1,9"))
          .warnings,
      testing::ElementsAre(HasSubstr("the 1 beside the surface are left out")));
}
} // namespace
