#pragma once

#include "geometry/patch.h"
#include "geometry/patch_string.h"
#include "quadrature/rule.h"

namespace StringBEM::internal
{
/** The lowest degree from `accuracy.degree` on whose nodes serve all but a few near patches. */
int far_degree(CellShape shape, const Accuracy &accuracy);

/** How far from its centre the zone of a patch reaches, with automatic strings or none. */
template <int dim>
double near_reach(const Patch<dim> &patch, const Accuracy &accuracy);

/** The targets for which the nodes of an element do not integrate over a patch accurately. */
template <int dim>
class NearZone
{
public:
  /** The patch must outlive the zone. */
  NearZone(const Patch<dim> &patch, const PatchString<dim> &string, const Element &far,
           const Accuracy &accuracy);

  Box<dim> box() const;
  bool contains(const Vec<dim> &target) const;

private:
  /**
   * Whether a target is within the ellipse with the given focal sum about one of the patch's sides
   * or middle lines, once these have moved that fraction of the way along their strings.
   */
  bool is_near_layer(const Vec<dim> &target, double layer, double sum) const;

  const Patch<dim> *patch;
  double focal_sum;

  /** The zone is within `reach` of the string at the patch's centre, which is `axis`. */
  Vec<dim> axis;
  double reach;

  /** The strings at the corners, and how far they differ from their mean. */
  std::array<Vec<dim>, 4> strings{};
  double fan = 0;

  /** For each of those lines: the inverse of its half length, and how far it strays from its chord.
   */
  std::array<double, 6> inverse_halves{}, sags{};
};
} // namespace StringBEM::internal
