#pragma once

#include "operators/cauchy_data.h"
#include "operators/rigid_motions.h"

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

/** A matrix by rows. */
template <int dim>
struct SmallMatrix : std::array<Vec<dim>, dim>
{
  static SmallMatrix scalar(const double factor)
  {
    SmallMatrix matrix{};
    for (int d = 0; d < dim; ++d)
      matrix[d][d] = factor;
    return matrix;
  }

  /** Adds factor a a^T. */
  void add_square(const double factor, const Vec<dim> &a)
  {
    for (int d = 0; d < dim; ++d)
      (*this)[d] += (factor * a[d]) * a;
  }

  bool is_zero() const { return *this == scalar(0); }

  Vec<dim> operator*(const Vec<dim> &x) const
  {
    Vec<dim> product;
    for (int d = 0; d < dim; ++d)
      product[d] = dot((*this)[d], x);
    return product;
  }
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

/** The conditions on a surface, for all ranks. */
template <int dim>
struct Conditions
{
  /** Given tractions everywhere. */
  explicit Conditions(const Discretization<dim> &surface);

  /** Adds the part that the unknowns of all nodes determine. */
  void add_unknowns(const std::vector<double> &unknowns, CauchyData &data) const;

  /** The patch whose unknowns an interface patch shares, or else the patch itself. */
  unsigned int partner(const NodeSet<dim> &node_set, unsigned int patch) const;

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

/** The null space of the direct equation, body after body. */
template <int dim>
std::vector<FreeMotion<dim>> free_motions(const Discretization<dim> &surface,
                                          const Conditions<dim> &conditions);
} // namespace StringBEM::internal
