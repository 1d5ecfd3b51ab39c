#include "geometry/contacts.h"

#include "base/parallel.h"

namespace StringBEM::internal
{
template <int dim>
std::vector<Contact> find_contacts(const Discretization<dim> &surface)
{
  // In half widths of a patch. The fractions along a side miss its hanging nodes.
  constexpr double gap = 1e-3;
  const std::vector<double> fractions = dim == 2 ? std::vector{0.} : std::vector{0.17, 0.47, 0.83};
  const auto kind_of = [](const Patch<dim> &patch)
  {
    return std::tie(patch.material_id, patch.component, patch.other_component);
  };
  const Share share = surface.counted();
  std::vector<std::vector<Contact>> by_patch(surface.patches.size());
  const auto search = [&](const std::size_t begin, const std::size_t end)
  {
    for (unsigned int p = share.begin_patch + begin; p < share.begin_patch + end; ++p)
    {
      const Patch<dim> &patch = surface.patches[p];
      for (int side = 0; side < n_corners(patch.shape()) && !patch.is_twin; ++side)
        for (const double fraction : fractions)
        {
          const Ref at = on_side(patch.shape(), side, fraction);
          for (const Projection &other :
               surface.locator.all_within(patch.map.value(at), gap * patch.half_width()))
            if (!surface.patches[other.patch].is_twin &&
                kind_of(surface.patches[other.patch]) != kind_of(patch))
              by_patch[p].push_back({p, side, at, other.patch, other.at});
        }
    }
  };
  parallel_for(share.end_patch - share.begin_patch, 64, search);
  std::vector<Contact> contacts;
  for (const std::vector<Contact> &own : by_patch)
    contacts.insert(contacts.end(), own.begin(), own.end());
  return contacts;
}

template std::vector<Contact> find_contacts(const Discretization<2> &);
template std::vector<Contact> find_contacts(const Discretization<3> &);
} // namespace StringBEM::internal
