#include <stringbem/io/read_mesh.h>
#include <stringbem/io/read_points.h>

#include "base/convert.h"
#include "base/format.h"
#include "io/formats.h"
#include "io/reader_program.h"
#include "io/table.h"
#include "io/text.h"

#include <algorithm>

namespace StringBEM
{
namespace
{
using namespace internal;

constexpr std::uintmax_t table_size_limit = 256 * mebibyte;

bool is_among(const std::string &extension, const std::vector<std::string> &extensions)
{
  return std::count(extensions.begin(), extensions.end(), extension) > 0;
}

ElementMesh read_cad([[maybe_unused]] const std::filesystem::path &path,
                     const MeshSettings &settings)
{
  const double size = settings.mesh_size.value_or(0);
  if (settings.mesh_size && !(size > 0 && std::isfinite(size)))
    throw InputError("the Mesh size must be positive.");
#ifdef STRINGBEM_CAD_PROGRAM
  ElementMesh mesh =
      read_in_program(STRINGBEM_CAD_PROGRAM, {path.string(), format(size, 17),
                                              std::to_string(settings.dimension.value_or(0))});
  mesh.first_group_is_material_id = true;
  return mesh;
#else
  refuse_without("Gmsh with OpenCASCADE", "libgmsh-dev and libocct-data-exchange-dev");
#endif
}

/** GridIn must know the dimensions of the cells and of the space, so they are tried in turn. */
ElementMesh read_with_grid_in(const std::filesystem::path &path)
{
  std::string reason;
  for (const char *const dimensions : {"33", "23", "22", "13"})
    try
    {
      return read_in_program(STRINGBEM_GRID_IN_PROGRAM, {path.string(), dimensions});
    }
    catch (const InputError &error)
    {
      if (reason.find("deal.II") == std::string::npos)
        reason = error.what();
    }
  throw InputError("cannot be read: " + reason +
                   (lower_case(path.extension().string()) == ".unv"
                        ? " Convert it with 'gmsh FILE -save -o FILE.msh'."
                        : ""));
}

ElementMesh read_elements(const std::filesystem::path &path, const MeshSettings &settings)
{
  static const std::map<std::string, ElementMesh (*)(const std::string &)> parsers = {
      {".msh", parse_msh},     {".stl", parse_stl},    {".obj", parse_obj}, {".ply", parse_ply},
      {".off", parse_off},     {".dxf", parse_dxf},    {".vtk", parse_vtk}, {".vtu", parse_vtk_xml},
      {".vtp", parse_vtk_xml}, {".csv", parse_outline}};
  static const std::vector<std::string> cad = {".step", ".stp", ".iges", ".igs", ".brep", ".brp"};
  static const std::vector<std::string> grid_in = {".inp",    ".unv", ".ucd",   ".xda",
                                                   ".dbmesh", ".dat", ".mphtxt"};

  const std::string extension = lower_case(path.extension().string());
  const std::string bytes =
      load_file(path, extension == ".csv" ? table_size_limit : mesh_size_limit);
  if (is_among(extension, cad))
    return read_cad(path, settings);
  if (settings.mesh_size)
    throw InputError("a Mesh size applies to CAD models only. Use Refinements for a mesh.");
  // The extension of Abaqus is also that of UCD, which has no keywords.
  if ((extension == ".inp" || extension == ".ucd") && is_abaqus(bytes))
    return parse_abaqus(bytes, path);
  // GridOut can store its triangulation in a VTU file, and only GridIn can read that back.
  if (is_among(extension, grid_in) ||
      (extension == ".vtu" && bytes.find("<dealiiData") != std::string::npos))
    return read_with_grid_in(path);
  if (const auto parser = parsers.find(extension); parser != parsers.end())
    return parser->second(bytes);
  if (extension == ".geo")
    throw InputError("this is a Gmsh script, not a mesh. Mesh it with 'gmsh -2 -order 4' first.");

  std::vector<std::string> known = cad;
  for (const auto &parser : parsers)
    known.push_back(parser.first);
  throw InputError("the extension " + quote(extension) + " names no mesh format. Those are " +
                   join(known) + ", " + join(grid_in) + ".");
}

[[noreturn]] void refuse_dimension(const std::filesystem::path &path, const std::size_t found)
{
  throw InputError(path.string() + (found == 2 ? ": this is a 2D mesh, but a 3D one is needed."
                                               : ": this is a 3D mesh, but a 2D one is needed."));
}
} // namespace

AnySurfaceMesh read_mesh(const std::filesystem::path &path, const MeshSettings &settings)
{
  AnySurfaceMesh mesh = at_place(
      path.string(), [&] { return to_surface_mesh(read_elements(path, settings), settings); });
  if (const int dimension = 2 + mesh.index(); settings.dimension.value_or(dimension) != dimension)
    refuse_dimension(path, dimension);
  return mesh;
}

AnySurfaceMesh read_mesh(const std::filesystem::path &path)
{
  return read_mesh(path, {});
}

template <int dim>
SurfaceMesh<dim> read_mesh(const std::filesystem::path &path)
{
  return read_mesh<dim>(path, {});
}

template <int dim>
SurfaceMesh<dim> read_mesh(const std::filesystem::path &path, const MeshSettings &settings)
{
  AnySurfaceMesh mesh = read_mesh(path, settings);
  if (auto *const found = std::get_if<SurfaceMesh<dim>>(&mesh))
    return std::move(*found);
  refuse_dimension(path, 2 + mesh.index());
}

template <int dim>
std::vector<dealii::Point<dim>> read_points(const std::filesystem::path &path)
{
  std::vector<dealii::Point<dim>> points;
  for (const TableRow &row :
       at_place(path.string(), [&] { return parse_table(load_file(path, table_size_limit), dim); }))
    points.push_back(to_point(resized<dim>(Vec<3>{row.point})));
  return points;
}

template SurfaceMesh<2> read_mesh<2>(const std::filesystem::path &);
template SurfaceMesh<3> read_mesh<3>(const std::filesystem::path &);
template SurfaceMesh<2> read_mesh<2>(const std::filesystem::path &, const MeshSettings &);
template SurfaceMesh<3> read_mesh<3>(const std::filesystem::path &, const MeshSettings &);
template std::vector<dealii::Point<1>> read_points<1>(const std::filesystem::path &);
template std::vector<dealii::Point<2>> read_points<2>(const std::filesystem::path &);
template std::vector<dealii::Point<3>> read_points<3>(const std::filesystem::path &);
} // namespace StringBEM
