#include <stringbem/geometry/surface.h>

#include "base/convert.h"
#include "geometry/refinement.h"
#include "mesh/discretize.h"

namespace StringBEM
{
using namespace internal;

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
    : Surface(discretize<dim>(mapping, mesh, domain, data))
{
}

template <int dim>
Surface<dim> Surface<dim>::refined(const unsigned int times) const
{
  require_memory_for_more(*data, std::pow(2., (dim - 1.) * times));
  std::vector<Patch<dim>> patches = data->counted_patches();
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
  for (const Patch<dim> &patch : data->counted_patches())
    append_graded(patch, levels, to_radians(angle_in_degrees), patches);
  return Surface(data->with_patches(std::move(patches)));
}

template <int dim>
bool Surface<dim>::is_distributed() const
{
  return data->is_distributed();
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
  return data->n_all_patches;
}

template <int dim>
std::size_t Surface<dim>::n_nodes() const
{
  return data->n_all_nodes();
}

template <int dim>
typename Surface<dim>::Node Surface<dim>::node(const std::size_t index) const
{
  if (index >= n_nodes())
    throw InputError("there is no node " + std::to_string(index) + ": the surface has " +
                     std::to_string(n_nodes()) + ".");
  const Span own = data->global_nodes();
  if (is_distributed() && (index < own.begin || index >= own.end))
    throw InputError("node " + std::to_string(index) +
                     " of the distributed surface is on another rank. Ask for the owned_nodes().");
  const std::size_t held = index + data->begin_node() - own.begin;
  const NodeSet<dim> &nodes = data->nodes;
  const unsigned int p = nodes.patch_of(held);
  const Patch<dim> &patch = data->patches[p];
  const Ref at = patch.in_cell(nodes.elements[p]->nodes[held - nodes.first[p]]);
  Node result;
  result.position = to_point(data->frame().to_user(nodes.positions[held]));
  result.normal = to_point(nodes.normals[held]);
  result.weight = nodes.weights[held] * std::pow(data->frame().length, dim - 1);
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
  return {data->global_nodes().begin, data->global_nodes().end};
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
