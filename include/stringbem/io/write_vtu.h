#pragma once

#include <stringbem/base/exceptions.h>
#include <stringbem/base/progress.h>
#include <stringbem/kernels/failure_criterion.h>
#include <stringbem/solver/solution.h>

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace StringBEM
{
/** Options of write_vtu(). */
struct VtuSettings
{
  /** On the surface, the flat pieces along each side of a patch. By default the degree, and twice
   * that in 2D. */
  std::optional<unsigned int> subdivisions;

  /** Adds the field `strength_factor`. */
  std::optional<FailureCriterion> failure_criterion;

  /** On the surface, adds a cell field of each name, which is 1 on the given material ids and 0
   * elsewhere. group_fields() gives those that the program writes. */
  std::map<std::string, std::set<unsigned int>> groups;

  /** Told how far the evaluation on a grid is. */
  Progress progress;

  /** The criteria of those zones that differ from `failure_criterion`. Without one the factor is
   * NaN. */
  std::map<std::string, std::optional<FailureCriterion>> zone_criteria = {};
};

/** For VtuSettings::groups: `group NAME` for each group, or `group NUMBER` if it has no name. */
template <int dim>
std::map<std::string, std::set<unsigned int>> group_fields(const SurfaceMesh<dim> &mesh);

/** Evenly spaced points on a line, a parallelogram or a parallelepiped. */
template <int dim>
struct SampleGrid
{
  /** An edge that starts at the origin. */
  struct Edge
  {
    dealii::Tensor<1, dim> vector; ///< From the origin to its other end.
    unsigned int cells = 1;        ///< The number of intervals along it.
  };

  dealii::Point<dim> origin; ///< A corner.
  std::vector<Edge> edges;   ///< One to `dim` edges.

  /**
   * The points, with the first edge running fastest.
   * @throws InputError if the edges are not finite and independent, or there are over 20 million
   * points.
   */
  std::vector<dealii::Point<dim>> points() const;
};

/**
 * Writes the fields on the curved surface for ParaView, in double precision: `displacement`,
 * `traction`, `normal`, `stress` (xx, yy, zz, xy, yz, xz), `principal_stresses` (the most tensile
 * first), `principal_direction_1` to `_3` and `von_mises`, and on cells `material_id` and
 * `estimated_error`. With zones, both sides of an interface are there, and cells also have `zone`
 * and `interface`. With supports they have `supported`. The file appears whole or not at all.
 *
 * Collective. With several ranks, each writes `NAME_RANK.vtu`, and `NAME.pvtu` lists those.
 * @returns the file to open.
 * @throws Error if a file cannot be written.
 */
template <int dim>
std::filesystem::path write_vtu(const Solution<dim> &solution, const std::filesystem::path &path,
                                const VtuSettings &settings = {});

/**
 * Writes the displacement and the stresses on a grid, to one file. Points outside the material have
 * NaN, and the cells that touch them are left out. Collective.
 * @returns the number of points outside the material.
 */
template <int dim>
std::size_t write_vtu(const Solution<dim> &solution, const SampleGrid<dim> &grid,
                      const std::filesystem::path &path, const VtuSettings &settings = {});

/** Writes GeometryError::places() as points and lines. Not collective. */
void write_vtu(const std::vector<GeometryError::Place> &places, const std::filesystem::path &path);
} // namespace StringBEM
