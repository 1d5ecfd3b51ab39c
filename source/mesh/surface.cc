#include <stringbem/geometry/surface.h>

#include "base/convert.h"
#include "base/memory.h"
#include "base/tolerance.h"
#include "geometry/ground_reach.h"
#include "geometry/refinement.h"
#include "mesh/make_boundary.h"
#include "mesh/same_on_all_ranks.h"
#include "mesh/triangulation.h"

#include <deal.II/base/utilities.h>

namespace StringBEM
{
using namespace internal;

namespace
{
/** A little more, so that a regular polygon with just this angle is on one side of it throughout.
 */
double to_radians(const double degrees)
{
  return degrees * (1 + 1e-6) * pi / 180;
}

/** Refuses patches that could never be solved on, before they are made. */
template <int dim>
void require_memory_for(const double n_patches, const Patch<dim> &typical, const int degree,
                        const Ranks &ranks)
{
  const double n_nodes = n_patches * lattice_size(typical.shape(), degree);
  const double least_per_node = dim == 2 ? 500 : 3000;
  require_memory(n_patches * sizeof(typical) + n_nodes * (200 + least_per_node / ranks.size()),
                 "the leanest solve on " + format(n_nodes, 3) + " nodes",
                 "Lower the number of refinements or the degree, or coarsen the mesh.", ranks);
}

/** Two above the degree of the cells, so that the geometry limits the accuracy. */
template <int dim>
int degree_for_cells(const int cell_degree)
{
  return std::clamp(cell_degree + 2, dim == 2 ? 9 : 3, dim == 2 ? 15 : 8);
}

/** The ground has many patches, all smooth, for which a middling degree is best. */
template <int dim>
int degree_under_ground(const int cell_degree)
{
  return dim == 2 ? degree_for_cells<dim>(cell_degree)
                  : std::clamp(degree_for_cells<dim>(cell_degree), 4, 6);
}

/** That degree, as long as it gives a moderate number of nodes. */
template <int dim>
int default_degree(const Boundary<dim> &boundary, const Facets facets)
{
  constexpr std::size_t many_nodes = 100000, nodes_of_a_part = 12000, few_nodes = 4000;
  constexpr int degree_of_a_part = 5;
  const std::vector<Patch<dim>> &cells = boundary.cells;
  const auto n_nodes = [&](const int degree)
  {
    return cells.size() * lattice_size(cells[0].shape(), degree);
  };
  int cell_degree = 1;
  for (const Patch<dim> &cell : cells)
    if (cell.material_id != ground_id)
      cell_degree = std::max(cell_degree, cell.map.degree());
  int degree =
      boundary.ground ? degree_under_ground<dim>(cell_degree) : degree_for_cells<dim>(cell_degree);
  // A few large facets cost little, and their stress is a degree below their displacement.
  if (facets == Facets::remeshed && degree == 3 && n_nodes(4) <= few_nodes)
    return 4;
  // Small fillets and holes give a machine part many cells, on each of which the stress varies
  // little.
  const bool is_part =
      dim == 3 && facets == Facets::remeshed && boundary.domain == Domain::interior &&
      std::any_of(cells.begin(), cells.end(),
                  [](const Patch<dim> &cell) { return cell.corner_kinks[0] > sharp_angle; });
  while (is_part && degree > degree_of_a_part && n_nodes(degree) > nodes_of_a_part)
    --degree;
  // The terrain is cubic.
  while (degree > (boundary.ground ? 3 : std::min(cell_degree, 2)) && n_nodes(degree) > many_nodes)
    --degree;
  return degree;
}

template <int dim>
std::vector<Patch<dim>> along_hilbert_curve(const std::vector<Patch<dim>> &cells)
{
  // The curve fills the points' bounding box, which two more points make a cube.
  std::vector<dealii::Point<dim>> centres;
  centres.reserve(cells.size() + 2);
  double extent = 0;
  for (const Patch<dim> &cell : cells)
  {
    centres.push_back(to_point(cell.centre));
    extent = std::max(extent, norm(cell.centre) + cell.radius);
  }
  for (const double sign : {-1., 1.})
  {
    Vec<dim> corner;
    corner.fill(sign * extent);
    centres.push_back(to_point(corner));
  }
  constexpr int bits = 62 / dim;
  const auto indices = dealii::Utilities::inverse_Hilbert_space_filling_curve(centres, bits);
  std::vector<std::pair<std::uint64_t, std::size_t>> order;
  for (std::size_t c = 0; c < cells.size(); ++c)
    order.emplace_back(dealii::Utilities::pack_integers<dim>(indices[c], bits), c);
  std::sort(order.begin(), order.end());
  std::vector<Patch<dim>> patches;
  patches.reserve(cells.size());
  for (const auto &entry : order)
    patches.push_back(cells[entry.second]);
  return patches;
}

template <int dim>
auto discretize(const SurfaceMesh<dim> &mesh, const Domain domain,
                const typename Surface<dim>::AdditionalData &data)
{
  constexpr unsigned int max_degree = max_element_degree(dim) - 1;
  if (data.degree && (*data.degree < 1 || *data.degree > max_degree))
    throw InputError("the degree is " + std::to_string(*data.degree) + ", but in " +
                     std::to_string(dim) + "D it must be from 1 to " + std::to_string(max_degree) +
                     ".");
  if (!(data.smoothing_angle >= 0 && data.smoothing_angle <= 90))
    throw InputError("the smoothing angle is " + format(data.smoothing_angle) +
                     ", but must be from 0 to 90 degrees.");
  const Ranks ranks(data.communicator);
  unsigned int cell_degree = data.smoothing_angle > 0 ? 3 : 1;
  for (const auto &cell : mesh.cells)
    cell_degree = std::max(cell_degree, cell.degree);
  const MeshTreatment<dim> treatment{
      to_radians(data.smoothing_angle), data.facets,
      int(data.degree.value_or(domain == Domain::ground ? degree_under_ground<dim>(cell_degree)
                                                        : degree_for_cells<dim>(cell_degree))),
      data.zones, data.ground};
  std::shared_ptr<Boundary<dim>> boundary;
  ranks.together(
      [&] { boundary = std::make_shared<Boundary<dim>>(make_boundary(mesh, domain, treatment)); });
  require_same_on_all_ranks(mesh, boundary->frame.length,
                            {double(static_cast<int>(domain)), double(data.degree.value_or(0)),
                             data.smoothing_angle, data.facets == Facets::kept ? 0. : 1.,
                             double(boundary->components.size()), double(boundary->cells.size())},
                            ranks);
  boundary->is_degree_open = !data.degree;
  const int degree = data.degree ? *data.degree : default_degree(*boundary, data.facets);
  require_memory_for(boundary->cells.size(), boundary->cells[0], degree, ranks);
  std::vector<Patch<dim>> patches;
  std::copy_if(boundary->cells.begin(), boundary->cells.end(), std::back_inserter(patches),
               [&](const Patch<dim> &cell) { return !boundary->is_distant(cell); });
  patches = along_hilbert_curve(patches);
  if (boundary->ground)
    refine_under_ground(*boundary, patches);
  const std::size_t n_ungraded = patches.size();
  if (data.facets == Facets::remeshed &&
      grade_if_cheap(patches, degree, Lines::reentrant_edges) > 0)
    boundary->repairs.push_back("Graded " + std::to_string(n_ungraded) +
                                " cells toward the re-entrant " + (dim == 2 ? "corners" : "edges") +
                                ", into " + std::to_string(patches.size()) + " patches.");
  return with_ground_for<dim>(
      std::make_shared<Discretization<dim>>(boundary, std::move(patches), degree, ranks),
      max_tolerance);
}
} // namespace

template <int dim>
Surface<dim>::Surface(std::shared_ptr<const Discretization<dim>> discretization)
    : data(std::move(discretization))
{
}

template <int dim>
Surface<dim>::Surface(const SurfaceMesh<dim> &mesh, const Domain domain, const AdditionalData &data)
    : Surface(discretize(mesh, domain, data))
{
}

template <int dim>
Surface<dim>::Surface(const dealii::Mapping<dim - 1, dim> &mapping,
                      const dealii::Triangulation<dim - 1, dim> &mesh, const Domain domain,
                      const AdditionalData &data)
    : Surface(to_surface_mesh<dim>(mapping, mesh), domain, data)
{
}

template <int dim>
Surface<dim> Surface<dim>::refined(const unsigned int times) const
{
  require_memory_for(n_patches() * std::pow(2., (dim - 1.) * times), data->patches[0], data->degree,
                     data->ranks);
  std::vector<Patch<dim>> patches = data->patches;
  for (unsigned int time = 0; time < times; ++time)
    for (const Patch<dim> &patch : std::exchange(patches, {}))
      append_children(patch, Split::both, patches);
  return Surface(data->with_patches(std::move(patches)));
}

template <int dim>
Surface<dim> Surface<dim>::graded(const unsigned int levels, const double angle_in_degrees) const
{
  constexpr unsigned int max_levels = dim == 2 ? 36 : 20;
  if (levels > max_levels || !(angle_in_degrees > 0))
    throw InputError("grading needs a positive angle and at most " + std::to_string(max_levels) +
                     " levels, but got " + format(angle_in_degrees) + " and " +
                     std::to_string(levels) + ".");
  std::vector<Patch<dim>> patches;
  for (const Patch<dim> &patch : data->patches)
    append_graded(patch, levels, to_radians(angle_in_degrees), patches);
  return Surface(data->with_patches(std::move(patches)));
}

template <int dim>
Domain Surface<dim>::domain() const
{
  return data->boundary->domain;
}

template <int dim>
const std::vector<std::string> &Surface<dim>::zone_names() const
{
  return data->boundary->zone_names;
}

template <int dim>
unsigned int Surface<dim>::degree() const
{
  return data->degree;
}

template <int dim>
std::size_t Surface<dim>::n_patches() const
{
  return data->patches.size();
}

template <int dim>
std::size_t Surface<dim>::n_nodes() const
{
  return data->nodes.size();
}

template <int dim>
typename Surface<dim>::Node Surface<dim>::node(const std::size_t index) const
{
  if (index >= n_nodes())
    throw InputError("there is no node " + std::to_string(index) + ": the surface has " +
                     std::to_string(n_nodes()) + ".");
  const NodeSet<dim> &nodes = data->nodes;
  const unsigned int p = nodes.patch_of(index);
  const Patch<dim> &patch = data->patches[p];
  const Ref at = patch.in_cell(nodes.elements[p]->nodes[index - nodes.first[p]]);
  Node result;
  result.position = to_point(data->frame().to_user(nodes.positions[index]));
  result.normal = to_point(nodes.normals[index]);
  result.weight = nodes.weights[index] * std::pow(data->frame().length, dim - 1);
  result.cell = patch.cell;
  for (int d = 0; d < dim - 1; ++d)
    result.reference_point[d] = (1 + at[d]) / 2;
  result.material_id = patch.material_id;
  result.zone = data->zone_of(p);
  return result;
}

template <int dim>
std::pair<std::size_t, std::size_t> Surface<dim>::owned_nodes() const
{
  return {data->begin_node(), data->end_node()};
}

template <int dim>
MPI_Comm Surface<dim>::communicator() const
{
  return data->ranks.communicator();
}

template <int dim>
const std::vector<std::string> &Surface<dim>::repairs() const
{
  return data->boundary->repairs;
}

template class Surface<2>;
template class Surface<3>;
} // namespace StringBEM
