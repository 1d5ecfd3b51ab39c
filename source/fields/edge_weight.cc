#include "fields/edge_weight.h"

namespace StringBEM::internal
{
template <int dim>
EdgeWeight<dim>::EdgeWeight(const Discretization<dim> &surface,
                            const std::function<bool(unsigned int, int)> &is_singular,
                            const double lost_force)
    : surface(surface), lost_force(lost_force), edges(surface, is_singular)
{
}

template <int dim>
double EdgeWeight<dim>::operator()(const unsigned int p, const Ref &at,
                                   const Vec<dim> &position) const
{
  const Patch<dim> &patch = surface.patches[p];
  const double reach = surface.boundary->components[patch.component].breadth / 4;
  const double distance = edges.distance(position, reach);
  double weight = std::min(1., distance / reach * (distance / reach + lost_force * lost_force));

  const Patch<dim> &cell = surface.boundary->cell_of(patch);
  for (int side = 0; side < n_corners(cell.shape()); ++side)
    if (const double kink = std::abs(cell.kinks[side]); kink > smooth_angle && kink <= sharp_angle)
      weight = std::min(weight,
                        2 * distance_to_chord(patch.in_cell(at), cell.in_cell.corners[side],
                                              cell.in_cell.corners[side_end(cell.shape(), side)]));
  return weight;
}

template class EdgeWeight<2>;
template class EdgeWeight<3>;
} // namespace StringBEM::internal
