#pragma once

#include <array>
#include <set>
#include <string>
#include <vector>

namespace StringBEM
{
/** The reference shape of a cell: [0, 1], [0, 1]^2, or the triangle (0, 0), (1, 0), (0, 1). */
enum class CellShape
{
  segment,       ///< In 2D.
  quadrilateral, ///< In 3D.
  triangle       ///< In 3D.
};

/**
 * Closed curves in the plane (`dim` = 2) or closed surfaces in space (`dim` = 3), as plain data:
 * what a mesh file holds. Cells may be oriented either way, and may repeat their points.
 */
template <int dim>
struct SurfaceMesh
{
  /** A polynomial map from a reference shape. */
  struct Cell
  {
    /** The reference shape. */
    CellShape shape = dim == 2 ? CellShape::segment : CellShape::triangle;

    /** The degree q of the map: 1 for a flat cell, and at most 20. */
    unsigned int degree = 1;

    /**
     * Indices into `points` of the images of (i/q, j/q), with i running fastest. A triangle has
     * those with i + j <= q, and a segment those with j = 0.
     */
    std::vector<unsigned int> points;

    /** What loads refer to. */
    unsigned int material_id = 0;
  };

  /** A physical group. Groups may overlap, so each lists the material ids that it covers. */
  struct Group
  {
    int number = 0;                      ///< Its number in the file.
    std::string name;                    ///< Its name, or empty.
    std::set<unsigned int> material_ids; ///< Those of its cells.
  };

  /** A physical volume of a volume mesh, or a physical surface of a planar one. */
  struct Volume
  {
    int number = 0;                        ///< Its number in the file.
    std::string name;                      ///< Its name, or empty.
    std::vector<unsigned int> cells;       ///< The indices of those `cells` that bound it.
    std::vector<unsigned int> inner_cells; ///< The same for `inner_cells`.
  };

  /** The points of all cells. Unused ones are ignored. */
  std::vector<std::array<double, dim>> points;

  /** The cells. */
  std::vector<Cell> cells;

  /** The physical groups. */
  std::vector<Group> groups;

  /**
   * Hanging nodes in 3D: {a, b, m} says that the edge between the points a and b is the edges
   * (a, m) and (m, b) on its other side. Those may be split in turn.
   */
  std::vector<std::array<unsigned int, 3>> split_edges;

  /** The unit of the coordinates, such as "mm", if the file names one. */
  std::string unit = {};

  /** What the reader has to say of the file, such as the annotation that it skipped. */
  std::vector<std::string> notes = {};

  /** The reader's doubts whether the cells are what the file's author meant. Show them to users. */
  std::vector<std::string> warnings = {};

  /** The paths of the other files that the file includes. */
  std::vector<std::string> included_files = {};

  /** The faces between different `volumes`. Only those around a Zone become part of a Surface. */
  std::vector<Cell> inner_cells = {};

  /** What a Zone may name, besides `groups`. */
  std::vector<Volume> volumes = {};
};
} // namespace StringBEM
