#include "geometry/automatic_strings.h"

#include "base/parallel.h"
#include "geometry/clearance.h"
#include "geometry/edge_rule.h"

#include <mutex>

namespace StringBEM::internal
{
template <int dim>
std::vector<PatchString<dim>> automatic_strings(const Discretization<dim> &surface,
                                                const Kernel kernel)
{
  // The loaded kernel takes what is cheap to integrate and sum, the balanced one all it can get.
  std::vector<double> longest(surface.boundary->components.size(), 1);
  for (const Patch<dim> &patch : surface.patches)
  {
    const Component<dim> &component = surface.boundary->components[patch.component];
    const Vec<dim> extent = component.box.extent();
    double length =
        kernel == Kernel::loaded ? longest_automatic_string * patch.radius : norm(extent) / 4;
    // Tips near the middle of a cavity can give the loaded kernel null vectors.
    if (kernel == Kernel::loaded && component.is_cavity)
      length = std::min(length, *std::min_element(extent.begin(), extent.end()) / 8);
    longest[patch.component] = std::min(longest[patch.component], length);
  }
  surface.boundary->holders.min(longest);

  // Each patch halves the longest length on its own, so the order of the patches cannot matter.
  std::vector<double> lengths = longest;
  std::mutex mutex;
  const auto shorten = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t p = surface.begin_patch + begin; p < surface.begin_patch + end; ++p)
    {
      const Patch<dim> &patch = surface.patches[p];
      double length = longest[patch.component];
      const auto test_points = kernel == Kernel::loaded ? edge_rule(patch, surface.degree)
                                                        : std::vector<WeightedPoint>();
      for (const Ref &at : probes(patch.shape(), surface.degree, test_points))
        while (length > 1e-14 && !cone_is_clear(surface.locator, p, patch.map.jet(at), 2 * length))
          length /= 2;
      const std::lock_guard lock(mutex);
      lengths[patch.component] = std::min(lengths[patch.component], length);
    }
  };
  parallel_for(surface.end_patch - surface.begin_patch, 8, shorten);
  surface.ranks.min(lengths);

  std::vector<PatchString<dim>> strings;
  strings.reserve(surface.patches.size());
  for (const Patch<dim> &patch : surface.patches)
    strings.push_back({lengths[patch.component], {}});
  return strings;
}

template std::vector<PatchString<2>> automatic_strings(const Discretization<2> &, Kernel);
template std::vector<PatchString<3>> automatic_strings(const Discretization<3> &, Kernel);
} // namespace StringBEM::internal
