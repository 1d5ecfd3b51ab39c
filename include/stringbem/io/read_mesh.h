#pragma once

#include <stringbem/geometry/domain.h>
#include <stringbem/geometry/surface_mesh.h>

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <variant>

namespace StringBEM
{
/** The mesh of a 2D or of a 3D problem. */
using AnySurfaceMesh = std::variant<SurfaceMesh<2>, SurfaceMesh<3>>;

/** Options of read_mesh(). */
struct MeshSettings
{
  /**
   * For a CAD model only: the size of the cells, in the file's unit. They are still smaller where
   * the curvature needs it. By default the size suits the model.
   */
  std::optional<double> mesh_size;

  /** With 3, a surface in a plane z = const is a 3D mesh: a footprint on the ground. */
  std::optional<int> dimension = {};

  /** With Domain::ground, the curves of a drawing may have loose ends. */
  std::optional<Domain> domain = {};
};

/**
 * Reads a mesh or a CAD model in the format that its extension names, in any letter case. The
 * formats are listed in doc/files.md.
 *
 * The elements of the highest dimension decide what is returned. Curves in a plane z = const are a
 * 2D mesh, and so is the boundary of a surface in such a plane. Any other surface is a 3D mesh, and
 * so is the boundary of a volume. Cells that are in the same physical groups share a material id,
 * which is the group's number if there is just one, and 0 if there is none.
 *
 * Whether the cells bound a solid is left to Surface.
 * @throws InputError with the name of the file and the place in it.
 */
AnySurfaceMesh read_mesh(const std::filesystem::path &path);

/** The same for a known dimension. @throws InputError also if the mesh has the other one. */
template <int dim>
SurfaceMesh<dim> read_mesh(const std::filesystem::path &path);

/** Reads a mesh with options. @throws InputError also if one does not apply to the format. */
AnySurfaceMesh read_mesh(const std::filesystem::path &path, const MeshSettings &settings);

/** The same for a known dimension. */
template <int dim>
SurfaceMesh<dim> read_mesh(const std::filesystem::path &path, const MeshSettings &settings);

/** @cond internal */
namespace internal
{
/** As a member type it takes no part in deducing `dim`, so a lambda converts to it. */
template <int dim>
struct PointCondition
{
  using Type = std::function<bool(const std::array<double, dim> &)>;
};
} // namespace internal
/** @endcond */

/**
 * Adds a group of the cells for which `where`, a function of a `std::array<double, dim>`, holds at
 * all their points and at their centre. Those cells may get new material ids, which their other
 * groups then list too. So add all groups first, and then ask material_ids() for the ids.
 * @returns the number of its cells.
 * @throws InputError if there is no such cell, or if the mesh has a group of this name.
 */
template <int dim>
std::size_t add_group(SurfaceMesh<dim> &mesh, const std::string &name,
                      const typename internal::PointCondition<dim>::Type &where);

/**
 * The material ids of the physical groups with this name or, if there is none, with this number.
 * @throws InputError with the groups that the mesh has, if it has no such one.
 */
template <int dim>
std::set<unsigned int> material_ids(const SurfaceMesh<dim> &mesh, const std::string &group);
} // namespace StringBEM
