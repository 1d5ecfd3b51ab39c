#pragma once

namespace StringBEM
{
/** The state in which the displacement is zero, where a remote stress meets other materials or
 * supports. */
enum class ReferenceState
{
  /** Free of stress. A remote stress must be uniform, and its strain displaces the whole solid. */
  unstressed,
  /**
   * Under the remote stress, as rock is before an excavation. That stress may vary. Zones start
   * with it too, and a finite element model must include it as its initial stress.
   */
  in_situ
};
} // namespace StringBEM
