#include <stringbem/io/read_mesh.h>
#include <stringbem/io/read_points.h>

#include "base/convert.h"
#include "io/formats.h"
#include "io/table.h"
#include "io/text.h"

#include <algorithm>

namespace StringBEM
{
namespace
{
using namespace internal;

constexpr std::uintmax_t mesh_size_limit = 4096 * mebibyte;
constexpr std::uintmax_t table_size_limit = 256 * mebibyte;

ElementMesh read_elements(const std::filesystem::path &path, const MeshSettings &settings)
{
  if (settings.mesh_size)
    throw InputError("a Mesh size applies to CAD models only. Use Refinements for a mesh.");
  const std::string extension = lower_case(path.extension().string());
  std::string bytes = load_file(path, extension == ".csv" ? table_size_limit : mesh_size_limit);
  if (extension == ".msh")
    return parse_msh(std::move(bytes));
  if (extension == ".stl")
    return parse_stl(std::move(bytes));
  if (extension == ".obj")
    return parse_obj(std::move(bytes));
  if (extension == ".csv")
    return parse_outline(std::move(bytes));
  const std::vector<std::string> foreign = foreign_extensions();
  if (std::count(foreign.begin(), foreign.end(), extension) > 0)
    return parse_foreign(path, std::move(bytes));
  if (extension == ".geo")
    throw InputError("this is a Gmsh script, not a mesh. Mesh it with 'gmsh -2 -order 4' first.");
  throw InputError("the extension " + quote(extension) +
                   " names no mesh format. Those are .msh, .stl, .obj, .csv, " + join(foreign) +
                   ".");
}
} // namespace

AnySurfaceMesh read_mesh(const std::filesystem::path &path, const MeshSettings &settings)
{
  return at_place(path.string(), [&] { return to_surface_mesh(read_elements(path, settings)); });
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
  throw InputError(path.string() + (dim == 3 ? ": this is a 2D mesh, but a 3D one is needed."
                                             : ": this is a 3D mesh, but a 2D one is needed."));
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
template std::vector<dealii::Point<2>> read_points<2>(const std::filesystem::path &);
template std::vector<dealii::Point<3>> read_points<3>(const std::filesystem::path &);
} // namespace StringBEM
