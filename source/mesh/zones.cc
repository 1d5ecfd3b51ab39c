#include "mesh/zones.h"

#include <iterator>
#include <sstream>

namespace StringBEM::internal
{
namespace
{
std::vector<std::string> words_of(const std::string &name)
{
  std::istringstream in(name);
  return {std::istream_iterator<std::string>(in), {}};
}

/** Those of the volumes or groups that have this name, or else this number. */
template <typename Named>
std::vector<const Named *> called(const std::string &name, const std::vector<Named> &all)
{
  std::vector<const Named *> by_name, by_number;
  for (const Named &named : all)
    if (words_of(named.name) == words_of(name) && !named.name.empty())
      by_name.push_back(&named);
    else if (std::to_string(named.number) == name)
      by_number.push_back(&named);
  return by_name.empty() ? by_number : by_name;
}

template <typename Named>
std::string list_of(const std::vector<Named> &all)
{
  constexpr std::size_t most_listed = 20;
  std::string text = all.empty() ? "none" : "";
  for (std::size_t k = 0; k < std::min(all.size(), most_listed); ++k)
    text += (k == 0 ? "" : ", ") +
            (all[k].name.empty() ? std::to_string(all[k].number) : "'" + all[k].name + "'");
  return all.size() > most_listed ? text + " and more" : text;
}
} // namespace

template <int dim>
std::set<std::size_t> cells_around(const Zone &zone, const SurfaceMesh<dim> &mesh)
{
  std::set<std::size_t> members;
  // A face between two volumes of the same name lies within the zone.
  const auto toggle = [&](const std::size_t cell)
  {
    if (!members.insert(cell).second)
      members.erase(cell);
  };
  std::set<unsigned int> ids = zone.material_ids;
  if (ids.empty())
  {
    for (const auto *const volume : called(zone.name, mesh.volumes))
    {
      for (const unsigned int cell : volume->cells)
        toggle(cell < mesh.cells.size() ? cell : SIZE_MAX);
      for (const unsigned int cell : volume->inner_cells)
        toggle(mesh.cells.size() + cell);
    }
    if (!members.empty())
      return members;
    for (const auto *const group : called(zone.name, mesh.groups))
      ids.insert(group->material_ids.begin(), group->material_ids.end());
  }
  std::size_t index = 0;
  for (const auto *const cells : {&mesh.cells, &mesh.inner_cells})
    for (const auto &cell : *cells)
      if (++index; ids.count(cell.material_id) > 0)
        members.insert(index - 1);
  if (members.empty())
    throw InputError("the material '" + zone.name + "' names no region. The mesh's physical " +
                     (dim == 2 ? "surfaces" : "volumes") + " are " + list_of(mesh.volumes) +
                     ", and its groups " + list_of(mesh.groups) + ".");
  return members;
}

template <int dim>
CellComplex<dim> make_cell_complex(const SurfaceMesh<dim> &mesh, const std::vector<Zone> &zones)
{
  if (zones.empty())
    return make_cell_complex(mesh);
  std::vector<std::string> names;
  std::vector<std::set<unsigned int>> all(mesh.cells.size() + mesh.inner_cells.size());
  for (const Zone &zone : zones)
  {
    if (std::count(names.begin(), names.end(), zone.name) > 0)
      throw InputError("two zones have the name '" + zone.name + "'.");
    names.push_back(zone.name);
    for (const std::size_t cell : cells_around(zone, mesh))
    {
      if (cell >= all.size())
        throw InputError("the volume '" + zone.name +
                         "' refers to a cell that the mesh does not have.");
      all[cell].insert(names.size());
    }
  }

  SurfaceMesh<dim> whole = mesh;
  std::vector<std::set<unsigned int>> zones_of_cell(all.begin(), all.begin() + mesh.cells.size());
  for (std::size_t k = 0; k < mesh.inner_cells.size(); ++k)
    if (const std::set<unsigned int> &own = all[mesh.cells.size() + k]; !own.empty())
    {
      whole.cells.push_back(mesh.inner_cells[k]);
      zones_of_cell.push_back(own);
    }
  CellComplex<dim> complex = make_cell_complex(whole);
  complex.zone_names = std::move(names);
  complex.zones_of_cell = std::move(zones_of_cell);
  complex.first_inner_cell = mesh.cells.size();
  return complex;
}

template std::set<std::size_t> cells_around(const Zone &, const SurfaceMesh<2> &);
template std::set<std::size_t> cells_around(const Zone &, const SurfaceMesh<3> &);
template CellComplex<2> make_cell_complex(const SurfaceMesh<2> &, const std::vector<Zone> &);
template CellComplex<3> make_cell_complex(const SurfaceMesh<3> &, const std::vector<Zone> &);
} // namespace StringBEM::internal
