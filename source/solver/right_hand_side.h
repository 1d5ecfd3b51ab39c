#pragma once

#include "operators/rigid_motions.h"

#include <stringbem/solver/loads.h>

namespace StringBEM::internal
{
/** The traction that the layer must supply at this rank's nodes. */
struct RightHandSide
{
  std::vector<double> values;

  /** The largest part of the load on a body that was out of equilibrium, and removed. */
  double removed_imbalance = 0;
};

/** The applied traction minus that of the remote stress, at this rank's nodes. Collective. */
template <int dim>
std::vector<double> net_traction(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                 const Loads<dim> &loads);

/**
 * The net traction, in equilibrium on each bounded body. Collective.
 * @throws InputError if the loads do not suit the surface.
 */
template <int dim>
RightHandSide make_right_hand_side(const Discretization<dim> &surface,
                                   const RigidMotions<dim> &rigid_motions, const Loads<dim> &loads);

/** The same, without asking whether that takes much. Collective. */
template <int dim>
std::vector<double> balanced_traction(const Discretization<dim> &surface, const Loads<dim> &loads);
} // namespace StringBEM::internal
