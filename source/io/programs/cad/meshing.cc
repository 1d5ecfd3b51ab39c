#include "io/programs/cad/meshing.h"

#include "base/format.h"
#include "base/vec.h"
#include "geometry/box_tree.h"
#include "io/programs/cad/node_placement.h"
#include "io/programs/cad/tips.h"

#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>
#include <gmsh.h>

namespace StringBEM::internal::Cad
{
namespace
{
/** Defaults that suit a solution of degree 5 to 8 on each cell, or in 2D of degree 8 and more. */
struct Resolution
{
  int degree;
  double cells_per_circle;
  double cells_per_diameter;
};
constexpr Resolution of_surfaces = {6, 8, 5}, of_curves = {8, 16, 12};

constexpr double max_cells = 1e6;

/** A cell is split if its area element varies by more than this factor, or changes its sign. */
constexpr double max_distortion = 4;

/** A cell is split if it strays from its face by more than this share of its width. */
constexpr double max_deviation = 1e-4;

constexpr int max_remeshings = 5;

/** A flawed cell is replaced by cells of this share of its width. */
constexpr double shrinking = 0.6;

/** The curvature at a cone's tip is infinite. It asks for no less than this share of any edge. */
constexpr double least_size = 0.05;

/** Cells within this many of their widths of a tip need not follow their face closely. */
constexpr double widths_by_tip = 2;

/** Away from small cells, the size grows by this share of the distance. */
constexpr double grading = 0.3;

/** The size of cells, from balls in which it is small. */
class SizeField
{
public:
  struct Source
  {
    Vec<3> centre;
    double radius, size;
  };

  /** It takes effect with index(). */
  void add(const Source &source) { sources.push_back(source); }

  void index()
  {
    std::vector<Box<3>> boxes(sources.size());
    for (std::size_t k = 0; k < sources.size(); ++k)
      boxes[k].include(sources[k].centre, sources[k].radius);
    if (!boxes.empty())
      tree = BoxTree<3>(boxes);
  }

  double at(const Vec<3> &point, double size) const
  {
    double reach = size / grading;
    if (tree)
      tree->for_each_within(point, reach,
                            [&](const unsigned int k)
                            {
                              const double distance =
                                  std::max(norm(point - sources[k].centre) - sources[k].radius, 0.);
                              size = std::min(size, sources[k].size + grading * distance);
                              reach = size / grading;
                            });
    return size;
  }

private:
  std::vector<Source> sources;
  std::optional<BoxTree<3>> tree;
};

double shortest_edge(const Model &model)
{
  constexpr double negligible = 1e-6;
  double shortest = model.diameter;
  for (const Wall &wall : model.walls)
    for (const TopoDS_Shape &edge : parts_of(wall.shape, TopAbs_EDGE))
    {
      GProp_GProps properties;
      BRepGProp::LinearProperties(edge, properties);
      if (properties.Mass() > negligible * model.diameter)
        shortest = std::min(shortest, properties.Mass());
    }
  return shortest;
}

using Tags = std::vector<std::size_t>;

struct Flaw
{
  Vec<3> centre;
  double width;
  bool is_folded;
};

int element_type(const Model &model)
{
  return model.dimension == 2 ? gmsh::model::mesh::getElementType("Line", of_curves.degree)
                              : gmsh::model::mesh::getElementType("Triangle", of_surfaces.degree);
}

/** `middles` are the parameters of a point in each cell. */
std::vector<Flaw> flaws_of(const TopoDS_Face &face, const int tag, const int type,
                           const std::vector<gp_Pnt2d> &middles, const std::vector<Vec<3>> &tips)
{
  // The corners, the middles of the edges, and four points inside.
  const std::vector<double> samples = {0, 0,   0,   1,   0,   0,   0,   1,   0,   0.5,
                                       0, 0,   0.5, 0.5, 0,   0,   0.5, 0,   0.1, 0.1,
                                       0, 0.8, 0.1, 0,   0.1, 0.8, 0,   0.3, 0.3, 0};
  constexpr std::size_t n_samples = 10, first_inside = 6;
  std::vector<double> jacobians, determinants, positions;
  gmsh::model::mesh::getJacobians(type, samples, jacobians, determinants, positions, tag);

  ShapeAnalysis_Surface surface(BRep_Tool::Surface(face));
  const double tolerance = BRep_Tool::MaxTolerance(face, TopAbs_VERTEX);
  std::vector<Flaw> flaws;
  for (std::size_t first = 0; first < determinants.size(); first += n_samples)
  {
    const auto at = [&](const std::size_t k)
    {
      return entry<3>(positions, first + k);
    };
    const Vec<3> normal = cross(at(1) - at(0), at(2) - at(0));
    const double width = std::max({norm(at(1) - at(0)), norm(at(2) - at(1)), norm(at(0) - at(2))});
    double least = HUGE_VAL, most = 0, deviation = 0;
    const double allowed = max_deviation * width + 2 * tolerance;
    for (std::size_t k = 0; k < n_samples; ++k)
    {
      const double area = dot(normal, cross(entry<3>(jacobians, 3 * (first + k)),
                                            entry<3>(jacobians, 3 * (first + k) + 1)));
      least = std::min(least, area);
      most = std::max(most, area);
      if (k >= first_inside)
      {
        const gp_Pnt point(at(k)[0], at(k)[1], at(k)[2]);
        // Newton's method is much faster than a search of the whole face, to which it falls back.
        const gp_Pnt2d foot =
            surface.NextValueOfUV(middles.at(first / n_samples), point, tolerance, allowed);
        deviation = std::max(deviation, point.Distance(surface.Value(foot)));
      }
    }
    // Finer cells at a tip would be of the same shapes, and stray as much.
    const bool is_by_tip = has_tip_within(tips, at(n_samples - 1), widths_by_tip * width);
    if (is_by_tip ? !(least > 0) : !(max_distortion * least > most) || deviation > allowed)
      flaws.push_back({at(n_samples - 1), width, !(least > 0)});
  }
  return flaws;
}

class Mesher
{
public:
  Mesher(const Model &model, const std::optional<double> size, const double unit_length)
      : model(model), unit_length(unit_length)
  {
    const Resolution &resolution = model.dimension == 2 ? of_curves : of_surfaces;
    degree = resolution.degree;
    largest = size ? *size * unit_length : model.diameter / resolution.cells_per_diameter;
    refuse_too_many(largest);

    gmsh::initialize(0, nullptr, false); // Without the user's files of options.
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
    gmsh::option::setNumber("Mesh.MeshSizeMax", largest);
    set_smallest(std::min(largest, shortest_edge(model)) * least_size);
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", resolution.cells_per_circle);
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::option::setNumber("Mesh.MinimumCirclePoints", 3);
    gmsh::option::setNumber("Mesh.MinimumCurvePoints", 2);
    for (const Wall &wall : model.walls)
    {
      gmsh::vectorpair entities;
      gmsh::model::occ::importShapesNativePointer(&wall.shape, entities, true);
      if (entities.size() != 1)
        throw InputError("Gmsh cannot import " + model.group_names.at(wall.number) + ".");
      tags.push_back(entities[0].second);
    }
    gmsh::model::occ::synchronize();
    // Later versions of Gmsh pass the size that they have so far as well.
    gmsh::model::mesh::setSizeCallback(
        [this](int, int, const double x, const double y, const double z, const auto... so_far) {
          return sizes.at({{x, y, z}}, std::min({largest, so_far...}));
        });
  }

  /** Meshes again, finer around the cells that are distorted or miss their face, until none does.
   */
  void generate()
  {
    std::vector<std::vector<Vec<3>>> tips;
    if (model.dimension == 3)
      for (const Wall &wall : model.walls)
        for (const Vec<3> &tip : tips.emplace_back(tips_of(TopoDS::Face(wall.shape))))
          sizes.add({tip, 0, smallest});
    grade_from_edges();
    for (int round = 0;; ++round)
    {
      gmsh::model::mesh::clear();
      gmsh::option::setNumber("Mesh.SecondOrderLinear", 0);
      gmsh::model::mesh::generate(1);
      gmsh::model::mesh::setOrder(degree);
      if (model.dimension == 2)
        return;
      mesh_faces();
      std::vector<Flaw> flaws;
      for (std::size_t k = 0; k < tags.size(); ++k)
      {
        const TopoDS_Face &face = TopoDS::Face(model.walls[k].shape);
        const std::vector<gp_Pnt2d> middles =
            place_nodes_smoothly(face, tags[k], element_type(model), tips[k]);
        for (const Flaw &flaw : flaws_of(face, tags[k], element_type(model), middles, tips[k]))
        {
          if (flaw.is_folded && round == max_remeshings)
            throw InputError("Gmsh folds the cells of " +
                             model.group_names.at(model.walls[k].number) + " near " +
                             format(flaw.centre / unit_length, 6) +
                             ". The face may be a sliver, or end in a cusp or a slender tip.");
          flaws.push_back(flaw);
        }
      }
      if (flaws.empty() || round == max_remeshings)
        return;
      for (const Flaw &flaw : flaws)
      {
        sizes.add({flaw.centre, flaw.width / 2, flaw.width * shrinking});
        set_smallest(std::min(smallest, flaw.width * shrinking));
      }
      sizes.index();
    }
  }

  MshText text() const
  {
    MshText msh;
    Tags nodes, elements;
    std::vector<double> coordinates, unused;
    gmsh::model::mesh::getNodes(nodes, coordinates, unused, -1, -1, false, false);
    for (std::size_t k = 0; k < nodes.size(); ++k)
      msh.add_node(nodes[k], coordinates[3 * k] / unit_length, coordinates[3 * k + 1] / unit_length,
                   model.dimension == 2 ? 0 : coordinates[3 * k + 2] / unit_length);
    for (const auto &[number, name] : model.group_names)
      msh.name_group(model.dimension - 1, number, name);

    const int type = element_type(model);
    for (std::size_t k = 0; k < tags.size(); ++k)
    {
      const Wall &wall = model.walls[k];
      elements.clear();
      nodes.clear();
      gmsh::model::mesh::getElementsByType(type, elements, nodes, tags[k]);
      if (elements.empty())
        throw InputError("Gmsh cannot mesh " + model.group_names.at(wall.number) + ".");
      const std::ptrdiff_t n = nodes.size() / elements.size();
      for (auto first = nodes.begin(); first != nodes.end(); first += n)
      {
        msh.add_element(type, {first, first + n}, wall.number);
        for (const int group : wall.other_groups)
          msh.add_element(type, {first, first + n}, group);
      }
    }
    return msh;
  }

private:
  /**
   * Gmsh would take seconds to curve the cells of free-form faces, and not do it smoothly. So it
   * leaves them flat, and the edges get back the curved cells that they have now.
   */
  void mesh_faces()
  {
    const int line = gmsh::model::mesh::getElementType("Line", degree);
    Tags nodes;
    std::vector<double> curved, flat, unused;
    gmsh::model::mesh::getNodesByElementType(line, nodes, curved, unused, -1, false);
    gmsh::model::mesh::generate(2);
    gmsh::option::setNumber("Mesh.SecondOrderLinear", 1);
    gmsh::model::mesh::setOrder(degree);
    gmsh::model::mesh::getNodesByElementType(line, nodes, flat, unused, -1, false);
    if (flat.size() == curved.size())
      for (std::size_t k = 0; k < nodes.size(); ++k)
        gmsh::model::mesh::setNode(nodes[k], {&curved[3 * k], &curved[3 * k] + 3}, {});
    else
    {
      // Gmsh has split edges whose chords crossed.
      gmsh::model::mesh::setOrder(1);
      gmsh::option::setNumber("Mesh.SecondOrderLinear", 0);
      gmsh::model::mesh::setOrder(degree);
    }
  }

  void refuse_too_many(const double size) const
  {
    constexpr double area_of_unit_triangle = 0.433;
    double count = 0;
    for (const Wall &wall : model.walls)
    {
      GProp_GProps properties;
      if (model.dimension == 2)
        BRepGProp::LinearProperties(wall.shape, properties);
      else
        BRepGProp::SurfaceProperties(wall.shape, properties);
      count += std::abs(properties.Mass()) /
               (model.dimension == 2 ? size : area_of_unit_triangle * size * size);
    }
    if (count > max_cells)
      throw InputError("this Mesh size gives about " + format(count, 2) +
                       " cells, and the limit is 1 million. The model measures " +
                       format(model.diameter / unit_length, 3) + " across, in the file's unit.");
  }

  /** Gmsh would spread the size of a small edge over the whole of its faces, and not grade it. */
  void grade_from_edges()
  {
    gmsh::model::mesh::clear();
    gmsh::model::mesh::generate(1);
    std::vector<double> jacobians, half_lengths, middles;
    gmsh::model::mesh::getJacobians(gmsh::model::mesh::getElementType("Line", 1), {0, 0, 0},
                                    jacobians, half_lengths, middles);
    for (std::size_t k = 0; k < half_lengths.size(); ++k)
      if (const double length = 2 * half_lengths[k]; length > smallest / 2 && length < largest / 2)
        sizes.add({entry<3>(middles, k), length / 2, length});
    sizes.index();
  }

  void set_smallest(const double size)
  {
    smallest = size;
    gmsh::option::setNumber("Mesh.MeshSizeMin", size);
  }

  const Model &model;
  double unit_length;
  int degree;
  std::vector<int> tags; ///< Gmsh's, of each wall.
  double largest, smallest = 0;
  SizeField sizes;
};
} // namespace

MshText mesh(const Model &model, const std::optional<double> size, const double unit_length)
{
  Mesher mesher(model, size, unit_length);
  mesher.generate();
  return mesher.text();
}
} // namespace StringBEM::internal::Cad
