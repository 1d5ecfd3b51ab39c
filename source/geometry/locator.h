#pragma once

#include "geometry/patch.h"

namespace StringBEM::internal
{
template <int dim>
BoxTree<dim> make_box_tree(const std::vector<Patch<dim>> &patches)
{
  std::vector<Box<dim>> boxes;
  boxes.reserve(patches.size());
  for (const Patch<dim> &patch : patches)
    boxes.push_back(patch.box);
  return BoxTree<dim>(boxes);
}

/** The point of a surface that is closest to another point. */
struct Projection
{
  unsigned int patch;
  Ref at;

  /** Positive on the side that the normals point to. */
  double signed_distance;
};

/** Geometric queries on patches, which must outlive it. */
template <int dim>
class Locator
{
public:
  explicit Locator(const std::vector<Patch<dim>> &patches)
      : patches(patches), tree(make_box_tree(patches))
  {
  }

  /**
   * The closest point within `radius`, on all patches or on one component. Of the sides of an
   * interface, it is on the one that the point is behind.
   */
  std::optional<Projection> project(const Vec<dim> &point,
                                    double radius = std::numeric_limits<double>::infinity(),
                                    std::optional<unsigned int> component = {}) const;

  /** A point where the straight line between two points meets a patch other than `skipped`. */
  std::optional<Vec<dim>> crossing(const Vec<dim> &from, const Vec<dim> &to,
                                   std::optional<unsigned int> skipped = {}) const;

  /** The distance to the first such point, or else that between the two points. */
  double free_distance(const Vec<dim> &from, Vec<dim> to,
                       std::optional<unsigned int> skipped = {}) const;

  /** The closest point of each patch within `radius`. The distances have no sign. */
  std::vector<Projection> all_within(const Vec<dim> &point, double radius) const;

private:
  const std::vector<Patch<dim>> &patches;
  BoxTree<dim> tree;
};
} // namespace StringBEM::internal
