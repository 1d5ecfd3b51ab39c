#pragma once

namespace StringBEM
{
/** The side of the surface that holds the material. */
enum class Domain
{
  interior, ///< Bounded bodies, which may have holes.
  exterior, ///< An unbounded solid around cavities.
  ground ///< A solid under a free surface, which is added to the mesh. The last coordinate is up.
};
} // namespace StringBEM
