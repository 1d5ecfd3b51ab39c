#pragma once

#include "io/element_mesh.h"
#include "io/number_type.h"

namespace StringBEM::internal::Vtk
{
/** The numbers of the cell types that make up polygonal data. */
constexpr int poly_vertex = 2, poly_line = 4, triangle_strip = 6, polygon = 7;

/** The arrays of a data set, or of one piece of it, in either of VTK's formats. */
struct Piece
{
  std::vector<double> coordinates;
  Precision precision = Precision::full;

  /** For each cell its type, and where its points end in `connectivity`. */
  std::vector<double> types, ends;
  std::vector<double> connectivity;

  /** The arrays with a whole number for each cell, which may stand for groups. */
  std::map<std::string, std::vector<double>> labels;

  /** Appends cells, but not their types. `their_ends` refer to `their_points`. */
  void add_cells(const std::vector<double> &their_ends, const std::vector<double> &their_points);
};

/** Whether an array of cells that has this name and type belongs in Piece::labels. */
bool is_label(const std::string &name, const NumberType &type);

ElementMesh to_elements(const std::vector<Piece> &pieces);
} // namespace StringBEM::internal::Vtk
