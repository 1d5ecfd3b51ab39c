#include "mesh/make_boundary.h"

#include "geometry/locator.h"
#include "mesh/embedding.h"
#include "mesh/remeshing.h"
#include "mesh/repair.h"
#include "mesh/shape_features.h"
#include "mesh/smoothing.h"
#include "mesh/topology.h"

namespace StringBEM::internal
{
namespace
{
/** For each component, those that enclose it. All normals point outward. */
template <int dim>
std::vector<std::vector<unsigned int>> find_enclosing(const CellComplex<dim> &complex,
                                                      const std::vector<Component<dim>> &components,
                                                      const std::vector<Vec<dim>> &samples)
{
  std::vector<std::vector<unsigned int>> enclosing(components.size());
  if (components.size() == 1)
    return enclosing;
  std::vector<Box<dim>> boxes;
  boxes.reserve(components.size());
  for (const auto &component : components)
    boxes.push_back(component.box);
  const BoxTree<dim> tree(boxes);
  const Locator<dim> locator(complex.cells);
  for (unsigned int inner = 0; inner < components.size(); ++inner)
    tree.for_each_overlap(Box<dim>().include(samples[inner]),
                          [&](const unsigned int outer)
                          {
                            const double reach = norm(boxes[outer].extent());
                            if (outer != inner &&
                                locator.project(samples[inner], reach, outer)->signed_distance < 0)
                              enclosing[inner].push_back(outer);
                          });
  return enclosing;
}
} // namespace

template <int dim>
Boundary<dim> make_boundary(const SurfaceMesh<dim> &mesh, const Domain domain,
                            const MeshTreatment &treatment)
{
  CellComplex<dim> complex = make_cell_complex(mesh);
  repair(complex, treatment.remesh_for_degree ? Needles::collapsed : Needles::kept);
  refuse_folded_cells(complex);
  Boundary<dim> boundary;
  auto &components = boundary.components;
  components.resize(orient_outward(complex));
  if (treatment.smoothing_angle > 0)
    smooth(complex, treatment.smoothing_angle);
  refuse_intersections(complex);

  std::vector<Vec<dim>> samples(components.size());
  for (const Patch<dim> &cell : complex.cells)
  {
    components[cell.component].box.include(cell.box.lower).include(cell.box.upper);
    samples[cell.component] = cell.centre;
  }
  const auto enclosing = find_enclosing(complex, components, samples);
  Faults<dim> nested(complex.frame);
  for (std::size_t c = 0; c < components.size(); ++c)
  {
    components[c].is_cavity = domain == Domain::exterior || enclosing[c].size() % 2 == 1;
    if (!components[c].is_cavity)
      components[c].body = boundary.n_bodies++;
    if (domain == Domain::exterior && !enclosing[c].empty())
      nested.add({samples[c]});
  }
  nested.refuse("a cavity is nested in the void of another",
                "Remove it. If the outer surface bounds a body, the domain is interior.");
  for (std::size_t c = 0; c < components.size(); ++c)
    for (const unsigned int outer : enclosing[c])
      if (components[c].is_cavity && enclosing[outer].size() + 1 == enclosing[c].size())
        components[c].body = components[outer].body;

  boundary.subdomains.resize(std::max(boundary.n_bodies, 1U), {domain == Domain::interior});
  for (Component<dim> &component : components)
    component.subdomain = component.body.value_or(0);

  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    if (components[complex.cells[c].component].is_cavity)
      flip(complex, c);
  measure_kinks(complex);
  mark_tips(complex);
  estimate_geometric_errors(complex);

  boundary.frame = complex.frame;
  boundary.domain = domain;
  boundary.cells = std::move(complex.cells);
  boundary.repairs = std::move(complex.repairs);
  if (treatment.remesh_for_degree)
    remesh(boundary, complex.cell_vertices, *treatment.remesh_for_degree);
  return boundary;
}

template Boundary<2> make_boundary(const SurfaceMesh<2> &, Domain, const MeshTreatment &);
template Boundary<3> make_boundary(const SurfaceMesh<3> &, Domain, const MeshTreatment &);
} // namespace StringBEM::internal
