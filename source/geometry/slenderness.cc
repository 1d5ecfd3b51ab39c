#include "geometry/slenderness.h"

namespace StringBEM::internal
{
template <int dim>
double slenderness(const Discretization<dim> &surface)
{
  double largest = 0;
  for (const Subdomain<dim> &subdomain : surface.boundary->subdomains)
    largest = std::max(largest, norm(subdomain.box.extent()) / subdomain.mean_thickness());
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
