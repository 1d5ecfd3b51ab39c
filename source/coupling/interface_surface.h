#pragma once

// The boundary discretisation that suits a finite element interface.

#include "base/convert.h"
#include "base/tolerance.h"
#include "coupling/interface.h"
#include "geometry/ground_reach.h"
#include "geometry/refinement.h"

#include <stringbem/coupling/exterior_solid.h>
#include <stringbem/operators/settings.h>

namespace StringBEM::internal
{
/** Appends the cells of `other` to `mesh`. */
template <int dim>
void append(const SurfaceMesh<dim> &other, SurfaceMesh<dim> &mesh)
{
  // Indices that are out of range stay so, for Surface to refuse.
  const auto shift = [offset = mesh.points.size()](auto &indices)
  {
    for (unsigned int &index : indices)
      index = std::max<unsigned int>(index, index + offset);
  };
  for (const auto &cell : other.cells)
    shift(mesh.cells.emplace_back(cell).points);
  for (const auto &split : other.split_edges)
    shift(mesh.split_edges.emplace_back(split));
  mesh.points.insert(mesh.points.end(), other.points.begin(), other.points.end());
}

/** The side of a typical face, over the radius of a ball with the area of its closed surface. */
template <int dim>
double relative_face_size(const Interface<dim> &interface, const Boundary<dim> &boundary)
{
  std::map<unsigned int, double> counts;
  for (const Patch<dim> &cell : boundary.cells)
    if (cell.cell < interface.faces.size())
      counts[cell.component] += cell.shape() == CellShape::triangle ? 0.5 : 1;
  double most = 0;
  for (const auto &entry : counts)
    most = std::max(most, entry.second);
  return dim == 2 ? 2 * pi / most : std::sqrt(4 * pi / most);
}

/** Roughly the relative error that the finite elements leave in a smooth displacement. */
template <int dim>
double element_error(const Interface<dim> &interface, const Boundary<dim> &boundary)
{
  return std::pow(relative_face_size(interface, boundary) / 4, interface.degree + 1);
}

/**
 * Nodes are cheap in 2D. In 3D they need only integrate a shape function times the normal of an
 * isoparametric face, and see the weak singularities at the kinks between facets.
 */
template <int dim>
unsigned int default_degree(const Interface<dim> &interface, const Boundary<dim> &boundary)
{
  const unsigned int p = interface.degree;
  if (dim == 2)
    return std::min(p + 3, 20U);
  unsigned int lowest = 1;
  for (const Patch<dim> &cell : boundary.cells)
    if (cell.cell >= interface.faces.size())
      lowest = std::max(lowest, 3U);
    else if (std::any_of(cell.kinks.begin(), cell.kinks.end(),
                         [](const double kink)
                         { return std::abs(kink) > smooth_angle && std::abs(kink) < sharp_angle; }))
      lowest = std::max(lowest, 2U);
  return std::clamp((3 * p - 1) / 2, lowest, 12U);
}

/**
 * The interface needs no grading, since its unknowns are as smooth as the elements' own. Cavities
 * have singular stresses at their edges.
 */
template <int dim>
std::vector<Patch<dim>> with_graded_cavities(const std::vector<Patch<dim>> &cells,
                                             const std::size_t n_faces)
{
  constexpr unsigned int levels = dim == 2 ? 16 : 3;
  std::vector<Patch<dim>> patches;
  for (const Patch<dim> &cell : cells)
    append_graded(cell, cell.cell < n_faces || cell.material_id == ground_id ? 0 : levels,
                  sharp_angle, patches);
  return patches;
}

template <int dim>
void check_sides(const Interface<dim> &interface, const Discretization<dim> &surface)
{
  const auto &components = surface.boundary->components;
  Values agreement(components.size());
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    if (const Patch<dim> &patch = surface.patches[p]; patch.cell < interface.faces.size())
      for (std::size_t k = surface.nodes.first[p]; k < surface.nodes.first[p + 1]; ++k)
        agreement[patch.component] +=
            dot(surface.nodes.normals[k], to_vec(interface.faces[patch.cell].inward));
  Faults<dim> outside(surface.frame());
  for (std::size_t c = 0; c < components.size(); ++c)
    if (agreement[c] < 0)
      outside.add({components[c].box.centre()});
  outside.refuse("the mesh lies outside the interface, which surrounds a hole",
                 "Give the boundary ids of the mesh's outer boundary.");
}

template <int dim>
OperatorSettings operator_settings(const Interface<dim> &interface, const Boundary<dim> &boundary,
                                   const std::optional<double> tolerance)
{
  // Digits are cheap in 2D, where the far field of a net force also magnifies errors.
  constexpr double margin = dim == 2 ? 100 : 10;
  OperatorSettings settings;
  settings.tolerance =
      tolerance.value_or(std::clamp(element_error(interface, boundary) / margin, 1e-12, 1e-3));
  return settings;
}

/** The interface, followed by the cavities and the ground. Collective. */
template <int dim>
Surface<dim> make_surface(const Interface<dim> &interface,
                          const typename ExteriorSolid<dim>::AdditionalData &settings)
{
  check_tolerance("the tolerance", settings.tolerance);
  const unsigned int p = interface.degree;
  if (settings.degree && *settings.degree < p)
    throw InputError("the degree of the density is " + std::to_string(*settings.degree) +
                     ", but must be at least that of the finite elements, " + std::to_string(p) +
                     ".");
  SurfaceMesh<dim> mesh = interface.mesh;
  append(settings.cavities, mesh);
  const MPI_Comm communicator = interface.unknowns.ranks.communicator();
  std::shared_ptr<const Discretization<dim>> cells;
  try
  {
    typename Surface<dim>::AdditionalData data{settings.degree.value_or(std::max(p, 3U)),
                                               communicator};
    if (settings.ground)
      data.ground = *settings.ground;
    cells = Surface<dim>(mesh, settings.ground ? Domain::ground : Domain::exterior, data)
                .discretization();
  }
  catch (const GeometryError &error)
  {
    throw GeometryError(std::string("the interface") +
                            (settings.cavities.cells.empty() ? "" : " or a cavity") +
                            " is faulty: " + error.what() +
                            " The boundary ids must cover the mesh's outer boundary, and no more.",
                        error.places());
  }
  check_sides(interface, *cells);
  const Boundary<dim> &boundary = *cells->boundary;
  cells = cells->with_degree(settings.degree.value_or(default_degree(interface, boundary)));
  cells = with_ground_for(
      cells, operator_settings(interface, boundary, settings.operator_tolerance).tolerance);
  if (settings.grading_levels)
    return Surface<dim>(cells).graded(*settings.grading_levels);
  return Surface<dim>(
      cells->with_patches(with_graded_cavities(cells->patches, interface.faces.size())));
}
} // namespace StringBEM::internal
