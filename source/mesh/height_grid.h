#pragma once

#include "geometry/box_tree.h"

#include <string>

namespace StringBEM::internal
{
/** What a Topography holds: heights at evenly spaced places, in the user's units. A profile is one
 * row. */
class HeightGrid
{
public:
  /** Fills the gaps, which are NaN. @throws InputError if one is too wide. */
  HeightGrid(const Box<2> &box, const std::array<int, 2> &counts, std::vector<double> heights);

  /** Catmull and Rom's cubic through the data, which blends into `level` outside them. */
  double height(const Vec<2> &place, double level) const;

  /** The mean height on the rim of the data. */
  double rim_level() const;

  /** How far beyond the data the level is reached. */
  double blending_width() const { return std::max(box.extent()[0], box.extent()[1]) / 4; }

  Box<2> box;

  /** The distance between the data, below which the terrain has no detail. */
  double resolution;

  double lowest, highest;
  std::vector<std::string> warnings;

private:
  double &at(const int i, const int j) { return heights[i + std::size_t(counts[0]) * j]; }

  /** Beyond the rim, the data go on with their slope. */
  double extended(int i, int j) const;

  void fill_gaps();

  std::array<int, 2> counts;
  std::vector<double> heights;
};
} // namespace StringBEM::internal
