#pragma once

#include <set>
#include <string>
#include <type_traits>
#include <vector>

namespace StringBEM
{
/**
 * A part of the solid that has a material of its own, and is bonded to whatever it touches. It is a
 * physical volume of the mesh, or what lies just inside a closed group of cells.
 */
struct Zone
{
  /** The name or number of that volume or group, unless `material_ids` are given. */
  std::string name;

  /** The material ids of the closed surfaces around it, for a mesh without names. */
  std::set<unsigned int> material_ids = {};
};

// GCC 12 crashes on a braced Surface::AdditionalData unless it has worked this out before.
static_assert(std::is_nothrow_default_constructible_v<std::vector<Zone>>);
} // namespace StringBEM
