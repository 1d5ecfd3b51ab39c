#include "operators/route_displacement.h"

namespace StringBEM::internal
{
template <int dim>
std::vector<double> route_displacement(const LayerPotential<dim> &potential,
                                       const Density<dim> &density,
                                       const std::vector<Target<dim>> &targets)
{
  std::vector<Source<dim>> pieces;
  std::vector<double> strengths;
  for (const Route<dim> &route : potential.strings.routes)
  {
    Vec<dim> carried{};
    const auto add_piece = [&](const Vec<dim> &from, const Vec<dim> &to)
    {
      if (norm(to - from) == 0)
        return;
      pieces.push_back({from, unit(to - from), norm(to - from)});
      strengths.insert(strengths.end(), carried.begin(), carried.end());
    };
    for (std::size_t k = route.stops.size(); k-- > 0;)
    {
      const auto &[p, hub, start] = route.stops[k];
      for (std::size_t s = potential.quadrature.first_source[p];
           s < potential.quadrature.first_source[p + 1]; ++s)
        carried += entry<dim>(density.strengths, s);
      add_piece(hub, k > 0 ? start : route.end);
      if (k > 0)
        add_piece(start, route.stops[k - 1].hub);
    }
  }
  return make_summation(pieces, targets, potential.sum_settings(Quantity::displacement, 1, Ranks()))
      ->apply(strengths);
}

template std::vector<double> route_displacement(const LayerPotential<2> &, const Density<2> &,
                                                const std::vector<Target<2>> &);
template std::vector<double> route_displacement(const LayerPotential<3> &, const Density<3> &,
                                                const std::vector<Target<3>> &);
} // namespace StringBEM::internal
