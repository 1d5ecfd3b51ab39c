#pragma once

#include "operators/cauchy_data.h"
#include "operators/rigid_motions.h"
#include "solver/local_support.h"

namespace StringBEM::internal
{
/** What holds on a patch. */
enum class PatchKind
{
  /** The traction is given. */
  free,
  /** Some of the displacement is given, or a spring ties it to the traction. */
  supported,
  /** One side of a bonded interface. */
  bonded
};

/**
 * Each node has `dim` unknowns. Up to given values, its displacement and its traction are symmetric
 * matrices times the unknowns of a node: its own, or on an interface those of the other side.
 */
template <int dim>
struct NodeCondition
{
  SmallMatrix<dim> to_displacement, to_traction;
  std::size_t displacement_from, traction_from;
};

/** The conditions at the nodes that a rank holds. */
template <int dim>
struct Conditions
{
  /** Given tractions everywhere but on interfaces. */
  explicit Conditions(const Discretization<dim> &surface);

  /** The same with the supports of a solid. */
  Conditions(const Discretization<dim> &surface, const SolidParts<dim> &solid);

  /** Adds the part that the unknowns determine. Both are at the nodes from `first` on. */
  void add_unknowns(std::size_t first, const std::vector<double> &unknowns, CauchyData &data) const;

  std::vector<NodeCondition<dim>> nodes;

  /** By patch. */
  std::vector<PatchKind> kinds;
};

/** A rigid motion that nothing hinders. Those of a body are orthonormal on its surface. */
template <int dim>
struct FreeMotion
{
  unsigned int body;
  RigidMotion<dim> motion;
};

/** The null space of the direct equation, body after body. Collective. */
template <int dim>
std::vector<FreeMotion<dim>> free_motions(const Discretization<dim> &surface,
                                          const Conditions<dim> &conditions);

/**
 * By body, the projection of a field at this rank's nodes onto the motions, as one rigid motion.
 * Collective.
 */
template <int dim>
std::vector<RigidMotion<dim>> part_along(const std::vector<FreeMotion<dim>> &motions,
                                         const RigidMotions<dim> &bodies,
                                         const std::vector<double> &field);
} // namespace StringBEM::internal
