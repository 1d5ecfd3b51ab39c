#include "io/files.h"
#include "io/measures.h"

#include <map>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using testing::HasSubstr;
using Msh = WithFiles;

const std::string box = R"(SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3};
  Mesh.MeshSizeMin = 3; Transfinite Curve{:} = 2;
)";
const std::string hexahedra =
    "Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};\n";
const std::string pyramids = "Transfinite Surface{:}; Recombine Surface{:};\n";
const std::string prisms = R"(SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 2};
  Transfinite Curve{:} = 2; Extrude {0, 0, 3} { Surface{1}; Layers{2}; Recombine; }
)";
const std::string incomplete = "Mesh.SecondOrderIncomplete = 1;\n";
const std::string groups = R"(Physical Surface("ends", 7) = {5, 6};
  Physical Surface("top & side", 3) = {6, -1}; Physical Surface(4) = {2:4};
)";
const std::string sphere = R"(SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};
  Mesh.MeshSizeMax = 0.5;
)";
const std::string plate = R"(SetFactory("OpenCASCADE");
  Rectangle(1) = {0, 0, 5, 4, 3}; Rectangle(2) = {1, 1, 5, 1, 1};
  BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
)";
const std::vector<std::string> formats = {"-format msh22", "-format msh22 -bin", "-format msh41",
                                          "-format msh41 -bin"};

/** On the box, each point must be where the cell's corners put its lattice site. */
void expect_flat_box(const SurfaceMesh<3> &mesh, const unsigned int degree)
{
  EXPECT_NEAR(measure(mesh), 22, 1e-10);
  double deviation = 0;
  for (const auto &cell : mesh.cells)
  {
    const auto sites = lattice(cell.shape, degree);
    ASSERT_EQ(cell.degree, degree);
    ASSERT_EQ(cell.points.size(), sites.size());
    const auto at = [&](const std::size_t k)
    {
      return internal::Vec<3>{mesh.points[cell.points[k]]};
    };
    const auto u = at(degree) - at(0);
    const auto v = at(sites.size() - 1 - (cell.shape == CellShape::triangle ? 0 : degree)) - at(0);
    for (std::size_t k = 0; k < sites.size(); ++k)
      deviation = std::max(
          deviation, norm(at(0) + (sites[k].first * u + sites[k].second * v) / degree - at(k)));
  }
  EXPECT_LT(deviation, 1e-9);
}

TEST_F(Msh, SurfaceElementsOfEveryOrderBecomeFullLattices)
{
  const std::string mixed = box + "Transfinite Surface{1:3}; Recombine Surface{1:3};\n";
  for (const unsigned int order : {1, 2, 3, 4, 5, 6, 7, 8, 9, 10})
    for (const std::string &script : {mixed, mixed + incomplete})
    {
      SCOPED_TRACE(script + std::to_string(order));
      expect_flat_box(read_mesh<3>(gmsh(script, "-2 -order " + std::to_string(order))), order);
    }
}

TEST_F(Msh, VolumeElementsOfEveryShapeGiveTheirBoundary)
{
  // That version of Gmsh fails to make pyramids and prisms above the second order.
  const bool lacks_high_orders = std::system("gmsh --version 2>&1 | grep -q '^4.13'") == 0;
  // With a physical volume alone, the file has no surface elements to help.
  for (const std::string &shape : {box, box + hexahedra, box + pyramids, prisms})
    for (const auto &[order, kind] : std::multimap<unsigned int, std::string>{
             {1, ""}, {2, ""}, {2, incomplete}, {3, incomplete}, {5, ""}})
    {
      if (lacks_high_orders && order > 2 && (shape == box + pyramids || shape == prisms))
        continue;
      std::string script = shape;
      script.append(kind).append("Physical Volume(1) = {1};\n");
      SCOPED_TRACE(script + std::to_string(order));
      expect_flat_box(read_mesh<3>(gmsh(script, "-3 -order " + std::to_string(order))), order);
    }
}

TEST_F(Msh, OverlappingGroupsKeepTheirAreasInEveryFormat)
{
  const std::string script = box + groups + "Physical Volume(1) = {1}; Physical Volume(2) = {1};\n";
  for (const std::string &format : formats)
    for (const char *const dimension : {"-2 -order 2 ", "-3 "})
    {
      SCOPED_TRACE(dimension + format);
      const auto mesh = read_mesh<3>(gmsh(script, dimension + format));
      EXPECT_NEAR(measure(mesh), 22, 1e-12);
      EXPECT_NEAR(measure(mesh, "ends"), 4, 1e-12);
      EXPECT_NEAR(measure(mesh, "top & side"), 8, 1e-12);
      ASSERT_EQ(mesh.groups.size(), 3U);
      EXPECT_EQ(mesh.groups[1].number, 4);
      EXPECT_THAT(mesh.groups[1].material_ids, testing::ElementsAre(4));
    }
}

TEST_F(Msh, PartitionedAndParametricFilesHoldTheSameSurface)
{
  for (const std::string &format : formats)
    for (const char *const option : {"-2 -part 3 ", "-2 -order 3 -save_parametric "})
    {
      SCOPED_TRACE(option + format);
      const auto mesh = read_mesh<3>(gmsh(box + groups, option + format));
      EXPECT_NEAR(measure(mesh), 22, 1e-12);
      EXPECT_NEAR(measure(mesh, "ends"), 4, 1e-12);
    }
}

TEST_F(Msh, DefaultSphereWithSeamAndPolesHasItsNodesOnTheSphere)
{
  const auto mesh = read_mesh<3>(gmsh(sphere + "Point(99) = {5, 5, 5};\n", "-2 -order 6"));
  for (const auto &point : mesh.points)
    ASSERT_NEAR(norm(internal::Vec<3>{point}), 1, 1e-12);
  EXPECT_NEAR(measure(mesh), 4 * internal::pi, 0.02);
}

TEST_F(Msh, IncompleteElementsReproduceTheirPolynomials)
{
  // Cubic elements on z = f(x, y), for an f that the element's space holds.
  const auto check = [&](const int type, const std::vector<std::pair<int, int>> &nodes, auto f)
  {
    std::string text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n";
    std::string element = "1 " + std::to_string(type) + " 0";
    text += std::to_string(nodes.size()) + "\n";
    for (std::size_t k = 0; k < nodes.size(); ++k)
    {
      const auto [x, y] = nodes[k];
      for (const int number : {int(k) + 1, x, y, f(x, y)})
        text += std::to_string(number) + " ";
      element += " " + std::to_string(k + 1);
    }
    const auto mesh = read_mesh<3>(
        write("one.msh", text + "\n$EndNodes\n$Elements\n1\n" + element + "\n$EndElements\n"));
    const auto &cell = mesh.cells.at(0);
    const auto sites = lattice(cell.shape, 3);
    for (std::size_t k = 0; k < sites.size(); ++k)
    {
      const auto [x, y] = sites[k];
      EXPECT_THAT(mesh.points[cell.points.at(k)],
                  testing::Pointwise(testing::DoubleNear(1e-12), {x, y, f(x, y)}));
    }
  };
  check(20, {{0, 0}, {3, 0}, {0, 3}, {1, 0}, {2, 0}, {2, 1}, {1, 2}, {0, 2}, {0, 1}},
        [](const int x, const int y) { return x * x + 5 * x * y - 2 * y * y; });
  check(39,
        {{0, 0},
         {3, 0},
         {3, 3},
         {0, 3},
         {1, 0},
         {2, 0},
         {3, 1},
         {3, 2},
         {2, 3},
         {1, 3},
         {0, 2},
         {0, 1}},
        [](const int x, const int y) { return x * x * x * y - 2 * x * y * y * y + x * x * y; });
}

TEST_F(Msh, PlanarSurfaceAndItsCurvesGiveTheSameOutline)
{
  const std::string script = plate + R"(Physical Surface(1) = {3}; Physical Curve("all") = {1:12};
    Physical Curve("hole") = Curve In BoundingBox{0.5, 0.5, 4, 2.5, 2.5, 6}; Recombine Surface{3};
  )";
  for (const char *const options : {"-1 -order 10", "-2 -order 4 -format msh22", "-2 -bin"})
  {
    const auto mesh = read_mesh<2>(gmsh(script, options));
    EXPECT_NEAR(measure(mesh), 18, 1e-12) << options;
    EXPECT_NEAR(measure(mesh, "hole"), 4, 1e-12) << options;
  }
}

TEST_F(Msh, SurfaceBesideAMeshedVolumeIsNotDroppedSilently)
{
  const std::string script = box + "Sphere(2) = {9, 0, 0, 1}; Delete{Volume{2};}\n";
  EXPECT_THAT(mesh_refusal(gmsh(script, "-3")), HasSubstr("no face of any volume element"));
}

TEST_F(Msh, ConstructionLineIsIgnoredButHidesNoHoleThatWasNotCutOut)
{
  const std::string script = R"(SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 4, 4};
    Point(20) = {5, 0, 0}; Point(21) = {5, 4, 0}; Line(20) = {20, 21};
  )";
  EXPECT_NEAR(measure(read_mesh<2>(gmsh(script, "-2"))), 16, 1e-12);
  EXPECT_THAT(mesh_refusal(gmsh(script + "Circle(30) = {2, 2, 0, 1};\n", "-2")),
              HasSubstr("no edge of any surface element"));
}

TEST_F(Msh, WindowsEncodingsGiveTheSameMesh)
{
  const auto path = gmsh(box + groups, "-2 -order 2");
  const auto clean = read_mesh<3>(path);
  for (const std::string &bytes : as_windows_saves(contents(path)))
  {
    const auto mesh = read_mesh<3>(write("Model.MSH", bytes));
    EXPECT_EQ(mesh.points, clean.points);
    EXPECT_NEAR(measure(mesh, "top & side"), 8, 1e-12);
  }
}

TEST_F(Msh, FileCutAnywhereIsRefused)
{
  for (const std::string &format : formats)
  {
    const std::string whole = contents(gmsh(box + groups, "-2 " + format));
    for (std::size_t size = 0; size + 1 < whole.size(); size += 7)
      ASSERT_THAT(mesh_refusal(write("cut.msh", whole.substr(0, size))), HasSubstr("cut.msh: "))
          << format << " at " << size;
  }
}

TEST_F(Msh, ErrorsNameTheCauseAndTheLine)
{
  const std::string start = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n";
  const std::string nodes = start + "2\n1 0 0 0\n2 1 0 1\n$EndNodes\n";
  for (const auto &[text, message] : std::map<std::string, std::string>{
           {start + "4000000000000\n1 0 0 0\n", "line 5: 4000000000000 nodes are announced"},
           {start + "1\n1 0 nan 0\n$EndNodes\n", "line 6: a coordinate is not a number"},
           {start + "1\n1 0 0,5 0\n$EndNodes\n", "line 6: expected a number, but found '0,5'"},
           {start + "2\n1 0 0 0\n1 1 0 0\n$EndNodes\n", "line 7: node 1 is defined twice"},
           {nodes, "no line, surface or volume elements"},
           {nodes + "$Elements\n1\n1 1 0 1 3\n$EndElements\n", "line 11: an element uses node 3"},
           {nodes + "$Elements\n1\n1 34 0 1 2\n$EndElements\n", "line 11: element type 34"},
           {nodes + "$Elements\n1\n1 1 0 1 2\n$EndElements\n", "do not lie in a plane z = const"},
           {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "version '4' is not supported"},
           {"Point(1) = {0, 0, 0};\n", "this is no MSH 2.2 or 4.1 file"}})
    EXPECT_THAT(mesh_refusal(write("bad.msh", text)), HasSubstr(message));
  EXPECT_THAT(mesh_refusal(directory / "none.msh"), HasSubstr("none.msh: cannot be read: no such"));
  EXPECT_THAT(mesh_refusal(directory), HasSubstr("is a directory"));
  EXPECT_THAT(refusal([&] { read_mesh<2>(gmsh(box, "-2")); }), HasSubstr("this is a 3D mesh"));
}

TEST_F(Msh, FileAboveTheSizeLimitIsRefusedUnread)
{
  const auto path = write("sparse.msh", "");
  std::filesystem::resize_file(path, std::uintmax_t(5) << 30);
  EXPECT_THAT(mesh_refusal(path), HasSubstr("larger than the limit of 4096 MiB"));
}
} // namespace
