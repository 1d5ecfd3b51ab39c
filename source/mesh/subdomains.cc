#include "mesh/subdomains.h"

#include "mesh/chambers.h"
#include "mesh/topology.h"

#include <boost/pending/disjoint_sets.hpp>

#include <deque>

namespace StringBEM::internal
{
namespace
{
/** What fills a chamber: a zone, of which 0 is the host, or nothing. */
using Filling = std::optional<unsigned int>;

/** The least number of counted cells that a path from outside crosses to reach each chamber. */
template <int dim>
std::vector<unsigned int> depths(const Chambers<dim> &chambers,
                                 const std::vector<std::vector<unsigned int>> &faces,
                                 const std::function<bool(unsigned int)> &is_counted)
{
  std::vector<unsigned int> result(chambers.size(), UINT_MAX);
  std::deque<unsigned int> open;
  for (unsigned int chamber = 0; chamber <= chambers.unbounded_material(); ++chamber)
    result[open.emplace_back(chamber)] = 0;
  for (; !open.empty(); open.pop_front())
    for (const unsigned int face : faces[open.front()])
    {
      const unsigned int beyond = chambers.at(face ^ 1U),
                         depth = result[open.front()] + is_counted(face / 2);
      if (depth < result[beyond])
      {
        result[beyond] = depth;
        open.push_back(beyond);
      }
    }
  return result;
}

template <int dim>
std::vector<Filling> fill_chambers(const CellComplex<dim> &complex, const Chambers<dim> &chambers,
                                   const Domain domain)
{
  std::vector<std::vector<unsigned int>> faces(chambers.size());
  for (unsigned int face = 0; face < 2 * complex.cells.size(); ++face)
    faces[chambers.at(face)].push_back(face);

  std::vector<Filling> fillings;
  for (const unsigned int depth : depths(
           chambers, faces,
           [&](const unsigned int c) { return complex.cells[c].cell < complex.first_inner_cell; }))
    fillings.push_back((domain == Domain::interior
                            ? depth % 2 == 1
                            : fillings.size() == chambers.unbounded_material())
                           ? Filling(0)
                           : Filling());

  for (unsigned int zone = 1; zone <= complex.zone_names.size(); ++zone)
  {
    const std::string name = "'" + complex.zone_names[zone - 1] + "'";
    const auto is_member = [&](const unsigned int c)
    {
      return complex.zones_of_cell[complex.cells[c].cell].count(zone) > 0;
    };
    const std::vector<unsigned int> within = depths(chambers, faces, is_member);
    Faults<dim> open(complex.frame), taken(complex.frame);
    std::string other;
    for (unsigned int c = 0; c < complex.cells.size(); ++c)
    {
      const unsigned int back = chambers.at(face_of(c, 0)), front = chambers.at(face_of(c, 1));
      Filling &inside = fillings[within[back] % 2 == 1 ? back : front];
      if (is_member(c) != ((within[back] + within[front]) % 2 == 1))
        open.add({complex.cells[c].centre});
      else if (is_member(c) && inside.value_or(0) != 0 && inside != zone)
      {
        other = complex.zone_names[*inside - 1];
        taken.add({complex.cells[c].centre});
      }
      else if (is_member(c))
        inside = zone;
    }
    open.refuse("the group of the material " + name + " is not closed, and encloses nothing",
                "It must hold all cells around its region.");
    taken.refuse(std::string("the materials '")
                     .append(other)
                     .append("' and ")
                     .append(name)
                     .append(" fill the same region"),
                 "Give each region one.");
  }
  return fillings;
}

/** Numbers the sets of bonded subdomains, except for the one that is unbounded. */
template <int dim>
void find_bodies(const std::vector<Patch<dim>> &cells, Boundary<dim> &boundary)
{
  boost::disjoint_sets_with_storage<> bonded(boundary.subdomains.size());
  for (const Patch<dim> &cell : cells)
    if (cell.other_component)
      bonded.union_set<std::size_t>(boundary.components[cell.component].subdomain,
                                    boundary.components[*cell.other_component].subdomain);
  std::map<std::size_t, unsigned int> numbers;
  for (std::size_t s = 0; s < boundary.subdomains.size(); ++s)
    if (boundary.subdomains[0].is_bounded || bonded.find_set(s) != bonded.find_set(std::size_t(0)))
      boundary.subdomains[s].body =
          numbers.emplace(bonded.find_set(s), numbers.size()).first->second;
  boundary.n_bodies = numbers.size();
  for (Component<dim> &component : boundary.components)
    component.body = boundary.subdomains[component.subdomain].body;
}
} // namespace

template <int dim>
void find_subdomains(CellComplex<dim> &complex, Boundary<dim> &boundary)
{
  const Chambers<dim> chambers(complex);
  const std::vector<Filling> fillings = fill_chambers(complex, chambers, boundary.domain);

  std::vector<unsigned int> subdomain_of(chambers.size());
  for (unsigned int chamber = 0; chamber < chambers.size(); ++chamber)
    if (fillings[chamber])
    {
      subdomain_of[chamber] = boundary.subdomains.size();
      boundary.subdomains.push_back(
          {chamber > chambers.unbounded_material(), *fillings[chamber], {}, {}});
    }
  std::vector<std::optional<unsigned int>> component_of(chambers.shells.size());
  for (std::size_t s = 0; s < chambers.shells.size(); ++s)
    if (const auto &shell = chambers.shells[s]; fillings[shell.chamber])
    {
      component_of[s] = boundary.components.size();
      if (std::isinf(shell.volume))
        boundary.ground.emplace().component = boundary.components.size();
      const Vec<dim> extent = shell.box.extent();
      boundary.components.push_back({!(shell.volume > 0),
                                     {},
                                     shell.box,
                                     subdomain_of[shell.chamber],
                                     *std::min_element(extent.begin(), extent.end())});
      Subdomain<dim> &subdomain = boundary.subdomains[subdomain_of[shell.chamber]];
      subdomain.box.include(shell.box.lower).include(shell.box.upper);
      subdomain.area += shell.area;
      subdomain.volume += shell.volume;
    }

  Faults<dim> nested(complex.frame);
  std::set<unsigned int> nested_shells;
  for (unsigned int c = 0; c < complex.cells.size(); ++c)
  {
    auto back = component_of[chambers.shell_of_face[face_of(c, 0)]],
         front = component_of[chambers.shell_of_face[face_of(c, 1)]];
    if (!back && !front && nested_shells.insert(chambers.shell_of_face[face_of(c, 0)]).second)
      nested.add({complex.cells[c].centre});
    // The first side of an interface is that of the later subdomain, so never an unbounded one.
    if (!back ||
        (front && boundary.components[*front].subdomain > boundary.components[*back].subdomain))
    {
      flip(complex, c);
      std::swap(back, front);
    }
    complex.cells[c].component = back.value_or(0);
    complex.cells[c].other_component = front;
  }
  if (complex.ground)
    nested.refuse("a closed surface lies above the ground, or in the void of another",
                  "Lower it, or set the ground's level, or name its material.");
  nested.refuse("a cavity is nested in the void of another",
                "Remove it, or name a material for the space around it. If the outer surface "
                "bounds a body, the domain is interior.");
  find_bodies(complex.cells, boundary);
}

template void find_subdomains(CellComplex<2> &, Boundary<2> &);
template void find_subdomains(CellComplex<3> &, Boundary<3> &);
} // namespace StringBEM::internal
