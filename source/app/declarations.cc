#include "app/declarations.h"

#include "base/tolerance.h"

#include "base/format.h"
#include "io/text.h"

namespace StringBEM::App
{
namespace
{
using namespace Values;

const Text path = {"a path"};
const Text expression = {"an expression"};
const Text expressions = {"expressions between semicolons"};
const Text coordinates = {"numbers between semicolons"};

SectionDeclaration geometry()
{
  return {
      "Geometry",
      "The dimension comes from the mesh: curves in the plane are 2D, surfaces are 3D, and of a "
      "planar surface or a volume the boundary is used.",
      {{"Mesh", path, "",
        "A CAD model (.step, .iges, .brep), a mesh (.msh, .stl, .obj, .ply, .off, .dxf, .inp, "
        ".vtk, .vtu, .vtp and deal.II's formats), or an outline (.dxf, .csv). With a Topography it "
        "may be left out.",
        "cavern.msh"},
       {"Mesh size", Number{}, "auto",
        "CAD only: the size of the cells, in the file's unit. They are smaller where the curvature "
        "needs it."},
       {"Dimension", Integer{2, 3}, "auto", "3 makes a flat mesh a footprint on the ground."},
       {"Domain", Choice{{"exterior", "interior", "ground"}}, "",
        "Where the material is: exterior is an unbounded solid around cavities, interior is "
        "bodies, which may have holes, and ground lies under a free surface. Its last coordinate "
        "is up.",
        "exterior"},
       {"Ground level", Number{}, "auto",
        "The height of the level ground far away. By default 0, or that of the topography's rim."},
       {"Topography", path, "",
        "The heights of the ground: a GeoTIFF, an ESRI ASCII grid (.asc) or a table of points. In "
        "2D, a profile."},
       {"Terrain tolerance", Number{1e-9, 1}, "1e-3",
        "How closely the patches follow the topography, relative to their distance from the mesh."},
       {"Terrain patches", Integer{0, 1000000}, "300",
        "At most this many are added for that tolerance."},
       {"Reference distance", Number{}, "auto",
        "2D ground only: under a net force the displacement grows like log(r / this). By default "
        "20 times the larger of the model's depth and half width."},
       {"Refinements", Integer{0, 20}, "0",
        "How often each cell is halved in each direction. The shape stays that of the mesh."},
       {"Smoothing angle", Number{0, 90}, "0",
        "For flat facets that stand for a smooth shape. Above 0, they become curved patches "
        "through the same vertices, and only kinks of more than this many degrees stay."},
       {"Facets", Choice{{"remeshed", "kept"}}, "remeshed",
        "Whether needles, slivers and the long cells of thin walls are replaced by better ones on "
        "the same shape, or each cell is one patch."}},
      {{"Where", expression, "",
        "A condition in x, y, z. A cell belongs to the group if it holds at all the cell's nodes "
        "and at its centre.",
        "x < 1e-6"}},
      "Group NAME",
      "A group of cells for a mesh that lacks it, which is then used like the mesh's own."};
}

/** The same keys for a subsection, in which those that are not set come from above. */
std::vector<Declaration> inherited(std::vector<Declaration> parameters)
{
  for (Declaration &parameter : parameters)
    parameter.default_value = parameter.example = "";
  return parameters;
}

SectionDeclaration material()
{
  std::vector<Declaration> parameters = {
      {"Young modulus", Number{}, "", "Positive, in the unit of the loads.", "30e9"},
      {"Poisson ratio", Number{}, "", "Above -1, up to and including 0.5.", "0.25"},
      {"Density", Number{}, "0", "The mass per volume, for Gravity."},
      {"Thermal expansion", Number{}, "0", "The strain per degree, for a Temperature change."}};
  std::vector<Declaration> of_zones = inherited(parameters);
  of_zones.push_back({"Initial stress", Choice{{"remote", "none"}}, "remote",
                      "What it bears in the Reference state in situ. With none it is put in free "
                      "of stress, as a lining is."});
  parameters.push_back({"Plane model", Choice{{"strain", "stress"}}, "strain",
                        "2D only: strain for a long tunnel or body, stress for a thin plate."});
  return {"Material",
          "Isotropic and linearly elastic.",
          parameters,
          of_zones,
          "NAME",
          "Another material, bonded to what it touches. It fills the physical volume (2D: surface) "
          "of that name or number, or else the region just inside that closed group. Keys that it "
          "lacks come from above."};
}

SectionDeclaration supports()
{
  return {"Supports",
          "Without any, a body must be in equilibrium.",
          {},
          {{"Displacement", expressions, "",
            "x; y; z (2D: x; y). A component that is the word free takes the loads."},
           {"Normal displacement", expression, "",
            "Out of the material, without friction. 0 is a roller, or a plane of symmetry."},
           {"Spring", coordinates, "", "The traction per displacement: normal; tangential."}},
          "GROUP",
          "Holds one physical group, by its name or number."};
}

SectionDeclaration loads()
{
  const Declaration pressure = {"Pressure", expression, "0", "Positive pushes on the material."};
  const Declaration traction = {"Traction", expressions, "",
                                "Force per area on the material: x; y; z (2D: x; y)."};
  return {
      "Loads",
      "Loads add up. They are expressions in x, y, z. Pressures and tractions may also use nx, "
      "ny, nz, the normal out of the material.",
      {{"Remote stress", expressions, "",
        "The stress before the cavities are opened: xx; yy; zz; xy; yz; xz (2D: xx; yy; xy, "
        "and optionally zz). "
        "Rock in situ is in compression, so negative, as in 0.027e6*z."},
       {"Reference state", Choice{{"unstressed", "in situ"}}, "unstressed",
        "With supports or several materials: whether the displacement is zero before the remote "
        "stress acts, or under it."},
       {"Gravity", coordinates, "",
        "An acceleration, as in 0; 0; -9.81. It acts on bounded regions. The weight of an "
        "unbounded solid is its Remote stress."},
       {"Temperature change", expression, "0", "At most linear in x, y, z."},
       pressure,
       traction},
      {pressure,
       traction,
       {"Force", coordinates, "", "In total, spread evenly over the group: x; y; z (2D: x; y)."}},
      "GROUP",
      "Loads on one physical group, by its name or number, or on the added ground by the name "
      "ground. They add to the others."};
}

SectionDeclaration solver()
{
  return {"Solver",
          "Accuracy and cost.",
          {{"Degree", Integer{1, 20}, "auto",
            "The polynomial degree of the unknown, at most 12 in 3D. The default suits the mesh."},
           {"Tolerance", Number{internal::min_tolerance, internal::max_tolerance}, "auto",
            "Of quadrature, summation and GMRES. By default 1e-6, or a thirtieth of a loose Target "
            "error, up to 1e-4."},
           {"Target error", Number{1e-12, 1}, "0",
            "0 for none, or else refine until the estimated relative errors of the stress and of "
            "its peak are below it. The "
            "tolerance is "
            "lowered to a tenth of it if need be."},
           {"Maximum nodes", Integer{1, 1000000000}, "auto",
            "Refinement for the target stops here, and a larger problem is refused. By default it "
            "stops at 500,000, and 20 million are refused."},
           {"Formulation", Choice{{"auto", "direct", "indirect"}}, "auto",
            "The integral equation: for the displacement, or the paper's for a density. The "
            "default takes the better one for the surface, and the paper's if a Kernel or String "
            "length is set."},
           {"Kernel", Choice{{"loaded", "balanced"}}, "loaded",
            "The string kernel. The balanced one has no net force and needs long strings."},
           {"String length", Number{}, "auto",
            "The length of all strings. By default it suits the surface."},
           {"Method", Choice{{"iterative", "factorised"}}, "iterative",
            "GMRES, or a direct solver on one rank. In 3D its factors are dense, which suits a few "
            "thousand nodes."},
           {"Maximum iterations", Integer{1, 100000}, "1000", "GMRES gives up after these."},
           {"Summation", Choice{{"auto", "direct", "fast multipole"}}, "auto",
            "How the sums over all nodes are done. The default takes the faster way."}}};
}

SectionDeclaration strength()
{
  const std::vector<Declaration> parameters = {
      {"Criterion", Choice{{"none", "Mohr-Coulomb", "Hoek-Brown"}}, "none", "Of failure."},
      {"Cohesion", Number{}, "", "Mohr-Coulomb: in the unit of the loads."},
      {"Friction angle", Number{}, "", "Mohr-Coulomb: in degrees."},
      {"Tensile strength", Number{}, "",
       "Mohr-Coulomb: an optional cut-off, as a positive number."},
      {"Intact strength", Number{}, "", "Hoek-Brown: the uniaxial strength of the intact rock."},
      {"mi", Number{}, "", "Hoek-Brown: the constant of the intact rock."},
      {"GSI", Number{}, "100", "Hoek-Brown: the geological strength index, up to 100."},
      {"Disturbance", Number{}, "0", "Hoek-Brown: the factor D for blast damage, from 0 to 1."}};
  return {"Strength",
          "With a criterion, the results have a strength factor: below 1 the stress exceeds the "
          "strength.",
          parameters,
          inherited(parameters),
          "NAME",
          "The strength of the material of that name. Keys that it lacks come from above."};
}

SectionDeclaration output()
{
  return {
      "Output",
      "The files surface.vtu (under MPI, surface.pvtu) and summary.json are always written.",
      {{"Directory", path, "output", "Where the results go. It is created if need be."},
       {"Points", path, "", "A table with the columns x, y, z (2D: x, y), for points.csv."},
       {"Stations", path, "",
        "A table with the columns x, y (2D: x), for the displacement and tilt of the ground in "
        "stations.csv."},
       {"Subdivisions", Integer{1, 64}, "auto",
        "The flat pieces along each side of a patch in surface.vtu. By default the degree, and "
        "twice that in 2D."}},
      {{"Origin", coordinates, "", "A corner.", "-50; 0; -50"},
       {"Edge 1", coordinates, "", "The vector from the origin to the next corner.", "100; 0; 0"},
       {"Edge 2", coordinates, "", "Another edge makes a plane.", ""},
       {"Edge 3", coordinates, "", "3D only: a third edge makes a block."},
       {"Cells", coordinates, "100", "The intervals along each edge, or one number for all."}},
      "Grid NAME",
      "Results on a line, a plane or a block, in grid_NAME.vtu, or without a name in grid.vtu."};
}
} // namespace

std::string Values::describe(const Any &values)
{
  if (const auto *const choice = std::get_if<Choice>(&values))
    return internal::join({choice->words.begin(), choice->words.end() - 1}) + " or " +
           choice->words.back();
  if (const auto *const range = std::get_if<Integer>(&values))
    return "a whole number from " + std::to_string(range->least) + " to " +
           std::to_string(range->most);
  if (const auto *const range = std::get_if<Number>(&values))
    return range->most == Number().most ? "a number"
                                        : "a number from " + internal::format(range->least) +
                                              " to " + internal::format(range->most);
  return std::get<Text>(values).description;
}

const std::vector<SectionDeclaration> &declarations()
{
  static const std::vector<SectionDeclaration> all = {geometry(), material(), loads(), supports(),
                                                      solver(),   strength(), output()};
  return all;
}
} // namespace StringBEM::App
