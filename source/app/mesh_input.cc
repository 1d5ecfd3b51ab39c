#include "app/mesh_input.h"

#include "app/coordinates.h"
#include "app/expressions.h"
#include "io/text.h"

#include <algorithm>

namespace StringBEM::App
{
namespace
{
using namespace internal;

/** The NAME of the subsection "Group NAME". */
std::string group_name(const std::string &subsection)
{
  const std::vector<std::string_view> words = split_words(subsection);
  if (words[0] != "Group" || words.size() == 1)
    throw InputError("Geometry has no subsection " + quote(subsection) +
                     ". It may have 'Group NAME'. Is an 'end' missing above?");
  return join({words.begin() + 1, words.end()}, " ");
}

bool has_only_topography(const ParameterFile &file)
{
  return !file.is_set({"Geometry"}, "Mesh") && file.get({"Geometry"}, "Topography").changed;
}
} // namespace

Domain read_domain(const ParameterFile &file)
{
  const std::string name = file.get({"Geometry"}, "Domain").text;
  return name == "exterior"   ? Domain::exterior
         : name == "interior" ? Domain::interior
                              : Domain::ground;
}

std::filesystem::path geometry_path(const ParameterFile &file)
{
  return file.get({"Geometry"}, has_only_topography(file) ? "Topography" : "Mesh").path();
}

AnySurfaceMesh read_cells(const ParameterFile &file)
{
  const Parameter size = file.get({"Geometry"}, "Mesh size"),
                  topography = file.get({"Geometry"}, "Topography");
  if (size.changed && !(size.number() > 0))
    size.refuse("it must be positive, or auto.");
  MeshSettings settings{
      size.optional_number(), file.get({"Geometry"}, "Dimension").optional_number(), {}};
  if (!settings.dimension && topography.changed)
    settings.dimension = topography_dimension(topography.path());
  if (has_only_topography(file))
    return settings.dimension == 2 ? AnySurfaceMesh(SurfaceMesh<2>()) : SurfaceMesh<3>();
  if (file.is_set({"Geometry"}, "Domain"))
    settings.domain = read_domain(file);
  return read_mesh(geometry_path(file), settings);
}

template <int dim>
Ground<dim> read_ground(const ParameterFile &file)
{
  const auto get = [&](const std::string &key)
  {
    Parameter parameter = file.get({"Geometry"}, key);
    if (parameter.changed && read_domain(file) != Domain::ground)
      parameter.refuse("it needs Domain = ground.");
    return parameter;
  };
  Ground<dim> ground{get("Ground level").optional_number(),
                     {},
                     get("Terrain tolerance").number(),
                     static_cast<unsigned int>(get("Terrain patches").number()),
                     get("Reference distance").optional_number()};
  if (!(ground.reference_distance.value_or(1) > 0) || (ground.reference_distance && dim == 3))
    get("Reference distance").refuse("it must be positive, and the model 2D.");
  if (const Parameter topography = get("Topography"); topography.changed)
    ground.topography = read_topography<dim>(topography.path());
  return ground;
}

template <int dim>
void add_groups(const ParameterFile &file, SurfaceMesh<dim> &mesh)
{
  for (const auto &subsection : file.subsections("Geometry"))
  {
    const std::string &place = subsection.second;
    const std::string name = at_place(place, [&] { return group_name(subsection.first); });
    const Expressions where(file.get({"Geometry", subsection.first}, "Where"), {"one condition"},
                            axes<dim>());
    const auto holds = [&](const std::array<double, dim> &point)
    {
      return where({point.begin(), point.end()})[0] != 0;
    };
    at_place(place, [&] { add_group(mesh, name, holds); });
  }
  if (read_domain(file) == Domain::ground)
    mesh.groups.push_back({ground_id, "ground", {ground_id}});
}

template <int dim>
void report_mesh(const ParameterFile &file, const SurfaceMesh<dim> &mesh, Report &report)
{
  const std::string path = geometry_path(file).string();
  report.line("Mesh", path + ": " + std::to_string(dim) + "D, " +
                          counted(mesh.cells.size(), "cell") + ", " +
                          counted(mesh.groups.size(), "group") +
                          (mesh.unit.empty() ? "" : ", lengths in " + mesh.unit));
  for (const std::string &note : mesh.notes)
    report.line("Read", note);
  for (const auto &subsection : file.subsections("Geometry"))
  {
    const std::string name = group_name(subsection.first);
    const std::set<unsigned int> ids = material_ids(mesh, name);
    const std::size_t n_cells =
        std::count_if(mesh.cells.begin(), mesh.cells.end(),
                      [&](const auto &cell) { return ids.count(cell.material_id) > 0; });
    report.line("Group", name + ": " + counted(n_cells, "cell"));
  }
  for (const std::string &warning : mesh.warnings)
    report.warning(join({path, warning}, ": "));
}

template Ground<2> read_ground(const ParameterFile &);
template Ground<3> read_ground(const ParameterFile &);
template void add_groups(const ParameterFile &, SurfaceMesh<2> &);
template void add_groups(const ParameterFile &, SurfaceMesh<3> &);
template void report_mesh(const ParameterFile &, const SurfaceMesh<2> &, Report &);
template void report_mesh(const ParameterFile &, const SurfaceMesh<3> &, Report &);
} // namespace StringBEM::App
