#pragma once

#include "solver/conditions.h"
#include "solver/loading.h"

namespace StringBEM::internal
{
/** The given part of the traction that the equation's solution must have, at this rank's nodes. */
struct RightHandSide
{
  std::vector<double> values;

  /** The largest part of the load on a body that was out of equilibrium, and removed. */
  double removed_imbalance = 0;
};

/** The applied traction minus that of the particular solution, at this rank's nodes. Collective. */
template <int dim>
std::vector<double> net_traction(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                 const Loading<dim> &loading);

/** The given part of the solution's displacement, at this rank's nodes. Collective. */
template <int dim>
std::vector<double> net_displacement(const Discretization<dim> &surface,
                                     const Loading<dim> &loading);

/**
 * The net traction, without what would drive the given motions. Collective.
 * @throws InputError if that is more than the error of the mesh.
 */
template <int dim>
RightHandSide make_right_hand_side(const Discretization<dim> &surface,
                                   const std::vector<FreeMotion<dim>> &motions,
                                   const Loading<dim> &loading);

/** The same, without asking whether that takes much. Collective. */
template <int dim>
std::vector<double> balanced_traction(const Discretization<dim> &surface,
                                      const std::vector<FreeMotion<dim>> &motions,
                                      const Loading<dim> &loading);

/**
 * By body, how far the particular displacement plus `displacement`, which is at this rank's nodes,
 * has drifted along the motions. Collective.
 */
template <int dim>
std::vector<RigidMotion<dim>> drifts(const Discretization<dim> &surface,
                                     const std::vector<FreeMotion<dim>> &motions,
                                     const Loading<dim> &loading, std::vector<double> displacement);
} // namespace StringBEM::internal
