#pragma once

#include <set>
#include <string>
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

namespace internal
{
/** As a default member. With `{}` there, GCC 12 miscompiles a braced Surface::AdditionalData. */
inline std::vector<Zone> no_zones()
{
  return {};
}
} // namespace internal
} // namespace StringBEM
