#pragma once

#include "operators/cauchy_data.h"
#include "operators/layer_potential.h"
#include "solver/conditions.h"
#include "solver/reactions.h"

#include <variant>

namespace StringBEM::internal
{
/** What the indirect equation gives: `dim` values of the density at each node of this rank. */
template <int dim>
struct IndirectUnknowns
{
  std::shared_ptr<const LayerPotential<dim>> potential;
  std::vector<double> density;
};

/** What the direct equation gives, in the surface's frame and without the particular solution. */
template <int dim>
struct DirectUnknowns
{
  /** A stringless_quadrature(), with the settings that it is to be used with. */
  std::shared_ptr<const SurfaceQuadrature<dim>> quadrature;
  OperatorSettings settings;

  /** By subdomain. */
  std::vector<Elasticity> materials;

  /** At the nodes that this rank holds. */
  CauchyData data;

  /** An independent solution on the same patches, whose difference tells the error. */
  std::shared_ptr<const Discretization<dim>> check_surface;
  CauchyData check;

  /** Errors are relative to at least this stress, since given displacements may cause none. */
  double least_stress = 0;

  /** As in SolveStatistics. */
  double reaction_mismatch = 0;
};

/** What changes when finite elements fill some of the cavities. */
template <int dim>
struct Attachment
{
  /** The first cells of the surface border them, and have no traction but the solution's own. */
  unsigned int n_cells = 0;

  /** The remote displacement that they share with the solid, in the user's units. */
  dealii::Tensor<1, dim> translation;
  dealii::SymmetricTensor<2, dim> strain;
};

/** All that a Solution is made from. */
template <int dim>
struct SolvedProblem
{
  std::variant<IndirectUnknowns<dim>, DirectUnknowns<dim>> unknowns;
  Loading<dim> loading;
  SolveStatistics statistics;

  /** By body, a rigid motion that is to be taken off the displacement. */
  std::vector<RigidMotion<dim>> drifts = {};

  std::map<std::string, Reaction<dim>> reactions = {};
  Attachment<dim> attachment = {};
};
} // namespace StringBEM::internal
