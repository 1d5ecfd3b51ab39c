#include "fields/edge_weight.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
double distance_to_chord(const Vec<dim> &point, const Vec<dim> &a, const Vec<dim> &b)
{
  const Vec<dim> along = b - a;
  return norm(point - a -
              std::clamp(dot(point - a, along) / (dot(along, along) + 1e-300), 0., 1.) * along);
}
} // namespace

template <int dim>
EdgeWeight<dim>::EdgeWeight(const Discretization<dim> &surface,
                            const std::function<bool(unsigned int, int)> &is_singular,
                            const double lost_force)
    : surface(surface), lost_force(lost_force)
{
  constexpr int chords_per_curved_side = 16;
  std::vector<Box<dim>> boxes;
  for (unsigned int p = 0; p < surface.patches.size(); ++p)
    for (int side = 0; side < n_corners(surface.patches[p].shape()); ++side)
    {
      if (!is_singular(p, side))
        continue;
      const Patch<dim> &patch = surface.patches[p];
      const int n = dim == 2 || patch.map.degree() == 1 ? 1 : chords_per_curved_side;
      for (int k = 0; k < n; ++k)
      {
        const Vec<dim> a = patch.map.value(on_side(patch.shape(), side, double(k) / n));
        const Vec<dim> b = patch.map.value(on_side(patch.shape(), side, (k + 1.) / n));
        sharp_chords.push_back({a, b});
        boxes.push_back(Box<dim>().include(a).include(b));
      }
    }
  tree = BoxTree<dim>(boxes);
}

template <int dim>
double EdgeWeight<dim>::operator()(const unsigned int p, const Ref &at,
                                   const Vec<dim> &position) const
{
  const Patch<dim> &patch = surface.patches[p];
  const Vec<dim> extent = surface.boundary->components[patch.component].box.extent();
  const double reach = *std::min_element(extent.begin(), extent.end()) / 4;
  double distance = reach;
  tree.for_each_within(position, distance,
                       [&](const unsigned int k)
                       {
                         const auto &[a, b] = sharp_chords[k];
                         distance = std::min(distance, distance_to_chord(position, a, b));
                       });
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
