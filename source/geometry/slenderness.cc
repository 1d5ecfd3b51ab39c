#include "geometry/slenderness.h"

namespace StringBEM::internal
{
template <int dim>
double slenderness(const Discretization<dim> &surface)
{
  struct Measures
  {
    double volume = 0, area = 0;
    Box<dim> box;
  };
  const NodeSet<dim> &nodes = surface.nodes;
  std::vector<Measures> all(surface.boundary->subdomains.size());
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
  {
    Measures &own = all[surface.subdomain_of(p)];
    own.box.include(surface.patches[p].box.lower).include(surface.patches[p].box.upper);
    for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
    {
      own.area += nodes.weights[node];
      own.volume += nodes.weights[node] * dot(nodes.positions[node], nodes.normals[node]) / dim;
    }
  }
  double largest = 0;
  for (std::size_t s = 0; s < all.size(); ++s)
    if (surface.boundary->subdomains[s].is_bounded)
      largest = std::max(largest,
                         norm(all[s].box.extent()) * all[s].area / (2 * std::abs(all[s].volume)));
  return largest;
}

template <int dim>
std::string remark_if_too_thin(const Discretization<dim> &surface)
{
  const double ratio = slenderness(surface);
  if (ratio < 1.5 * slender)
    return "";
  return " The body is too thin for these patches: its size is " + format(ratio, 3) +
         " times its mean thickness, and a wall needs patches of a few thicknesses. If those are "
         "too many, use shell or beam elements.";
}

template double slenderness(const Discretization<2> &);
template double slenderness(const Discretization<3> &);
template std::string remark_if_too_thin(const Discretization<2> &);
template std::string remark_if_too_thin(const Discretization<3> &);
} // namespace StringBEM::internal
