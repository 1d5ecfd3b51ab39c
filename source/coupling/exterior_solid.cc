#include <stringbem/coupling/exterior_solid.h>

#include "coupling/exterior.h"
#include "coupling/interface_surface.h"
#include "mesh/triangulation.h"

namespace StringBEM
{
using namespace internal;

double DofEntries::sum_over_ranks(const double value) const
{
  return Ranks(communicator).sum(value);
}

template <int dim>
ExteriorResponse<dim>::ExteriorResponse(std::shared_ptr<const ResponseData<dim>> data)
    : data(std::move(data))
{
}

template <int dim>
Solution<dim> ExteriorResponse<dim>::solution() const
{
  return data->exterior->solution(data->disturbance, data->loads, data->statistics);
}

template <int dim>
const SolveStatistics &ExteriorResponse<dim>::statistics() const
{
  return data->statistics;
}

template <int dim>
const DofEntries &ExteriorResponse<dim>::interface_entries() const
{
  return data->exterior->space.owned;
}

template <int dim>
const std::vector<double> &ExteriorResponse<dim>::forces() const
{
  return data->forces;
}

template <int dim>
void ExteriorSolid<dim>::AdditionalData::add_cavities(
    const dealii::Mapping<dim - 1, dim> &mapping, const dealii::Triangulation<dim - 1, dim> &mesh)
{
  append(to_surface_mesh<dim>(mapping, mesh), cavities);
}

template <int dim>
ExteriorSolid<dim>::ExteriorSolid(const dealii::Mapping<dim, dim> &mapping,
                                  const dealii::DoFHandler<dim, dim> &dof_handler,
                                  const dealii::AffineConstraints<double> &constraints,
                                  const std::set<dealii::types::boundary_id> &interface,
                                  const Material &material, const AdditionalData &data)
    : data(std::make_shared<const Exterior<dim>>(
          gather_interface<dim>(mapping, dof_handler, constraints, interface, data.first_component),
          material, data))
{
}

template <int dim>
const Surface<dim> &ExteriorSolid<dim>::surface() const
{
  return data->space.surface;
}

template <int dim>
const DofEntries &ExteriorSolid<dim>::interface_entries() const
{
  return data->space.owned;
}

template <int dim>
ExteriorResponse<dim> ExteriorSolid<dim>::respond(const Values &entries,
                                                  const Loads<dim> &loads) const
{
  SolveStatistics statistics;
  const SurfaceLoads on_surface = data->of_loads(loads);
  const Disturbance disturbance = data->displace(entries, on_surface, statistics);
  return ExteriorResponse<dim>(
      std::make_shared<const ResponseData<dim>>(data, disturbance, on_surface, loads, statistics));
}

template <int dim>
Values ExteriorSolid<dim>::springs() const
{
  // A round hole resists a pressure with 2 (dim - 1) mu / radius, and other loads a little less.
  const TraceSpace<dim> &space = data->space;
  return scaled(over(space.areas, space.radii), dim * data->material.shear_modulus());
}

template <int dim>
Values ExteriorSolid<dim>::to_nodes(const Values &entries) const
{
  return data->space.at_nodes(entries);
}

template <int dim>
Values ExteriorSolid<dim>::to_forces(const Values &traction) const
{
  data->ranks.together(
      [&]
      {
        if (traction.size() != data->space.weights.size())
          throw InputError("the traction has " + std::to_string(traction.size()) +
                           " values, but this rank's nodes need " +
                           std::to_string(data->space.weights.size()) + ".");
      });
  return data->space.integrate(traction);
}

template class ExteriorResponse<2>;
template class ExteriorResponse<3>;
template class ExteriorSolid<2>;
template class ExteriorSolid<3>;
} // namespace StringBEM
