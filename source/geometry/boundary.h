#pragma once

#include "geometry/frame.h"
#include "geometry/patch.h"

#include <stringbem/geometry/domain.h>

namespace StringBEM::internal
{
/** One closed surface. */
template <int dim>
struct Component
{
  /** Whether it encloses a void, rather than a body. */
  bool is_cavity = false;

  /** The bounded body that it belongs to, or none in an unbounded solid. */
  std::optional<unsigned int> body;

  Box<dim> box;

  /** The subdomain that it bounds. */
  unsigned int subdomain = 0;
};

/** A connected piece of one material. */
struct Subdomain
{
  bool is_bounded = true;

  /** Its material, of which 0 is the host's. */
  unsigned int material = 0;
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

  Frame<dim> frame;
  Domain domain = Domain::interior;
  std::vector<Patch<dim>> cells;
  std::vector<Component<dim>> components;
  std::vector<Subdomain> subdomains;
  unsigned int n_bodies = 0;
  std::vector<std::string> repairs;
};
} // namespace StringBEM::internal
