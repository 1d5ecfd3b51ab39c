#pragma once

#include <TopoDS_Shape.hxx>

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace StringBEM::internal::Cad
{
/** What a CAD file holds. */
struct Import
{
  TopoDS_Shape shape;

  /** The file's unit if it names one, and its length in the coordinates of `shape`. */
  std::string unit;
  double unit_length = 1;

  /** The names of solids, faces and the like. An assembly may place each several times. */
  std::vector<std::pair<TopoDS_Shape, std::string>> names;

  std::vector<std::string> notes, warnings;
};

/** Reads STEP, IGES or BREP, as the extension says, and no other file. */
Import import_file(const std::filesystem::path &path);

/** A face of a solid's boundary, or in 2D an edge of a face's. */
struct Wall
{
  TopoDS_Shape shape;

  /** The number of the face or edge of the file that it is a piece of, and its other groups. */
  int number = 0;
  std::set<int> other_groups;
};

/** What is to be meshed. */
struct Model
{
  int dimension = 3;
  double diameter = 0; ///< Of its bounding box.
  std::vector<Wall> walls;
  std::map<int, std::string> group_names;
};

/** Sews loose faces and joins solids that touch, and adds its remarks to `import`. Faces in a plane
 * are 2D, unless `dimension` is 3. */
Model make_model(Import &import, int dimension);

/** The distinct parts of one type, in the order in which CAD programs number them. */
std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape &shape, TopAbs_ShapeEnum type);
} // namespace StringBEM::internal::Cad
