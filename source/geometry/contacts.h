#pragma once

#include "geometry/discretization.h"

namespace StringBEM::internal
{
/** A point on the side of a patch at which another patch touches it. */
struct Contact
{
  unsigned int patch;
  int side;
  Ref at;
  unsigned int other;
  Ref other_at;
};

/** A few on each side of the counted patches where the material id or the materials change. Twins
 * are left out. */
template <int dim>
std::vector<Contact> find_contacts(const Discretization<dim> &surface);
} // namespace StringBEM::internal
