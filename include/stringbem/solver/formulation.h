#pragma once

namespace StringBEM
{
/** The integral equation that is solved. */
enum class Formulation
{
  /**
   * The indirect equation where it is the better one, which is on smooth surfaces of stout solids,
   * and whenever a kernel or strings are chosen. Otherwise the direct one.
   */
  automatic,

  /** For the displacement itself. It suits edges, thin walls, supports and several materials. */
  direct,

  /** For the density of a layer of strings, as in the paper of Hoskins, Lindsay and Rachh. */
  indirect
};
} // namespace StringBEM
