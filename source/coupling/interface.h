#pragma once

#include "base/ranks.h"

#include <stringbem/base/deal_ii.h>
#include <stringbem/coupling/dof_entries.h>
#include <stringbem/geometry/surface_mesh.h>

#include <deal.II/base/point.h>

#include <optional>
#include <set>

namespace StringBEM::internal
{
using Dof = dealii::types::global_dof_index;

/** A finite element space as the rows of this rank's matrix see it. */
struct Unknowns
{
  Ranks ranks;
  DofEntries owned;

  /** For each owned one: the direction of a displacement, or from `dim` on another component. */
  std::vector<unsigned char> components;

  /** For each owned one: whether the user's constraints determine it. */
  std::vector<bool> is_constrained;
};

/** The faces of a finite element mesh that the solid is attached to, the same on all ranks. */
template <int dim>
struct Interface
{
  /** The share of an unconstrained degree of freedom in a shape function's coefficient. */
  struct Term
  {
    Dof dof;
    double weight;
  };

  struct Face
  {
    /** Its number within its cell. */
    unsigned int number = 0;

    /** A unit vector from its centre into its cell. */
    dealii::Tensor<1, dim> inward;

    /** Entry `dim * j + d` belongs to the face's scalar shape function j, in direction d. */
    std::vector<std::vector<Term>> terms;
  };

  /** The cells of `mesh` are `faces`, with the boundary ids as material ids. */
  SurfaceMesh<dim> mesh;
  std::vector<Face> faces;

  /** The values of the scalar shape functions of the face with that number, at a point of it. */
  std::function<std::vector<double>(unsigned int, const dealii::Point<dim - 1> &)> shape_values;

  /** The degree of those functions. */
  unsigned int degree = 0;

  /** In 2D, the projection onto the directions in which constraints keep the mesh from moving. */
  dealii::Tensor<2, dim> held_directions;

  Unknowns unknowns;
};

/** Collective. Only the faces travel between ranks. */
template <int dim>
Interface<dim> gather_interface(const dealii::Mapping<dim, dim> &mapping,
                                const dealii::DoFHandler<dim, dim> &dof_handler,
                                const dealii::AffineConstraints<double> &constraints,
                                const std::set<dealii::types::boundary_id> &ids,
                                std::optional<unsigned int> first_component);
} // namespace StringBEM::internal
