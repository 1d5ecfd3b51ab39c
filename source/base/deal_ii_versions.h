#pragma once

// One spelling for what deal.II's releases spell differently.

#include <deal.II/base/config.h>
#include <deal.II/grid/reference_cell.h>

#include <mpi.h>

namespace StringBEM::internal
{
#if DEAL_II_VERSION_GTE(9, 8, 0)
template <int dim>
using ReferenceCellOf = dealii::ReferenceCell<dim>;

template <int dim>
dealii::Point<dim> vertex_of(const ReferenceCellOf<dim> &cell, const unsigned int vertex)
{
  return cell.vertex(vertex);
}

template <int dim, int spacedim>
const dealii::Mapping<dim, spacedim> &linear_mapping(const ReferenceCellOf<dim> &cell)
{
  return cell.template get_default_linear_mapping<spacedim>();
}
#else
template <int dim>
using ReferenceCellOf = dealii::ReferenceCell;

template <int dim>
dealii::Point<dim> vertex_of(const ReferenceCellOf<dim> &cell, const unsigned int vertex)
{
  return cell.template vertex<dim>(vertex);
}

template <int dim, int spacedim>
const dealii::Mapping<dim, spacedim> &linear_mapping(const ReferenceCellOf<dim> &cell)
{
  return cell.template get_default_linear_mapping<dim, spacedim>();
}
#endif

/** The orientation of a face that is neither turned nor flipped. */
#if DEAL_II_VERSION_GTE(9, 7, 0)
constexpr auto default_face_orientation = dealii::numbers::default_geometric_orientation;
#else
constexpr unsigned char default_face_orientation = 1;
#endif

/** The ranks that share a triangulation or a DoFHandler. */
template <typename Mesh>
MPI_Comm communicator_of(const Mesh &mesh)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}
} // namespace StringBEM::internal
