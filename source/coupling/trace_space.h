#pragma once

#include "coupling/interface.h"
#include "coupling/values.h"

#include <stringbem/geometry/surface.h>

#include <memory>
#include <mutex>

namespace StringBEM::internal
{
class SparseSolver;

/**
 * The finite element displacements on the interface, and the maps between them and the nodes of the
 * surface. T holds the values of the constrained shape functions at the nodes, Q the nodes' weights
 * and M = T' Q T. A trace vector has an entry per function and is whole on every rank. A nodal
 * vector has `dim` entries per node of this rank. Functions that take nodal vectors or this rank's
 * entries are collective.
 */
template <int dim>
class TraceSpace
{
public:
  /** The first cells of the surface are the faces of the interface. */
  TraceSpace(const Interface<dim> &interface, const Surface<dim> &surface);

  std::size_t size() const { return dofs.size(); }

  /** T x. */
  Values at_nodes(const Values &x) const;

  /** T' Q f. */
  Values integrate(const Values &nodal) const;

  /** The inverse of M times b. */
  Values solve_mass(const Values &b) const;

  /** The trace vector that is closest to a nodal one. */
  Values project(const Values &nodal) const { return solve_mass(integrate(nodal)); }

  /** The nodal vector of a function of the node. */
  Values sample(const std::function<dealii::Tensor<1, dim>(const typename Surface<dim>::Node &)>
                    &field) const;

  /** The sum of x[i] y[i] on the closed surface of each entry. */
  Values sum_by_region(const Values &x, const Values &y) const;

  /**
   * Roughly the square root of the surface Laplacian, times x. Like the stiffness of the solid it
   * has order one, and is of size 1 / radius on smooth functions.
   */
  Values half_laplacian(const Values &x) const;

  /** The trace vector with the given values at the `owned` entries of each rank, and back. */
  Values from_owned(const Values &values) const;
  Values to_owned(const Values &x) const;

  const Surface<dim> surface;

  /** The degree of freedom of each entry, in ascending order. */
  std::vector<Dof> dofs;

  /** Those that this rank owns, and where they are among all that it owns. */
  DofEntries owned;
  std::vector<std::size_t> owned_rows;

  /** For each entry: its share of the area, and the radius of a ball with its surface's area. */
  Values areas, radii;

  /** For each entry, the node at which its function is largest. */
  std::vector<std::size_t> nearest_nodes;

  /** The nodal vectors of the weights, and of 1 on the interface and 0 on cavities. */
  Values weights, on_interface;

private:
  /** A sparse matrix, row after row. */
  using Rows = std::vector<std::vector<std::pair<unsigned int, double>>>;

  /** One term w (L + s D)^-1 of the rational approximation to the inverse square root of L. */
  struct Shift
  {
    double weight;
    std::shared_ptr<const SparseSolver> solver;
  };

  void make_half_laplacian() const;

  Ranks ranks;
  std::vector<unsigned int> regions, owned_entries;
  Rows basis, mass;
  std::shared_ptr<const SparseSolver> mass_solver;

  mutable std::once_flag has_half_laplacian;
  mutable Rows laplacian;
  mutable std::vector<Shift> shifts;
};
} // namespace StringBEM::internal
