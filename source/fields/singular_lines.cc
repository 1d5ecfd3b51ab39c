#include "fields/singular_lines.h"

namespace StringBEM::internal
{
template <int dim>
SingularLines<dim>::SingularLines(const Discretization<dim> &surface, const Selection &has_side,
                                  const Selection &has_corner)
{
  constexpr int chords_per_curved_side = 16;
  const Share share = surface.counted();
  for (unsigned int p = share.begin_patch; p < share.end_patch; ++p)
  {
    const Patch<dim> &patch = surface.patches[p];
    const int n = dim == 2 || patch.map.degree() == 1 ? 1 : chords_per_curved_side;
    for (int side = 0; side < n_corners(patch.shape()); ++side)
    {
      if (has_corner && has_corner(p, side))
        chords.push_back({patch.corners[side], patch.corners[side]});
      for (int k = 0; k < n && has_side(p, side); ++k)
        chords.push_back({patch.map.value(on_side(patch.shape(), side, double(k) / n)),
                          patch.map.value(on_side(patch.shape(), side, (k + 1.) / n))});
    }
  }
  // Their reach is not a matter of patches, but lines are few beside a surface.
  std::vector<double> ends;
  for (const auto &chord : std::exchange(chords, {}))
    for (const Vec<dim> &end : chord)
      ends.insert(ends.end(), end.begin(), end.end());
  ends = share.ranks.gather(ends);
  for (std::size_t k = 0; k < ends.size() / dim; k += 2)
    chords.push_back({entry<dim>(ends, k), entry<dim>(ends, k + 1)});

  std::vector<Box<dim>> boxes;
  boxes.reserve(chords.size());
  for (const auto &[a, b] : chords)
    boxes.push_back(Box<dim>().include(a).include(b));
  tree = BoxTree<dim>(boxes);
}

template <int dim>
double SingularLines<dim>::distance(const Vec<dim> &point, double limit) const
{
  tree.for_each_within(point, limit,
                       [&](const unsigned int k) {
                         limit =
                             std::min(limit, distance_to_chord(point, chords[k][0], chords[k][1]));
                       });
  return limit;
}

template class SingularLines<2>;
template class SingularLines<3>;
} // namespace StringBEM::internal
