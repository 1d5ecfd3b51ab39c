#include <stringbem/geometry/ground.h>

#include "base/convert.h"
#include "base/format.h"
#include "mesh/delaunay.h"
#include "mesh/height_grid.h"

#include <stringbem/base/exceptions.h>

#include <map>

namespace StringBEM
{
using namespace internal;

namespace
{
/** The most heights of a grid, and the numbers at which a function or a profile is sampled along a
 * side. */
constexpr double max_heights = 2e8;
constexpr int samples_of_map = 801, samples_of_profile = 8001;

/** Coordinates within this share of the spacing are those of an even grid. */
constexpr double evenness = 1e-3;

/** The number of evenly spaced values that the points have along an axis, if that is so. */
std::optional<int> even_count(const std::map<Vec<2>, double> &heights, const Box<2> &box,
                              const int d)
{
  std::vector<double> values;
  values.reserve(heights.size());
  for (const auto &entry : heights)
    values.push_back(entry.first[d]);
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  for (std::size_t k = 1; k < values.size(); ++k)
    if (std::abs((values[k] - values[0]) / box.extent()[d] * (values.size() - 1) - k) > evenness)
      return {};
  return values.size();
}

/** Fritsch and Butland's monotone cubic, which overshoots no crest or toe. */
HeightGrid grid_of_profile(const std::map<Vec<2>, double> &heights, const Box<2> &box)
{
  std::vector<double> x, y, slopes(heights.size());
  for (const auto &[place, height] : heights)
  {
    x.push_back(place[0]);
    y.push_back(height);
  }
  for (std::size_t k = 1; k + 1 < x.size(); ++k)
  {
    const double left = (y[k] - y[k - 1]) / (x[k] - x[k - 1]),
                 right = (y[k + 1] - y[k]) / (x[k + 1] - x[k]);
    const double share = (1 + (x[k + 1] - x[k]) / (x[k + 1] - x[k - 1])) / 3;
    slopes[k] = left * right > 0 ? 1 / (share / left + (1 - share) / right) : 0;
  }
  std::vector<double> values;
  for (std::size_t i = 0, k = 0; i < samples_of_profile; ++i)
  {
    const double place = x[0] + box.extent()[0] * i / (samples_of_profile - 1);
    while (k + 2 < x.size() && place > x[k + 1])
      ++k;
    const double width = x[k + 1] - x[k], t = (place - x[k]) / width, s = 1 - t;
    values.push_back(s * s * ((1 + 2 * t) * y[k] + t * width * slopes[k]) +
                     t * t * ((1 + 2 * s) * y[k + 1] - s * width * slopes[k + 1]));
  }
  return {box, {samples_of_profile, 1}, std::move(values)};
}

/** Linear on Delaunay's triangles, which suits contour lines too. */
HeightGrid grid_of_scattered(const std::map<Vec<2>, double> &heights, const Box<2> &box)
{
  std::vector<Vec<2>> places;
  std::vector<double> levels;
  for (const auto &[place, height] : heights)
  {
    places.push_back(place - box.lower);
    levels.push_back(height);
  }
  const Vec<2> extent = box.extent();
  const double spacing = std::sqrt(extent[0] * extent[1] / places.size());
  std::array<int, 2> counts{};
  for (int d = 0; d < 2; ++d)
    counts[d] = std::clamp(3 * extent[d] / spacing, 101., 3001.);
  std::vector<double> values(static_cast<std::size_t>(counts[0]) * counts[1], NAN);
  for (Vec<2> &place : places)
    place = {{place[0] / extent[0] * (counts[0] - 1), place[1] / extent[1] * (counts[1] - 1)}};
  for (const std::vector<unsigned int> &face : delaunay_faces(places))
    for (std::size_t k = 2; k < face.size(); ++k)
    {
      const std::array<unsigned int, 3> v = {face[0], face[k - 1], face[k]};
      const Box<2> span =
          Box<2>().include(places[v[0]]).include(places[v[1]]).include(places[v[2]]);
      for (int j = std::ceil(span.lower[1]); j <= span.upper[1]; ++j)
        for (int i = std::ceil(span.lower[0]); i <= span.upper[0]; ++i)
        {
          Vec<3> shares;
          for (int c = 0; c < 3; ++c)
            shares[c] = twice_area({{double(i), double(j)}}, places[v[(c + 1) % 3]],
                                   places[v[(c + 2) % 3]]) /
                        twice_area(places[v[0]], places[v[1]], places[v[2]]);
          if (std::all_of(shares.begin(), shares.end(),
                          [](const double share) { return share > -1e-9; }))
            values[i + std::size_t(counts[0]) * j] =
                dot(shares, {{levels[v[0]], levels[v[1]], levels[v[2]]}});
        }
    }
  HeightGrid grid(box, counts, std::move(values));
  // What lies outside the points' hull is no gap in them.
  grid.warnings.clear();
  grid.resolution = std::min(spacing, 3 * grid.resolution);
  return grid;
}
} // namespace

template <int dim>
Topography<dim>::Topography(HeightGrid grid)
    : grid(std::make_shared<const HeightGrid>(std::move(grid)))
{
}

template <int dim>
Topography<dim> Topography<dim>::from_grid(const Place &lower, const Place &upper,
                                           const std::array<unsigned int, dim - 1> &counts,
                                           std::vector<double> heights)
{
  double size = 1;
  for (int d = 0; d < dim - 1; ++d)
  {
    if (!(lower[d] < upper[d] && std::isfinite(upper[d] - lower[d])) || counts[d] < 2)
      throw InputError("a topography needs at least two heights along each axis, from a lower "
                       "corner to an upper one.");
    size *= counts[d];
  }
  if (size != heights.size() || size > max_heights)
    throw InputError("the topography has " + std::to_string(heights.size()) + " heights for " +
                     format(size, 12) + " places, and may have 2e8.");
  const Box<2> box = Box<2>().include(resized<2>(to_vec(lower))).include(resized<2>(to_vec(upper)));
  return Topography(
      {box, {int(counts.front()), dim == 2 ? 1 : int(counts.back())}, std::move(heights)});
}

template <int dim>
Topography<dim> Topography<dim>::from_points(const std::vector<dealii::Point<dim>> &points)
{
  std::map<Vec<2>, double> heights;
  Box<2> box;
  for (const dealii::Point<dim> &point : points)
  {
    const Vec<2> place = resized<2>(resized<dim - 1>(to_vec(point)));
    if (!std::isfinite(point.norm()) ||
        heights.emplace(place, point[dim - 1]).first->second != point[dim - 1])
      throw InputError("the topography has two heights, or none that is finite, at " +
                       format(resized<dim - 1>(place)) + ".");
    box.include(place);
  }
  if (!(box.extent()[0] > 0 && box.extent()[dim - 2] > 0))
    throw InputError("the points of the topography span no area.");
  constexpr std::size_t few = 16;
  const auto columns = even_count(heights, box, 0), rows = even_count(heights, box, 1);
  if (!columns || !rows || heights.size() < few || 2. * heights.size() < double(*columns) * *rows)
    return Topography(dim == 2 ? grid_of_profile(heights, box) : grid_of_scattered(heights, box));
  std::vector<double> values(std::size_t(*columns) * *rows, NAN);
  for (const auto &entry : heights)
  {
    const auto index = [&](const int d, const int count)
    {
      return count == 1
                 ? 0
                 : std::lround((entry.first[d] - box.lower[d]) / box.extent()[d] * (count - 1));
    };
    values[index(0, *columns) + *columns * index(1, *rows)] = entry.second;
  }
  return Topography({box, {*columns, *rows}, std::move(values)});
}

template <int dim>
Topography<dim> Topography<dim>::from_function(const std::function<double(const Place &)> &height,
                                               const Place &lower, const Place &upper)
{
  constexpr unsigned int n = dim == 2 ? samples_of_profile : samples_of_map;
  std::array<unsigned int, dim - 1> counts{};
  counts.fill(n);
  std::vector<double> heights(dim == 2 ? n : n * n);
  for (std::size_t k = 0; k < heights.size(); ++k)
  {
    Place place = lower;
    for (std::size_t d = 0, rest = k; d < dim - 1; ++d, rest /= n)
      place[d] += (upper[d] - lower[d]) * (rest % n) / (n - 1);
    heights[k] = height(place);
  }
  return from_grid(lower, upper, counts, std::move(heights));
}

template <int dim>
const std::vector<std::string> &Topography<dim>::warnings() const
{
  return grid->warnings;
}

template class Topography<2>;
template class Topography<3>;
} // namespace StringBEM
