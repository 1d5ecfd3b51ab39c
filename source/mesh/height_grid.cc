#include "mesh/height_grid.h"

#include "base/format.h"

#include <stringbem/base/exceptions.h>

namespace StringBEM::internal
{
namespace
{
/** A gap within the data is filled if no place in it is further from them than this: in cells, or
 * as a share of the grid. */
constexpr int fillable_cells = 3;
constexpr double fillable_share = 0.03;

std::array<double, 4> catmull_rom(const double t)
{
  const double s = 1 - t;
  return {-t * s * s / 2, s * (1 + t - 1.5 * t * t), t * (1 + s - 1.5 * s * s), -s * t * t / 2};
}
} // namespace

HeightGrid::HeightGrid(const Box<2> &box, const std::array<int, 2> &counts,
                       std::vector<double> values)
    : box(box), resolution(std::max(box.extent()[0] / (counts[0] - 1),
                                    box.extent()[1] / std::max(counts[1] - 1, 1))),
      counts(counts), heights(std::move(values))
{
  fill_gaps();
  lowest = *std::min_element(heights.begin(), heights.end());
  highest = *std::max_element(heights.begin(), heights.end());
}

void HeightGrid::fill_gaps()
{
  using Cell = std::array<int, 2>;
  const auto is_gap = [&](const Cell &cell)
  {
    return !std::isfinite(at(cell[0], cell[1]));
  };
  const auto index = [&](const Cell &cell)
  {
    return cell[0] + std::size_t(counts[0]) * cell[1];
  };
  const auto for_each_neighbour = [&](const Cell &cell, const auto &f)
  {
    for (int j = std::max(cell[1] - 1, 0); j <= std::min(cell[1] + 1, counts[1] - 1); ++j)
      for (int i = std::max(cell[0] - 1, 0); i <= std::min(cell[0] + 1, counts[0] - 1); ++i)
        f(Cell{i, j});
  };

  // Gaps at the rim lie outside the data, as the corners of a projected map do.
  std::vector<Cell> gaps, outside;
  std::vector<bool> is_outside(heights.size()), is_reached(heights.size());
  for (int j = 0; j < counts[1]; ++j)
    for (int i = 0; i < counts[0]; ++i)
      if (const Cell cell = {i, j}; is_gap(cell))
      {
        gaps.push_back(cell);
        is_outside[index(cell)] =
            i % (counts[0] - 1) == 0 || (counts[1] > 1 && j % (counts[1] - 1) == 0);
        if (is_outside[index(cell)])
          outside.push_back(cell);
      }
  if (gaps.empty())
    return;
  for (std::size_t next = 0; next < outside.size(); ++next)
    for_each_neighbour(Cell(outside[next]),
                       [&](const Cell &other)
                       {
                         if (is_gap(other) && !is_outside[index(other)])
                           is_outside[index(outside.emplace_back(other))] = true;
                       });

  // Layer after layer, each gap takes the mean of its neighbours.
  const int deepest =
      std::max<int>(fillable_cells, fillable_share * std::max(counts[0], counts[1]));
  std::vector<Cell> layer = gaps;
  for (int depth = 1; !layer.empty(); ++depth)
  {
    std::vector<std::pair<Cell, double>> filled;
    for (const Cell &cell : layer)
    {
      double sum = 0, count = 0;
      for_each_neighbour(cell,
                         [&](const Cell &other)
                         {
                           sum += is_gap(other) ? 0 : at(other[0], other[1]);
                           count += is_gap(other) ? 0 : 1;
                         });
      if (gaps.size() > 0.75 * heights.size() || (depth > deepest && !is_outside[index(cell)]))
        throw InputError(
            "the heights have a gap that is too wide to fill, at " +
            format(
                std::array{box.lower[0] + cell[0] * box.extent()[0] / (counts[0] - 1),
                           box.lower[1] + cell[1] * box.extent()[1] / std::max(counts[1] - 1, 1)}) +
            ". Fill it from other data, as with gdal_fillnodata, or crop the grid.");
      if (count > 0)
        filled.emplace_back(cell, sum / count);
    }
    for (const auto &[cell, value] : filled)
      at(cell[0], cell[1]) = value;
    layer.clear();
    for (const auto &entry : filled)
      for_each_neighbour(entry.first,
                         [&](const Cell &other)
                         {
                           if (is_gap(other) && !is_reached[index(other)])
                             is_reached[index(layer.emplace_back(other))] = true;
                         });
  }
  warnings.push_back(std::to_string(gaps.size()) + " of its " + std::to_string(heights.size()) +
                     " heights were missing, and are filled in from their surroundings.");
}

double HeightGrid::extended(const int i, const int j) const
{
  const int x = std::clamp(i, 0, counts[0] - 1), y = std::clamp(j, 0, counts[1] - 1);
  if (x != i)
    return 2 * extended(x, j) - extended(2 * x - i, j);
  if (y != j && counts[1] > 1)
    return 2 * extended(i, y) - extended(i, 2 * y - j);
  return heights[x + std::size_t(counts[0]) * y];
}

double HeightGrid::height(const Vec<2> &place, const double level) const
{
  std::array<int, 2> first{};
  std::array<std::array<double, 4>, 2> weights{};
  double share = 1;
  for (int d = 0; d < 2; ++d)
  {
    const double within = std::clamp(place[d], box.lower[d], box.upper[d]);
    const double beyond = std::min(1., std::abs(place[d] - within) / blending_width());
    share *= 1 - beyond * beyond * (3 - 2 * beyond);
    const double position =
        counts[d] == 1 ? 0 : (within - box.lower[d]) / box.extent()[d] * (counts[d] - 1);
    first[d] = std::min(int(position), std::max(counts[d] - 2, 0));
    weights[d] = catmull_rom(position - first[d]);
  }
  double sum = 0;
  for (int j = 0; j < 4 && share > 0; ++j)
    for (int i = 0; i < 4; ++i)
      sum += weights[0][i] * weights[1][j] * (extended(first[0] + i - 1, first[1] + j - 1) - level);
  return level + share * sum;
}

double HeightGrid::rim_level() const
{
  double sum = 0, count = 0;
  for (int j = 0; j < counts[1]; ++j)
  {
    const bool is_whole_row = counts[1] > 1 && j % (counts[1] - 1) == 0;
    for (int i = 0; i < counts[0]; i += is_whole_row ? 1 : counts[0] - 1, ++count)
      sum += extended(i, j) - heights[0];
  }
  return heights[0] + sum / count;
}
} // namespace StringBEM::internal
