#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/** Some sides and corners of patches, for the distance from them. */
template <int dim>
class SingularLines
{
public:
  /** Whether the side or corner with the given number belongs, on the given patch. */
  using Selection = std::function<bool(unsigned int, int)>;

  /** Collective on a distributed surface. */
  SingularLines(const Discretization<dim> &surface, const Selection &has_side,
                const Selection &has_corner = {});

  /** The distance of a point from them, or `limit` if that is less. */
  double distance(const Vec<dim> &point, double limit) const;

private:
  std::vector<std::array<Vec<dim>, 2>> chords;
  BoxTree<dim> tree;
};
} // namespace StringBEM::internal
