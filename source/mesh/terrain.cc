#include "mesh/terrain.h"

#include <stringbem/geometry/ground.h>

namespace StringBEM::internal
{
namespace
{
/** Deeper squares would be lost in the rounding of their coordinates. */
constexpr int max_level = 24;

/** Savitzky and Golay's weights for the value and the slope of a quartic through nine even samples.
 */
constexpr std::array<double, 9> for_value = {15. / 429,  -55. / 429, 30. / 429,
                                             135. / 429, 179. / 429, 135. / 429,
                                             30. / 429,  -55. / 429, 15. / 429};
constexpr std::array<double, 9> for_slope = {86. / 1188, -142. / 1188, -193. / 1188, -126. / 1188,
                                             0,          126. / 1188,  193. / 1188,  142. / 1188,
                                             -86. / 1188};

/** Hermite's cubics on an interval of the given length, as [derivative][end][value or slope]. */
std::array<std::array<std::array<double, 2>, 2>, 2> hermite(const double t, const double length)
{
  const double s = 1 - t;
  return {
      {{{{s * s * (1 + 2 * t), length * t * s * s}, {t * t * (1 + 2 * s), -length * s * t * t}}},
       {{{-6 * s * t / length, s * (s - 2 * t)}, {6 * s * t / length, t * (t - 2 * s)}}}}};
}
} // namespace

template <int dim>
Patch<dim> ground_patch(const Vec<2> &centre, const double half, const int degree,
                        const std::function<double(const Vec<2> &)> &height)
{
  constexpr CellShape shape = dim == 2 ? CellShape::segment : CellShape::quadrilateral;
  const Vec<dim> origin = Terrain<dim>::lifted(centre, height(centre));
  std::vector<Vec<dim>> offsets;
  for (const Ref &at : lattice(shape, degree))
  {
    // The normal is on the right of a curve.
    const Vec<2> offset = (dim == 2 ? -half : half) * at;
    offsets.push_back(Terrain<dim>::lifted(offset, height(centre + offset) - origin[dim - 1]));
  }
  return {{shape, degree, origin, offsets}, 0, ground_id};
}

template <int dim>
Terrain<dim>::Terrain(const Place &centre, const double half_width,
                      std::function<double(const Place &)> data)
    : squares{{centre, half_width}}, data(std::move(data))
{
  fit();
}

template <int dim>
Vec<2> Terrain<dim>::corner_of(const Square &square, const int k, const double scale)
{
  return square.centre + (scale * square.half) * Place{{k % 2 == 0 ? -1. : 1., dim == 2 ? 0
                                                                               : k < 2  ? -1.
                                                                                        : 1.}};
}

template <int dim>
void Terrain<dim>::split(const std::size_t leaf)
{
  const Square parent = squares[leaf];
  if (parent.level == max_level)
    return;
  squares[leaf].children = squares.size();
  for (int k = 0; k < n_children; ++k)
    squares.push_back({corner_of(parent, k, 0.5), parent.half / 2, parent.level + 1});
}

template <int dim>
void Terrain<dim>::refine(const std::function<bool(const Square &)> &is_too_large)
{
  for (std::size_t s = 0; s < squares.size(); ++s)
    if (squares[s].children == 0 && is_too_large(squares[s]))
      split(s);
  fit();
}

template <int dim>
void Terrain<dim>::cut(const std::vector<std::size_t> &some)
{
  for (const std::size_t leaf : some)
    split(leaf);
  fit();
}

template <int dim>
std::vector<std::size_t> Terrain<dim>::leaves() const
{
  std::vector<std::size_t> found;
  for (std::size_t s = 0; s < squares.size(); ++s)
    if (squares[s].children == 0)
      found.push_back(s);
  return found;
}

template <int dim>
std::optional<std::size_t> Terrain<dim>::leaf_at(const Place &place) const
{
  if (const Place offset = place - squares[0].centre;
      std::max(std::abs(offset[0]), std::abs(offset[1])) > squares[0].half)
    return {};
  std::size_t s = 0;
  while (squares[s].children != 0)
    s = squares[s].children + (place[0] > squares[s].centre[0]) +
        2 * (dim == 3 && place[1] > squares[s].centre[1]);
  return s;
}

template <int dim>
void Terrain<dim>::fit()
{
  // Larger leaves come first, since the corners on their sides depend on them.
  std::vector<std::size_t> order = leaves();
  std::stable_sort(order.begin(), order.end(),
                   [&](const std::size_t a, const std::size_t b)
                   { return squares[a].level < squares[b].level; });
  jets.resize(squares.size());
  for (const std::size_t leaf : order)
    for (int k = 0; k < n_children; ++k)
      jets[leaf][k] = fit_corner(corner_of(squares[leaf], k), squares[leaf].half);
}

template <int dim>
typename Terrain<dim>::HeightJet Terrain<dim>::fit_corner(const Place &corner, double half)
{
  const double nudge = std::ldexp(squares[0].half, -max_level - 2);
  for (int k = 0; k < n_children; ++k)
  {
    const std::optional<std::size_t> leaf = leaf_at(corner_of({corner, nudge}, k));
    if (!leaf)
      return {data(corner), 0, 0, 0};
    const Square &square = squares[*leaf];
    const Place offset = corner - square.centre;
    if (dim == 3 && std::min(std::abs(offset[0]), std::abs(offset[1])) < square.half - nudge)
      return jet_on(*leaf, corner);
    half = std::min(half, square.half);
  }

  // The samples span the smallest square around it, which smooths away what that could not follow.
  const double step = half / 3, middle = data(corner);
  HeightJet jet = {middle, 0, 0, 0};
  for (int j = 0; j < 9; ++j)
    for (int i = 0; i < 9; ++i)
    {
      const double sample = data(corner + step * Place{{i - 4., dim == 2 ? 0 : j - 4.}}) - middle;
      for (int k = 0; k < n_children; ++k)
        jet[k] += (k % 2 == 0 ? for_value[i] : for_slope[i] / step) *
                  (k < 2 ? for_value[j] : for_slope[j] / step) * sample;
    }
  return jet;
}

template <int dim>
typename Terrain<dim>::HeightJet Terrain<dim>::jet_on(const std::size_t leaf,
                                                      const Place &place) const
{
  const Square &square = squares[leaf];
  const Place t = (place - corner_of(square, 0)) / (2 * square.half);
  const auto x = hermite(t[0], 2 * square.half), y = hermite(t[1], 2 * square.half);
  HeightJet jet = {jets[leaf][0][0], 0, 0, 0};
  for (int order = 0; order < n_children; ++order)
    for (int c = 0; c < n_children; ++c)
      for (int k = 0; k < n_children; ++k)
        jet[order] += x[order % 2][c % 2][k % 2] * y[order / 2][c / 2][k / 2] *
                      (jets[leaf][c][k] - (k == 0 ? jets[leaf][0][0] : 0));
  return jet;
}

template <int dim>
double Terrain<dim>::height(const Place &place) const
{
  const std::optional<std::size_t> leaf = leaf_at(place);
  return leaf ? jet_on(*leaf, place)[0] : data(place);
}

template <int dim>
double Terrain<dim>::misfit(const std::size_t leaf) const
{
  constexpr int n_samples = 11;
  double largest = 0;
  for (const Ref &at : lattice(dim == 2 ? CellShape::segment : CellShape::quadrilateral, n_samples))
  {
    const Place place = squares[leaf].centre + squares[leaf].half * at;
    largest = std::max(largest, std::abs(jet_on(leaf, place)[0] - data(place)));
  }
  return largest;
}

template <int dim>
Patch<dim> Terrain<dim>::patch(const std::size_t leaf) const
{
  const HeightJet level = {jets[leaf][0][0], 0, 0, 0};
  const bool is_flat = std::count(jets[leaf].begin(), jets[leaf].end(), level) == n_children;
  Patch<dim> result = ground_patch<dim>(squares[leaf].centre, squares[leaf].half, is_flat ? 1 : 3,
                                        [&](const Place &place) { return jet_on(leaf, place)[0]; });
  // The misfit is that of some samples, and the true one a little larger.
  result.geometric_error = 2 * misfit(leaf);
  return result;
}

template class Terrain<2>;
template class Terrain<3>;
template Patch<2> ground_patch(const Vec<2> &, double, int,
                               const std::function<double(const Vec<2> &)> &);
template Patch<3> ground_patch(const Vec<2> &, double, int,
                               const std::function<double(const Vec<2> &)> &);
} // namespace StringBEM::internal
