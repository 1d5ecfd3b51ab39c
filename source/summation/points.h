#pragma once

#include "base/vec.h"

namespace StringBEM::internal
{
/** A point with a string from `position` to `position + length * direction`. */
template <int dim>
struct Source
{
  Vec<dim> position;
  Vec<dim> direction;
  double length;
};

/** A point where a field is wanted. Only tractions use the normal. */
template <int dim>
struct Target
{
  Vec<dim> position;
  Vec<dim> normal;
};

/**
 * A point of a single and a double layer. Its strengths are `dim` for the first, which go with the
 * displacement kernel, and then `dim` for the second, which go with the traction kernel.
 */
template <int dim>
struct LayerPoint
{
  Vec<dim> position;
  Vec<dim> normal;
};

/** The points within `radius` of `centre`. */
template <int dim>
struct Ball
{
  Vec<dim> centre;
  double radius;
};

/** The ball that holds the targets of a sum in single precision, whose radius is its unit. */
struct RoundedFrame : Ball<3>
{
  /** Rounding would cost digits within this many radii of a string. */
  double reach;
};
} // namespace StringBEM::internal
