#pragma once

#include "geometry/polynomial_map.h"

#include <optional>

namespace StringBEM::internal
{
/** The loaded kernel's automatic strings are at most this many radii of any patch long. */
constexpr double longest_automatic_string = 0.7;

/** The strings on one patch. */
template <int dim>
struct PatchString
{
  /** Their length, or with a `field` the largest. */
  double length = 0;

  /**
   * If the strings vary, the vector from the base to the tip. In 3D, where strings must leave
   * along the normal, only its length counts.
   */
  std::optional<PolynomialMap<dim>> field;

  /** The vector from the base to the tip, at a point with the given normal. */
  Vec<dim> vector(const Ref &at, const Vec<dim> &normal) const
  {
    if (!field)
      return length * normal;
    return dim == 2 ? field->value(at) : norm(field->value(at)) * normal;
  }
};
} // namespace StringBEM::internal
