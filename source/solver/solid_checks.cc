#include "solver/solid_checks.h"

#include "base/batch.h"
#include "geometry/contacts.h"

namespace StringBEM::internal
{
namespace
{
/** The shares of the largest given displacement by which demands may differ: on a patch, and beside
 * it. */
constexpr double conflict_on_patch = 1e-2, conflict_of_neighbours = 0.1;

/** The largest given displacement, and the worst conflict over the share that it is allowed. */
struct Conflicts
{
  double largest = 0, worst = 0;
  std::string message;
};

template <int dim>
Conflicts find_conflicts(const Discretization<dim> &surface, const SolidParts<dim> &solid)
{
  double largest = 0, worst = 0;
  std::string message;
  const auto consider = [&](const LocalSupport<dim> &support, const Vec<dim> &position,
                            const double allowed, const char *where)
  {
    const auto [displacement, conflict, rivals] = support.prescribed(position);
    largest = std::max({largest, norm(displacement), conflict});
    if (conflict / allowed <= worst)
      return;
    worst = conflict / allowed;
    message = "the supports '" + solid.supports[rivals[1]].name + "' and '" +
              solid.supports[rivals[0]].name + "' conflict: their displacements differ by " +
              format(conflict * surface.frame().length / solid.host.shear_modulus(), 3) + where +
              surface.frame().describe(position) +
              ". Make them agree there, or leave free cells between them.";
  };
  const auto support_at = [&](const unsigned int p, const Ref &at)
  {
    return LocalSupport<dim>(solid, surface.frame(), surface.patches[p],
                             limit_normal(surface.patches[p].map, at));
  };

  for (unsigned int p = 0; p < surface.patches.size(); ++p)
    for (const Ref &at : lattice(surface.patches[p].shape(), 2))
      if (const LocalSupport<dim> support = support_at(p, at); !support.is_empty())
        consider(support, surface.patches[p].map.value(at), conflict_on_patch,
                 " on the same cell, at ");
  for (const Contact &contact : find_contacts(surface))
  {
    LocalSupport<dim> support = support_at(contact.patch, contact.at);
    support.join(support_at(contact.other, contact.other_at));
    consider(support, surface.patches[contact.patch].map.value(contact.at), conflict_of_neighbours,
             " where they meet, at ");
  }
  return {largest, worst, message};
}

template <int dim>
void refuse_conflicts(const Discretization<dim> &surface, const SolidParts<dim> &solid)
{
  Conflicts conflicts;
  surface.ranks.together(
      [&] { conflicts = in_batches([&] { return find_conflicts(surface, solid); }); });
  const double largest = surface.boundary->holders.max(conflicts.largest);
  surface.ranks.together(
      [&]
      {
        if (conflicts.worst > largest)
          throw InputError(conflicts.message);
      });
}

template <int dim>
void refuse_undetermined_pressure(const Discretization<dim> &surface, const SolidParts<dim> &solid)
{
  constexpr double held_normal = 1e-3;
  const auto fillings = fillings_of(*surface.boundary, solid);
  std::vector<double> can_change_volume(surface.boundary->n_bodies);
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    if (const auto body = surface.body_of(p))
    {
      const Vec<dim> &normal = surface.nodes.normals[surface.nodes.first[p]];
      const LocalSupport<dim> support(solid, surface.frame(), surface.patches[p], normal);
      if (fillings[surface.zone_of(p)].material.effective_poisson_ratio(dim) < 0.5 ||
          (!surface.patches[p].other_component && norm(support.free() * normal) > held_normal))
        can_change_volume[*body] = 1;
    }
  surface.boundary->holders.sum(can_change_volume);
  for (const Subdomain<dim> &subdomain : surface.boundary->subdomains)
    if (subdomain.body && can_change_volume[*subdomain.body] == 0)
      throw InputError("the body around " + surface.frame().describe(subdomain.box.centre()) +
                       " is incompressible and held all round, so its pressure is undetermined. "
                       "Leave a face free, or lower Poisson's ratio.");
}
} // namespace

template <int dim>
std::vector<typename SolidParts<dim>::Filling> fillings_of(const Boundary<dim> &boundary,
                                                           const SolidParts<dim> &solid)
{
  const std::vector<std::string> &names = boundary.zone_names;
  for (const auto &entry : solid.zones)
    if (std::count(names.begin(), names.end(), entry.first) == 0)
      throw InputError("the material '" + entry.first +
                       "' names no zone of the surface. List it in AdditionalData::zones.");
  std::vector<typename SolidParts<dim>::Filling> fillings = {{solid.host}};
  for (const std::string &name : names)
  {
    if (solid.zones.count(name) == 0)
      throw InputError("the zone '" + name + "' has no material. Give it one with Solid::fill().");
    fillings.push_back(solid.zones.at(name));
  }
  return fillings;
}

template <int dim>
void check_region(const Boundary<dim> &boundary, const Region &region, const std::string &what)
{
  const auto &ids = region.implementation();
  if (!ids)
    return;
  for (const unsigned int id : *ids)
    if (boundary.material_ids.count(id) == 0)
    {
      std::string message = what + " acts on material id " + std::to_string(id) +
                            ", which no cell has. The surface has:";
      for (const unsigned int other : boundary.material_ids)
        message += " " + std::to_string(other) + ",";
      message.back() = '.';
      throw InputError(message);
    }
  if (!ids->empty() && !boundary.holders.any(std::any_of(
                           boundary.cells.begin(), boundary.cells.end(),
                           [&](const Patch<dim> &cell) { return acts_on(region, cell); })))
    throw InputError(what + " acts on material id " + std::to_string(*ids->begin()) +
                     ", whose cells border no void. It needs a free face, and not an interface.");
}

template <int dim>
void check_supports(const Discretization<dim> &surface, const SolidParts<dim> &solid)
{
  if (solid.supports.empty())
    return;
  for (const auto &support : solid.supports)
  {
    check_region(*surface.boundary, support.region, "the support '" + support.name + "'");
    if (support.region.implementation() && support.region.contains(ground_id))
      throw InputError("the support '" + support.name +
                       "' would hold all of the unbounded ground. Mesh a footprint for it.");
  }
  refuse_conflicts(surface, solid);
  refuse_undetermined_pressure(surface, solid);
}

template std::vector<SolidParts<2>::Filling> fillings_of(const Boundary<2> &,
                                                         const SolidParts<2> &);
template std::vector<SolidParts<3>::Filling> fillings_of(const Boundary<3> &,
                                                         const SolidParts<3> &);
template void check_region(const Boundary<2> &, const Region &, const std::string &);
template void check_region(const Boundary<3> &, const Region &, const std::string &);
template void check_supports(const Discretization<2> &, const SolidParts<2> &);
template void check_supports(const Discretization<3> &, const SolidParts<3> &);
} // namespace StringBEM::internal
