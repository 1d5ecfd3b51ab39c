#include "app/model.h"

#include "base/convert.h"
#include "base/format.h"
#include "geometry/box_tree.h"
#include "io/fields.h"

#include <algorithm>

namespace StringBEM::App
{
using namespace internal;

template <int dim>
Surface<dim> Model<dim>::discretize(MPI_Comm communicator) const
{
  typename Surface<dim>::AdditionalData data;
  data.degree = degree;
  data.communicator = communicator;
  data.smoothing_angle = smoothing_angle;
  data.facets = facets;
  data.zones = solid.zones();
  data.ground = ground;
  const Surface<dim> surface(mesh, domain, data);
  const double n_nodes = std::ldexp(double(surface.n_nodes()), (dim - 1) * refinements);
  if (n_nodes > max_nodes)
    throw InputError("there would be " + format(n_nodes, 12) + " nodes, but Maximum nodes is " +
                     std::to_string(max_nodes) + ". Raise that, or lower Degree or Refinements.");
  return refinements > 0 ? surface.refined(refinements) : surface;
}

template <int dim>
Surface<dim> Model<dim>::graded(const Surface<dim> &surface, const Loads<dim> &loads) const
{
  const SolidParts<dim> &parts = solid.implementation();
  if (facets == Facets::kept && parts.zones.empty() && parts.supports.empty() &&
      domain != Domain::ground)
    return surface;
  return graded_for(surface, solid, loads, solver);
}

template <int dim>
std::vector<std::string> Model<dim>::doubts_about(const Loads<dim> &loads) const
{
  std::vector<std::string> doubts;
  const LoadSum<dim> &sum = loads.implementation();
  const Material &host = solid.implementation().host;
  if (domain != Domain::interior && sum.gravity.norm() * host.density() > 0 &&
      sum.remote_stresses.empty())
    doubts.emplace_back("gravity acts on the bounded materials only, and the unbounded one is "
                        "weightless. Give its weight as a Remote stress that grows with depth.");
  if (dim == 2 && has_strength(vtu) && host.plane_model() == PlaneModel::strain &&
      !sum.remote_stresses.empty() && sum.remote_stresses_zz.empty())
    doubts.emplace_back(
        "the strength factor takes the stress along z as nu (xx + yy), so untouched rock may seem "
        "to fail. Give the stress in situ along z as a fourth value of Remote stress.");
  return doubts;
}

template <int dim>
void Model<dim>::name_groups_in_results()
{
  if (constexpr std::size_t most_shown = 64; mesh.groups.size() <= most_shown)
    vtu.groups = group_fields(mesh);
}

double default_tolerance(const double target_error)
{
  // The estimate sees what the tolerance costs, so a loose target needs no tight one.
  constexpr double tightest = 1e-6, loosest = 1e-4, share_of_target = 1. / 30;
  return std::clamp(share_of_target * target_error, tightest, loosest);
}

template <int dim>
dealii::SymmetricTensor<2, dim> central_remote_stress(const SurfaceMesh<dim> &mesh,
                                                      const Loads<dim> &loads)
{
  Box<dim> box;
  for (const auto &cell : mesh.cells)
    for (const unsigned int point : cell.points)
      box.include(Vec<dim>{mesh.points[point]});
  try
  {
    if (!mesh.cells.empty())
      return loads.implementation().remote_stress(to_point(box.centre()));
  }
  catch (const InputError &)
  {
    // The centre is often in a void, where a stress may well be singular.
  }
  return {};
}

template struct Model<2>;
template struct Model<3>;
template dealii::SymmetricTensor<2, 2> central_remote_stress(const SurfaceMesh<2> &,
                                                             const Loads<2> &);
template dealii::SymmetricTensor<2, 3> central_remote_stress(const SurfaceMesh<3> &,
                                                             const Loads<3> &);
} // namespace StringBEM::App
