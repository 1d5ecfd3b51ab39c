#include <stringbem/io/read_mesh.h>

#include "base/format.h"
#include "io/cell_map.h"
#include "io/text.h"

#include <algorithm>
#include <map>

namespace StringBEM
{
using namespace internal;

namespace
{
template <int dim>
[[noreturn]] void refuse_empty_group(const SurfaceMesh<dim> &mesh, const std::string &name)
{
  std::array<double, dim> low, high;
  low.fill(HUGE_VAL);
  high.fill(-HUGE_VAL);
  for (const auto &point : mesh.points)
    for (int d = 0; d < dim; ++d)
    {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  throw InputError("the group " + quote(name) +
                   " is empty: the condition holds on no whole cell. The mesh reaches from " +
                   format(low) + " to " + format(high) + ".");
}
} // namespace

template <int dim>
std::size_t add_group(SurfaceMesh<dim> &mesh, const std::string &name,
                      const typename PointCondition<dim>::Type &where)
{
  unsigned int last_id = 0;
  for (const auto &group : mesh.groups)
  {
    if (split_words(group.name) == split_words(name))
      throw InputError("the mesh has a group " + quote(name) + " already. Choose another name.");
    last_id = std::max<unsigned int>(last_id, group.number);
  }

  std::vector<unsigned int *> members;
  std::set<unsigned int> ids_outside = {0}; // No cell of a group has the id 0.
  for (auto *const cells : {&mesh.cells, &mesh.inner_cells})
    for (auto &cell : *cells)
    {
      last_id = std::max(last_id, cell.material_id);
      if (std::all_of(cell.points.begin(), cell.points.end(),
                      [&](const unsigned int point) { return where(mesh.points.at(point)); }) &&
          where(cell_centre(mesh, cell)))
        members.push_back(&cell.material_id);
      else
        ids_outside.insert(cell.material_id);
    }
  if (members.empty())
    refuse_empty_group(mesh, name);

  // Cells that share their id with cells outside get a new one: the group's number if it was 0.
  typename SurfaceMesh<dim>::Group added = {int(++last_id), name, {}};
  std::map<unsigned int, unsigned int> new_ids;
  for (unsigned int *const member : members)
  {
    unsigned int &id = *member;
    if (ids_outside.count(id) > 0)
    {
      if (new_ids.count(id) == 0)
        new_ids[id] = id == 0 ? added.number : ++last_id;
      id = new_ids[id];
    }
    added.material_ids.insert(id);
  }
  for (auto &group : mesh.groups)
    for (const auto &[old_id, new_id] : new_ids)
      if (group.material_ids.count(old_id) > 0)
        group.material_ids.insert(new_id);
  mesh.groups.push_back(std::move(added));
  return members.size();
}

template <int dim>
std::set<unsigned int> material_ids(const SurfaceMesh<dim> &mesh, const std::string &group)
{
  constexpr std::size_t most_listed = 30;
  std::set<unsigned int> named;
  std::set<unsigned int> numbered;
  std::vector<std::string> valid;
  for (const auto &candidate : mesh.groups)
  {
    if (split_words(candidate.name) == split_words(group))
      named.insert(candidate.material_ids.begin(), candidate.material_ids.end());
    if (to_integer(group) == candidate.number)
      numbered = candidate.material_ids;
    const std::string number = std::to_string(candidate.number);
    if (valid.size() < most_listed)
      valid.push_back(candidate.name.empty() ? number
                                             : quote(candidate.name) + " (" + number + ")");
  }
  if (!named.empty() || !numbered.empty())
    return named.empty() ? numbered : named;
  throw InputError("the mesh has no group " + quote(group) + " on its boundary. It has " +
                   (valid.empty() ? "none" : join(valid)) +
                   (valid.size() < mesh.groups.size() ? " and more." : "."));
}

template std::size_t add_group<2>(SurfaceMesh<2> &, const std::string &,
                                  const PointCondition<2>::Type &);
template std::size_t add_group<3>(SurfaceMesh<3> &, const std::string &,
                                  const PointCondition<3>::Type &);
template std::set<unsigned int> material_ids(const SurfaceMesh<2> &, const std::string &);
template std::set<unsigned int> material_ids(const SurfaceMesh<3> &, const std::string &);
} // namespace StringBEM
