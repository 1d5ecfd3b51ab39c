#pragma once

#include "coupling/trace_space.h"
#include "solver/direct_system.h"

#include <stringbem/coupling/exterior_solid.h>

namespace StringBEM::internal
{
/**
 * How the solid departs from the remote field, on its surface. Displacements are in the surface's
 * frame and times the shear modulus, so that all members are of the size of a stress.
 */
struct Disturbance
{
  /** Nodal vectors. The displacement is the one beyond `translation`. */
  Values displacement, traction;

  /** That of a plane which follows a held mesh. It has `dim` entries, the same on all ranks. */
  Values translation;
};

/** What the loads are on the surface. */
struct SurfaceLoads
{
  /** The trace vector of the remote displacement. */
  Values remote_displacement;

  /** The nodal vector of the remote traction, less the tractions that the cavities are to have. */
  Values traction;
};

/** What an ExteriorSolid holds: the direct equation on the interface and the cavities. */
template <int dim>
class Exterior
{
public:
  using Settings = typename ExteriorSolid<dim>::AdditionalData;

  /** Collective, like all that follows. */
  Exterior(const Interface<dim> &interface, const Material &material, const Settings &settings);

  SurfaceLoads of_loads(const Loads<dim> &loads) const;

  /** The disturbance that has the cavities' tractions, and nothing else. */
  Disturbance on_cavities(const SurfaceLoads &loads) const;

  /** Adds a displacement of the interface: a trace vector in the user's units. */
  void add_displacement(const Values &trace, Disturbance &disturbance) const;

  /**
   * The state of a Krylov solver for a disturbance: the weighted residual of the equation, followed
   * by the disturbance. It takes one pass over the surface.
   */
  Values state_of(const Disturbance &disturbance) const;

  /** The parts of a state that starts at `begin`. */
  Values residual_in(const Values &state, std::size_t begin = 0) const;
  Disturbance disturbance_in(const Values &state, std::size_t begin = 0) const;

  /** A rough answer to a residual, as far as it does not depend on what is attached. */
  struct Correction
  {
    /** The part in the trace space, as a displacement in the user's units. */
    Values trace;

    /** For all the rest. Its tractions exert no force on the mesh. */
    Disturbance rest;
  };
  Correction correction(const Values &residual) const;

  /** The disturbance that leaves the interface at `displacement`. */
  Disturbance displace(const Values &displacement, const SurfaceLoads &loads,
                       SolveStatistics &statistics) const;

  Solution<dim> solution(const Disturbance &disturbance, const Loads<dim> &loads,
                         const SolveStatistics &statistics) const;

  const Settings settings;
  const Material material;
  const Unknowns unknowns;
  const Ranks ranks;
  const TraceSpace<dim> space;

  /** The nodal vector that turns the norm of the surface into the Euclidean one. */
  Values root_weights;

  /** As in Interface. */
  const dealii::Tensor<2, dim> held_directions;

private:
  /** The part of a nodal vector on the interface that is orthogonal to the trace space. */
  Values beyond_traces(const Values &nodal) const;

  /** The strain that the remote stress gives the whole solid. */
  dealii::SymmetricTensor<2, dim> remote_strain(const Loads<dim> &loads) const;

  /** A residual has one entry for each nodal value, and then these on rank 0: the net force. */
  std::size_t n_force_rows() const { return ranks.rank() == 0 ? dim : 0; }

  /** The user's displacement for a unit one of a Disturbance. */
  double displacement_unit() const;

  const unsigned int n_faces;
  const OperatorSettings accuracy;
  const DirectSystem<dim> betti;
  double root_area = 0;

  /** For each patch of this rank on the interface, the inverse of its own block of -G. */
  std::vector<Dense> inverse_blocks;
};

/** What an ExteriorResponse holds. */
template <int dim>
struct ResponseData
{
  /** Collective. */
  ResponseData(std::shared_ptr<const Exterior<dim>> solid, Disturbance found,
               const SurfaceLoads &on_surface, Loads<dim> loads, const SolveStatistics &statistics)
      : exterior(std::move(solid)), disturbance(std::move(found)),
        forces(
            exterior->space.integrate(scaled(plus(disturbance.traction, on_surface.traction), -1))),
        loads(std::move(loads)), statistics(statistics)
  {
    this->statistics.formulation = Formulation::direct;
  }

  std::shared_ptr<const Exterior<dim>> exterior;
  Disturbance disturbance;
  Values forces;
  Loads<dim> loads;
  SolveStatistics statistics;
};
} // namespace StringBEM::internal
