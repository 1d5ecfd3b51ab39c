// Damaged files must give a valid mesh or an InputError. STRINGBEM_FUZZ_ROUNDS makes the run
// longer.

#include "io/files.h"
#include "io/formats.h"
#include "io/measures.h"
#include "io/samples.h"
#include "io/table.h"

#include <functional>
#include <random>

namespace
{
using namespace StringBEM;
using namespace StringBEM::Tests;
using namespace StringBEM::internal;
using Fuzz = WithFiles;

std::string mutated(std::string bytes, std::mt19937 &random)
{
  static const std::vector<std::string> tokens = {"0",
                                                  "-1",
                                                  "2",
                                                  "9",
                                                  "17",
                                                  "2147483648",
                                                  "-9223372036854775808",
                                                  "99999999999999999999",
                                                  "nan",
                                                  "1e308",
                                                  "\n",
                                                  "\r",
                                                  " ",
                                                  ",",
                                                  ";",
                                                  "\"",
                                                  "\\",
                                                  "$",
                                                  "#",
                                                  "/",
                                                  "x",
                                                  "\xFF\xFF\xFF\xFF",
                                                  std::string(4, '\0'),
                                                  "\xFF\xFE",
                                                  "\xEF\xBB\xBF"};
  for (int n = 1 + random() % 3; n > 0 && !bytes.empty(); --n)
  {
    const std::size_t at = random() % bytes.size();
    const std::string &token = tokens[random() % tokens.size()];
    switch (random() % 7)
    {
    case 0:
      bytes[at] ^= 1 << random() % 8;
      break;
    case 1:
      bytes.erase(at, 1 + random() % 20);
      break;
    case 2:
      bytes.insert(at, token);
      break;
    case 3:
      bytes.replace(at, token.size(), token);
      break;
    case 4:
      bytes.replace(at, bytes.find_first_of(" \n,;", at) - at, token);
      break;
    case 5:
      bytes.insert(at, bytes.substr(random() % bytes.size(), 40));
      break;
    default:
      bytes.resize(std::max(at, random() % bytes.size()));
    }
  }
  return bytes;
}

template <int dim>
void expect_well_formed(const SurfaceMesh<dim> &mesh)
{
  ASSERT_FALSE(mesh.cells.empty());
  for (const auto &cell : mesh.cells)
  {
    ASSERT_EQ(cell.points.size(), lattice(cell.shape, cell.degree).size());
    ASSERT_LT(*std::max_element(cell.points.begin(), cell.points.end()), mesh.points.size());
  }
  for (const auto &point : mesh.points)
    ASSERT_TRUE(std::isfinite(norm(Vec<dim>{point})));
}

void fuzz(const std::string &sample, const std::function<void(std::string)> &read)
{
  const char *const setting = std::getenv("STRINGBEM_FUZZ_ROUNDS");
  const int rounds = setting ? std::stoi(setting) : 1000;
  std::mt19937 random(5);
  read(sample);
  int refused = 0;
  for (int round = 0; round < rounds; ++round)
    refused += refusal([&] { read(mutated(sample, random)); }) != "nothing was refused";
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, rounds);
}

void fuzz_mesh(const std::string &sample, ElementMesh (&parse)(const std::string &))
{
  fuzz(sample,
       [&](const std::string &bytes) {
         std::visit([](const auto &mesh) { expect_well_formed(mesh); },
                    to_surface_mesh(parse(bytes)));
       });
}

const std::string mixed_box = R"(SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3};
  Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{1};
  Physical Surface("a") = {1:6}; Physical Surface("b") = {1}; Physical Volume(1) = {1};
  Mesh.SecondOrderIncomplete = 1;
)";

TEST_F(Fuzz, DamagedMshIsReadOrRefused)
{
  for (const char *const options : {"-3 -format msh22", "-2 -order 3 -format msh22 -bin",
                                    "-2 -part 2 -save_parametric", "-3 -order 2 -bin"})
    fuzz_mesh(contents(gmsh(mixed_box, options)), parse_msh);
}

TEST_F(Fuzz, DamagedStlIsReadOrRefused)
{
  for (const char *const options : {"-2", "-2 -bin"})
    fuzz_mesh(contents(gmsh(mixed_box, options, "box.stl")), parse_stl);
}

TEST_F(Fuzz, DamagedObjIsReadOrRefused)
{
  fuzz_mesh("o a\nv 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 1 0\nv 0 2 0\nv 1 0 1\ng b c\nf 1 2 3 4 5\n"
            "f 1/1 2/2/2 \\\n -1//3\nf 1 2 3 5\nl 1 2 3\n",
            parse_obj);
}

TEST_F(Fuzz, DamagedPlyAndOffAreReadOrRefused)
{
  gmsh(mixed_box, "-2", "a.stl");
  python("import meshio; m = meshio.read('a.stl'); m.write('a.off'); m.write('a.ply'); "
         "m.write('text.ply', binary=False)");
  fuzz_mesh(contents(directory / "a.off"), parse_off);
  fuzz_mesh(contents(directory / "a.ply"), parse_ply);
  fuzz_mesh(contents(directory / "text.ply"), parse_ply);
}

TEST_F(Fuzz, DamagedVtkIsReadOrRefused)
{
  for (const char *const options : {"-3 -order 2", "-2 -bin"})
    fuzz_mesh(contents(gmsh(mixed_box, options, "a.vtk")), parse_vtk);
  for (const auto &file : std::filesystem::directory_iterator(files_of_vtk))
    if (const std::string extension = file.path().extension();
        extension == ".vtk" || (extension != ".md" && !lacks_library(file)))
      fuzz_mesh(contents(file), extension == ".vtk" ? parse_vtk : parse_vtk_xml);
}

TEST_F(Fuzz, DamagedDxfIsReadOrRefused)
{
  // Without the tables that ezdxf writes, the damage hits the geometry.
  const std::string curves =
      "0 CIRCLE 40 1 0 ARC 10 5 40 1 50 0 51 180 0 LINE 10 4 11 6 0 ELLIPSE 10 9 11 1 40 0.5 "
      "0 LWPOLYLINE 70 1 10 0 20 5 42 0.5 10 1 20 5 0 SPLINE 70 1 11 0 21 9 11 1 21 9 11 0 21 8 "
      "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 10 20 10 21 10 21 20 1 10 20 ";
  const std::string faces =
      "0 3DFACE 11 1 22 1 32 1 0 MESH 91 0 92 3 10 0 10 1 10 0 20 1 93 4 90 3 90 0 90 1 90 2 "
      "0 POLYLINE 70 64 0 VERTEX 70 192 0 VERTEX 70 192 10 1 0 VERTEX 70 192 30 1 0 VERTEX 70 128 "
      "71 1 "
      "72 -2 73 3 0 SEQEND 0 POLYLINE 70 16 71 2 72 2 0 VERTEX 0 VERTEX 10 1 0 VERTEX 20 1 0 "
      "VERTEX 10 1 20 1 ";
  for (const std::string &entities : {curves, faces})
    fuzz_mesh(dxf("0 INSERT 2 b 41 2 50 30 70 2 44 50 ", "0 BLOCK 2 b " + entities + "0 ENDBLK "),
              parse_dxf);
  python("from ezdxf.addons import r12writer\nwith r12writer('a.dxf', fmt='bin') as w: "
         "w.add_circle((0, 0), 1)");
  fuzz_mesh(contents(directory / "a.dxf"), parse_dxf);
}

TEST_F(Fuzz, DamagedAbaqusIsReadOrRefused)
{
  const auto parse = +[](const std::string &bytes)
  {
    return parse_abaqus(bytes, "job.inp");
  };
  fuzz_mesh(abaqus_assembly, *parse);
  fuzz_mesh(contents(gmsh(mixed_box + "Mesh.SaveGroupsOfNodes = 1;\n", "-2 -order 2", "a.inp")),
            *parse);
}

TEST_F(Fuzz, DamagedCadIsReadOrRefused)
{
  const char *const setting = std::getenv("STRINGBEM_FUZZ_ROUNDS");
  const int rounds = (setting ? std::stoi(setting) : 1000) / 100; // Each starts a program.
  std::mt19937 random(5);
  for (const char *const name : {"a.step", "a.brep"})
  {
    const auto path =
        gmsh("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 2, 3};\n", "-0", name);
    if (lacks_library(path))
      GTEST_SKIP() << "CAD is not built.";
    const std::string sample = contents(path);
    for (int round = 0; round < rounds; ++round)
      refusal(
          [&]
          {
            std::visit([](const auto &mesh) { expect_well_formed(mesh); },
                       read_mesh(write(name, mutated(sample, random))));
          });
  }
}

TEST_F(Fuzz, DamagedTableIsReadOrRefused)
{
  const std::string table =
      "Title\n\nX (m);y;z;loop;group\n0;0;0;a;\"b;\"\"c\"\n1,5;0;0;a\n0;1;0;a\n";
  for (const std::string &sample :
       {table, as_windows_saves(table)[2], std::string("# x y z\n0 0 0\n1 0 0\n0 1.5 0\n")})
  {
    fuzz_mesh(sample, parse_outline);
    fuzz(sample, [](std::string bytes) { EXPECT_FALSE(parse_table(std::move(bytes), 3).empty()); });
  }
}
} // namespace
