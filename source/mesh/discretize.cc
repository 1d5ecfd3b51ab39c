#include "mesh/discretize.h"

#include "base/convert.h"
#include "base/memory.h"
#include "base/tolerance.h"
#include "geometry/ground_reach.h"
#include "geometry/refinement.h"
#include "mesh/make_boundary.h"
#include "mesh/same_on_all_ranks.h"
#include "mesh/triangulation.h"

#include <deal.II/base/utilities.h>

namespace StringBEM::internal
{
namespace
{
/** Refuses that many patches in place of the boundary's cells, before they are made. Collective. */
template <int dim>
void require_memory_for(const Boundary<dim> &boundary, const double n_patches, const int degree,
                        const Ranks &ranks)
{
  const CellShape shape =
      boundary.cells.empty() ? CellShape::quadrilateral : boundary.cells[0].shape();
  const double n_nodes = n_patches * lattice_size(shape, degree),
               n_all = boundary.holders.sum(n_nodes);
  const double least_per_node = dim == 2 ? 500 : 3000;
  require_memory(n_patches * sizeof(Patch<dim>) + 200 * n_nodes +
                     least_per_node * n_all / ranks.size(),
                 "the leanest solve on " + format(n_all, 3) + " nodes",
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
    return boundary.holders.sum(
        cells.empty() ? 0 : cells.size() * lattice_size(cells[0].shape(), degree));
  };
  int cell_degree = 1;
  for (const Patch<dim> &cell : cells)
    if (cell.material_id != ground_id)
      cell_degree = std::max(cell_degree, cell.map.degree());
  cell_degree = static_cast<int>(boundary.holders.max(cell_degree));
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
  if (cells.empty())
    return {};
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
void check_options(const typename Surface<dim>::AdditionalData &data)
{
  constexpr unsigned int max_degree = max_element_degree(dim) - 1;
  if (data.degree && (*data.degree < 1 || *data.degree > max_degree))
    throw InputError("the degree is " + std::to_string(*data.degree) + ", but in " +
                     std::to_string(dim) + "D it must be from 1 to " + std::to_string(max_degree) +
                     ".");
  if (!(data.smoothing_angle >= 0 && data.smoothing_angle <= 90))
    throw InputError("the smoothing angle is " + format(data.smoothing_angle) +
                     ", but must be from 0 to 90 degrees.");
}

std::shared_ptr<const Discretization<3>> discretize_part(const MeshPart &part, const Domain domain,
                                                         const Surface<3>::AdditionalData &data)
{
  const Ranks &ranks = part.holders;
  ranks.together(
      [&]
      {
        check_options<3>(data);
        if (domain == Domain::ground || data.ground.topography || data.ground.level ||
            !data.zones.empty() || data.smoothing_angle > 0 || data.facets != Facets::kept)
          throw InputError(
              "a ground, zones, smoothing and remeshing need the whole surface on each "
              "rank, but this triangulation is distributed. Use a serial one.");
        int relation = MPI_IDENT;
        if (data.communicator != MPI_COMM_SELF)
          MPI_Comm_compare(data.communicator, ranks.communicator(), &relation);
        if (relation != MPI_IDENT && relation != MPI_CONGRUENT)
          throw InputError("the communicator differs from that of the distributed triangulation.");
      });
  for (const double option : {double(static_cast<int>(domain)), double(data.degree.value_or(0))})
    if (const double least = ranks.min(option); ranks.max(option) != least)
      throw InputError("the ranks passed different domains or options for one surface.");

  const auto boundary = std::make_shared<Boundary<3>>(make_distributed_boundary(part, domain));
  boundary->is_degree_open = !data.degree;
  const int degree = data.degree ? *data.degree : default_degree(*boundary, data.facets);
  require_memory_for(*boundary, boundary->cells.size(), degree, ranks);
  return std::make_shared<Discretization<3>>(boundary, along_hilbert_curve(boundary->cells), degree,
                                             ranks);
}
} // namespace

template <int dim>
void require_memory_for_more(const Discretization<dim> &surface, const double factor)
{
  const Share share = surface.counted();
  require_memory_for(*surface.boundary, factor * (share.end_patch - share.begin_patch),
                     surface.degree, surface.ranks);
}

template <int dim>
std::shared_ptr<const Discretization<dim>>
discretize(const SurfaceMesh<dim> &mesh, const Domain domain,
           const typename Surface<dim>::AdditionalData &data)
{
  check_options<dim>(data);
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
  require_memory_for(*boundary, boundary->cells.size(), degree, ranks);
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

template <int dim>
std::shared_ptr<const Discretization<dim>>
discretize(const dealii::Mapping<dim - 1, dim> &mapping,
           const dealii::Triangulation<dim - 1, dim> &triangulation, const Domain domain,
           const typename Surface<dim>::AdditionalData &data)
{
  if constexpr (dim == 3)
    if (const auto part = distributed_part(mapping, triangulation))
      return discretize_part(*part, domain, data);
  return discretize(to_surface_mesh<dim>(mapping, triangulation), domain, data);
}

template void require_memory_for_more(const Discretization<2> &, double);
template std::shared_ptr<const Discretization<2>> discretize(const SurfaceMesh<2> &, Domain,
                                                             const Surface<2>::AdditionalData &);
template std::shared_ptr<const Discretization<2>> discretize<2>(const dealii::Mapping<1, 2> &,
                                                                const dealii::Triangulation<1, 2> &,
                                                                Domain,
                                                                const Surface<2>::AdditionalData &);
template void require_memory_for_more(const Discretization<3> &, double);
template std::shared_ptr<const Discretization<3>> discretize(const SurfaceMesh<3> &, Domain,
                                                             const Surface<3>::AdditionalData &);
template std::shared_ptr<const Discretization<3>> discretize<3>(const dealii::Mapping<2, 3> &,
                                                                const dealii::Triangulation<2, 3> &,
                                                                Domain,
                                                                const Surface<3>::AdditionalData &);
} // namespace StringBEM::internal
