#pragma once

#include "coupling/interface.h"
#include "coupling/sparse_rows.h"

#include <stringbem/geometry/surface.h>

#include <memory>
#include <mutex>

namespace StringBEM::internal
{
/**
 * The finite element displacements on the interface, and the maps between them and the nodes of the
 * surface. T holds the values of the constrained shape functions at the nodes, Q the nodes' weights
 * and M = T' Q T. A trace vector has an entry for each function whose degree of freedom this rank
 * owns. A nodal vector has `dim` entries per node of this rank. All functions but size() and
 * index_of() are collective.
 */
template <int dim>
class TraceSpace
{
public:
  /** The first cells of the surface are the faces of the interface. */
  TraceSpace(const Interface<dim> &interface, const Surface<dim> &surface);

  std::size_t size() const { return owned.indices.size(); }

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

  /** Where one of `dofs` is in that list. */
  std::size_t index_of(const Dof dof) const
  {
    return std::lower_bound(dofs.begin(), dofs.end(), dof) - dofs.begin();
  }

  /** The node at which the function of one of `dofs` is largest. */
  dealii::Point<dim> place_of(Dof dof) const;

  const Surface<dim> surface;

  /** The degrees of freedom of all ranks' entries, in ascending order. */
  std::vector<Dof> dofs;

  /** Those that this rank owns, and where they are among all that it owns. */
  DofEntries owned;
  std::vector<std::size_t> owned_rows;

  /** For each entry: its share of the area, and the radius of a ball with its surface's area. */
  Values areas, radii;

  /** The nodal vectors of the weights, and of 1 on the interface and 0 on cavities. */
  Values weights, on_interface;

private:
  /** One term w (L + s D)^-1 of the rational approximation to the inverse square root of L. */
  struct Shift
  {
    double weight;
    SparseInverse solve;
  };

  /** Makes T for this rank's nodes, and M for its entries. */
  void assemble(const Interface<dim> &interface);

  void make_half_laplacian() const;

  Ranks ranks;
  std::vector<unsigned int> regions;
  std::vector<std::size_t> nearest_nodes;
  SparseRows basis, mass;
  SparseInverse inverse_mass;

  mutable std::once_flag has_half_laplacian;
  mutable SparseRows laplacian;
  mutable std::vector<Shift> shifts;
};
} // namespace StringBEM::internal
