#include "io/programs/cad/model.h"

#include "io/text.h"

#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>

namespace StringBEM::internal::Cad
{
namespace
{
using Shapes = std::vector<TopoDS_Shape>;

/** Parts of `type` that are in no part of the type `container`. */
Shapes loose_parts(const TopoDS_Shape &shape, const TopAbs_ShapeEnum type,
                   const TopAbs_ShapeEnum container)
{
  TopTools_IndexedMapOfShape contained;
  for (const TopoDS_Shape &whole : parts_of(shape, container))
    TopExp::MapShapes(whole, type, contained);
  Shapes loose;
  for (const TopoDS_Shape &part : parts_of(shape, type))
    if (!contained.Contains(part))
      loose.push_back(part);
  return loose;
}

Bnd_Box box_of(const TopoDS_Shape &shape)
{
  Bnd_Box box;
  BRepBndLib::AddOptimal(shape, box, false, false);
  return box;
}

class ModelMaker
{
public:
  ModelMaker(Import &import, const int dimension) : import(import)
  {
    const Bnd_Box box = box_of(import.shape);
    if (box.IsVoid() || box.IsOpen() || !(box.SquareExtent() > 0))
      throw InputError("it has no bounded faces or curves.");
    model.diameter = std::sqrt(box.SquareExtent());
    constexpr double flat = 1e-7, margin_of_boxes = 1e-6;
    const double height = box.CornerMax().Z() - box.CornerMin().Z();
    const bool has_solids = TopExp_Explorer(import.shape, TopAbs_SOLID).More();
    model.dimension =
        dimension != 3 && !has_solids && height <= flat * model.diameter + margin_of_boxes ? 2 : 3;
    wall_type = model.dimension == 2 ? TopAbs_EDGE : TopAbs_FACE;
    body_type = model.dimension == 2 ? TopAbs_FACE : TopAbs_SOLID;
  }

  Model make()
  {
    check_curves();
    for (const TopoDS_Shape &wall : parts_of(import.shape, wall_type))
      if (wall_type == TopAbs_FACE || !BRep_Tool::Degenerated(TopoDS::Edge(wall)))
        model.walls.push_back({wall, add_group(model.dimension == 2 ? "edge" : "face"), {}});
    const Shapes bodies = parts_of(import.shape, body_type);
    for (const TopoDS_Shape &body : bodies)
      group_walls_of(body, add_group(model.dimension == 2 ? "face" : "solid"));
    add_names();
    if (model.dimension == 3)
      sew(loose_parts(import.shape, TopAbs_FACE, TopAbs_SOLID));
    join(bodies);
    return model;
  }

private:
  /** A group such as "face 3". Faces come first, so theirs is also the number of the group. */
  int add_group(const std::string &kind)
  {
    const int number = int(model.group_names.size()) + 1;
    model.group_names[number] = kind + " " + std::to_string(++counts[kind]);
    return number;
  }

  void group_walls_of(const TopoDS_Shape &body, const int group)
  {
    TopTools_IndexedMapOfShape own;
    TopExp::MapShapes(body, wall_type, own);
    for (Wall &wall : model.walls)
      if (own.Contains(wall.shape))
        wall.other_groups.insert(group);
  }

  void check_curves()
  {
    const std::size_t n_curves = loose_parts(import.shape, TopAbs_EDGE, TopAbs_FACE).size();
    const bool has_faces = TopExp_Explorer(import.shape, TopAbs_FACE).More();
    if (model.dimension == 3 && !has_faces)
      throw InputError("it has only curves, and they do not lie in a plane z = const.");
    if (n_curves == 0 || !has_faces)
      return;
    if (model.dimension == 2)
      throw InputError(std::to_string(n_curves) +
                       " curves are no edge of any face. Export only faces, or only curves.");
    import.warnings.push_back("curves bound nothing in 3D, so the " + std::to_string(n_curves) +
                              " beside the faces are left out.");
  }

  void add_names()
  {
    std::multimap<const TopoDS_TShape *, Wall *> copies;
    for (Wall &wall : model.walls)
      copies.emplace(wall.shape.TShape().get(), &wall);
    std::map<std::string, int> numbers;
    for (const auto &[shape, name] : import.names)
      for (const TopoDS_Shape &part : parts_of(shape, wall_type))
        for (auto [copy, end] = copies.equal_range(part.TShape().get()); copy != end; ++copy)
        {
          const int number = numbers.emplace(name, model.group_names.size() + 1).first->second;
          model.group_names[number] = name;
          copy->second->other_groups.insert(number);
        }
  }

  /** IGES in particular has faces that share no edges. The least tolerance that closes them serves.
   */
  void sew(const Shapes &faces)
  {
    constexpr double least_gap = 1e-7, widest_gap = 2e-4;
    for (double gap = least_gap; !faces.empty(); gap *= 10)
    {
      BRepBuilderAPI_Sewing sewing(gap * model.diameter);
      for (const TopoDS_Shape &face : faces)
        sewing.Add(face);
      sewing.Perform();
      if (sewing.NbFreeEdges() > 0 && 10 * gap < widest_gap)
        continue;
      for (Wall &wall : model.walls)
        if (sewing.IsModified(wall.shape))
          wall.shape = sewing.Modified(wall.shape);
      for (const TopoDS_Shape &shell : parts_of(sewing.SewedShape(), TopAbs_SHELL))
        group_walls_of(shell, add_group("solid"));
      return;
    }
  }

  /** Bodies that touch are bonded, so what lies inside their union is no wall. */
  void join(const Shapes &bodies)
  {
    if (bodies.size() < 2)
      return;
    TopTools_ListOfShape first, others;
    for (const TopoDS_Shape &body : bodies)
      (first.IsEmpty() ? first : others).Append(body);
    BRepAlgoAPI_Fuse fusion;
    fusion.SetArguments(first);
    fusion.SetTools(others);
    fusion.SetNonDestructive(true);
    fusion.Build();
    if (!fusion.IsDone())
      throw InputError("OpenCASCADE cannot join its bodies. Export them as one.");

    TopTools_IndexedDataMapOfShapeListOfShape owners;
    TopExp::MapShapesAndUniqueAncestors(fusion.Shape(), wall_type, body_type, owners);
    TopTools_IndexedMapOfShape of_bodies, kept;
    for (const TopoDS_Shape &body : bodies)
      TopExp::MapShapes(body, wall_type, of_bodies);
    std::vector<Wall> walls;
    bool touch = false;
    for (const Wall &wall : model.walls)
    {
      TopTools_ListOfShape pieces = fusion.Modified(wall.shape);
      touch |= !pieces.IsEmpty();
      if (pieces.IsEmpty())
        pieces.Append(wall.shape);
      for (const TopoDS_Shape &piece : pieces)
        if (of_bodies.Contains(wall.shape) &&
            !(owners.Contains(piece) && owners.FindFromKey(piece).Size() == 1))
          touch = true;
        else if (const std::size_t k = kept.Add(piece) - 1; k == walls.size())
          walls.push_back({piece, wall.number, wall.other_groups});
    }
    model.walls = walls;
    refuse_swallowed(bodies.size());
    if (touch)
      import.warnings.emplace_back("some of its bodies touch or overlap, and are bonded into one.");
  }

  /** A body within another may be meant as a cavity or as another material. */
  void refuse_swallowed(const std::size_t n_bodies)
  {
    std::set<int> left;
    for (const Wall &wall : model.walls)
      left.insert(wall.other_groups.begin(), wall.other_groups.end());
    for (std::size_t k = 0; k < n_bodies; ++k)
      if (const int group = counts[model.dimension == 2 ? "edge" : "face"] + int(k) + 1;
          left.count(group) == 0)
        throw InputError(model.group_names[group] +
                         " lies within the other bodies. Cut it out of them, or delete it.");
  }

  Import &import;
  Model model;
  TopAbs_ShapeEnum wall_type, body_type;
  std::map<std::string, int> counts;
};
} // namespace

Shapes parts_of(const TopoDS_Shape &shape, const TopAbs_ShapeEnum type)
{
  TopTools_IndexedMapOfShape distinct;
  TopExp::MapShapes(shape, type, distinct);
  Shapes parts(distinct.Extent());
  for (int k = 0; k < distinct.Extent(); ++k)
    parts[k] = distinct(k + 1);
  return parts;
}

Model make_model(Import &import, const int dimension)
{
  return ModelMaker(import, dimension).make();
}
} // namespace StringBEM::internal::Cad
