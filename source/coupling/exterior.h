#pragma once

#include "coupling/trace_space.h"
#include "operators/nodal_operator.h"

#include <stringbem/coupling/exterior_solid.h>

namespace StringBEM::internal
{
/** What a field of the solid has on its surface. */
struct BoundaryValues
{
  /** The trace vector that is closest to its displacement. */
  Values displacement;

  /** The nodal vector of its traction. */
  Values traction;
};

/** What an ExteriorSolid holds: the map from a density and loads to their BoundaryValues. */
template <int dim>
class Exterior
{
public:
  using Settings = typename ExteriorSolid<dim>::AdditionalData;

  /** Collective, like all that follows. */
  Exterior(const Interface<dim> &interface, const Material &material, const Settings &settings);

  /** One pass over the boundary. */
  BoundaryValues of_density(const Values &density) const;

  /** Those of the remote field, less the tractions that the cavities are to have. */
  BoundaryValues of_loads(const Loads<dim> &loads) const;

  /** The density that leaves the interface at `displacement`, and its total traction. */
  std::pair<Values, Values> displace(const Values &displacement, const Loads<dim> &loads,
                                     SolveStatistics &statistics) const;

  Solution<dim> solution(const Values &density, const Loads<dim> &loads,
                         const SolveStatistics &statistics) const;

  const Settings settings;
  const Unknowns unknowns;
  const Ranks ranks;
  const TraceSpace<dim> space;
  const NodalOperator<dim> layer;

  /** The nodal vector that turns the norm of the surface into the Euclidean one. */
  Values root_weights;

  /** As in Interface. */
  const dealii::Tensor<2, dim> held_directions;

private:
  /** The density of the layer, and the translation that the rest of `density` stands for. */
  std::pair<Values, dealii::Tensor<1, dim>> split(Values density) const;

  /** The strain that the remote stress gives the whole solid. */
  dealii::SymmetricTensor<2, dim> remote_strain(const Loads<dim> &loads) const;

  const unsigned int n_faces;
};

/** What an ExteriorResponse holds. */
template <int dim>
struct ResponseData
{
  /** `traction` is the total one, of the density and the loads. Collective. */
  ResponseData(std::shared_ptr<const Exterior<dim>> solid, Values density, const Values &traction,
               Loads<dim> loads, const SolveStatistics &statistics)
      : exterior(std::move(solid)), density(std::move(density)),
        forces(exterior->space.to_owned(
            exterior->space.integrate(plus(Values(traction.size()), traction, -1)))),
        loads(std::move(loads)), statistics(statistics)
  {
  }

  std::shared_ptr<const Exterior<dim>> exterior;
  Values density, forces;
  Loads<dim> loads;
  SolveStatistics statistics;
};
} // namespace StringBEM::internal
