#include "mesh/make_boundary.h"

#include "mesh/added_ground.h"
#include "mesh/embedding.h"
#include "mesh/remeshing.h"
#include "mesh/repair.h"
#include "mesh/shape_features.h"
#include "mesh/smoothing.h"
#include "mesh/subdomains.h"
#include "mesh/topology.h"
#include "mesh/zones.h"

namespace StringBEM::internal
{
template <int dim>
Boundary<dim> make_boundary(const SurfaceMesh<dim> &mesh, const Domain domain,
                            const MeshTreatment<dim> &treatment)
{
  CellComplex<dim> complex;
  if (domain != Domain::ground || !mesh.cells.empty() || !treatment.zones.empty())
  {
    complex = make_cell_complex(mesh, treatment.zones);
    repair(complex, treatment.facets == Facets::remeshed ? Needles::collapsed : Needles::kept);
  }
  refuse_folded_cells(complex);
  std::optional<AddedGround<dim>> ground;
  if (domain == Domain::ground)
    ground.emplace(treatment.ground, treatment.degree, complex);
  else if (treatment.ground.topography || treatment.ground.level)
    throw InputError("a ground level or a topography needs the domain ground.");
  orient_outward(complex);
  if (treatment.smoothing_angle > 0)
    smooth(complex, treatment.smoothing_angle);
  refuse_intersections(complex);

  Boundary<dim> boundary;
  boundary.domain = domain;
  find_subdomains(complex, boundary);
  measure_kinks(complex);
  if (ground)
    ground->measure_rim(complex, boundary.ground->component);
  mark_tips(complex);
  estimate_geometric_errors(complex);

  boundary.frame = complex.frame;
  boundary.zone_names = std::move(complex.zone_names);
  for (const auto *const cells : {&mesh.cells, &mesh.inner_cells})
    for (const auto &cell : *cells)
      boundary.material_ids.insert(cell.material_id);
  boundary.cells = std::move(complex.cells);
  boundary.repairs = std::move(complex.repairs);
  if (treatment.facets == Facets::remeshed)
    remesh(boundary, complex.cell_vertices, treatment.degree);
  if (ground)
    ground->append_to(boundary);
  return boundary;
}

template Boundary<2> make_boundary(const SurfaceMesh<2> &, Domain, const MeshTreatment<2> &);
template Boundary<3> make_boundary(const SurfaceMesh<3> &, Domain, const MeshTreatment<3> &);
} // namespace StringBEM::internal
