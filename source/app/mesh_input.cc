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
} // namespace

MeshSettings mesh_settings(const ParameterFile &file)
{
  const Parameter size = file.get({"Geometry"}, "Mesh size");
  if (size.changed && !(size.number() > 0))
    size.refuse("it must be positive, or auto.");
  return {size.optional_number()};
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
}

template <int dim>
void report_mesh(const ParameterFile &file, const SurfaceMesh<dim> &mesh, Report &report)
{
  const std::string path = file.get({"Geometry"}, "Mesh").path().string();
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

template void add_groups(const ParameterFile &, SurfaceMesh<2> &);
template void add_groups(const ParameterFile &, SurfaceMesh<3> &);
template void report_mesh(const ParameterFile &, const SurfaceMesh<2> &, Report &);
template void report_mesh(const ParameterFile &, const SurfaceMesh<3> &, Report &);
} // namespace StringBEM::App
