#pragma once

#include "base/ranks.h"
#include "geometry/frame.h"
#include "geometry/patch.h"

#include <stringbem/geometry/domain.h>
#include <stringbem/geometry/ground.h>

namespace StringBEM::internal
{
/** One closed surface of one subdomain. */
template <int dim>
struct Component
{
  /** Whether the subdomain lies outside it. It may enclose a void, or other materials. */
  bool is_cavity = false;

  /** The bounded body that it belongs to, or none in an unbounded solid. */
  std::optional<unsigned int> body;

  Box<dim> box;

  /** The subdomain that it bounds. */
  unsigned int subdomain = 0;

  /** The least extent of its shape, to which the reach of a singular stress is compared. */
  double breadth = 0;
};

/** A connected piece of one material. Bonded ones form a body. An unbounded one comes first. */
template <int dim>
struct Subdomain
{
  /** Twice its volume over its area. */
  double mean_thickness() const { return is_bounded ? 2 * volume / area : HUGE_VAL; }

  bool is_bounded = true;

  /** 0 is the host, and k the zone `Boundary::zone_names[k - 1]`. */
  unsigned int zone = 0;

  /** As for its components. */
  std::optional<unsigned int> body;

  /** Those of its components. */
  Box<dim> box;
  double area = 0, volume = 0;
};

/**
 * The ground that was added to a mesh: a square about `centre`, and rings of squares around it,
 * each three times as wide as the last. In 2D the squares are segments.
 */
template <int dim>
struct GroundLayout
{
  /** How many times as far out as the square's rim a point lies. */
  double remoteness(const Vec<dim> &point) const
  {
    double most = 0;
    for (int d = 0; d < dim - 1; ++d)
      most = std::max(most, std::abs(point[d] - centre[d]) / half_width);
    return most;
  }

  /** At the height of the level ground. */
  Vec<dim> centre{};
  double half_width = 0;

  /** The larger of the model's depth and half width. */
  double scale = 0;

  /** As in Ground. */
  double reference_distance = 0;

  /** Patches may be this many times as wide as they are far from what disturbs them. */
  double coarseness = 0;

  /** The closed surface that it is a part of. */
  unsigned int component = 0;
};

/** A checked mesh: one patch per cell, with normals out of the material. */
template <int dim>
struct Boundary
{
  /** The cell that a patch is a part of. */
  const Patch<dim> &cell_of(const Patch<dim> &patch) const
  {
    return *std::partition_point(cells.begin(), cells.end(),
                                 [&](const Patch<dim> &other) { return other.cell < patch.cell; });
  }

  /** The box around the mesh. */
  Box<dim> box() const
  {
    Box<dim> all;
    for (const Component<dim> &component : components)
      all.include(component.box.lower).include(component.box.upper);
    return all;
  }

  /** Whether a patch lies in the rings of the ground, which only carry its far field. */
  bool is_distant(const Patch<dim> &patch) const
  {
    return patch.material_id == ground_id && ground && ground->remoteness(patch.centre) > 1;
  }

  /**
   * If the mesh is distributed, the ranks that each have only their own `cells`. Otherwise this
   * rank alone. So what is summed over the cells and then over these ranks is of the whole mesh.
   */
  Ranks holders;

  Frame<dim> frame;
  std::optional<GroundLayout<dim>> ground;
  Domain domain = Domain::interior;
  std::vector<Patch<dim>> cells;
  std::vector<Component<dim>> components;
  std::vector<Subdomain<dim>> subdomains;
  std::vector<std::string> zone_names;

  /** Those of the mesh, also of its inner cells that no zone needs. */
  std::set<unsigned int> material_ids;

  /** Whether the user left the degree open, so that a target error may raise it. */
  bool is_degree_open = false;

  unsigned int n_bodies = 0;
  std::vector<std::string> repairs;
};
} // namespace StringBEM::internal
