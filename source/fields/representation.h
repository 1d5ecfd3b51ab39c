#pragma once

#include "fields/surface_fields.h"
#include "operators/somigliana_field.h"
#include "solver/solved_problem.h"

namespace StringBEM::internal
{
/**
 * The elastic field that the unknowns of an equation stand for, in the surface's frame and without
 * the particular solution.
 */
template <int dim>
class Representation
{
public:
  virtual ~Representation() = default;

  /** Collective on a distributed surface, where each rank passes those that it is closest to. */
  virtual std::vector<PointField<dim>>
  in_material(const std::vector<MaterialPoint<dim>> &points) const = 0;

  /** The first `n_attached_cells` have no given traction. Collective. */
  virtual SurfaceFields<dim> on_surface(const Loading<dim> &loading,
                                        unsigned int n_attached_cells) const = 0;

  /** The relative error of quadrature, summation and GMRES that on_surface() does not see. */
  virtual double algebraic_error(const SolveStatistics &statistics) const = 0;
};

/** How much the indirect equation amplifies smooth errors: the condition number of GMRES's rate. */
inline double amplification(const SolveStatistics &statistics)
{
  if (statistics.iterations == 0 || statistics.formulation == Formulation::direct)
    return 1;
  const double rate = std::pow(statistics.residual, 1. / statistics.iterations);
  return std::pow((1 + rate) / (1 - rate), 2);
}

/** The layer of strings of a density. Collective. */
template <int dim>
std::unique_ptr<const Representation<dim>> represent(IndirectUnknowns<dim> unknowns);

/** Somigliana's identity. */
template <int dim>
std::unique_ptr<const Representation<dim>> represent(DirectUnknowns<dim> unknowns);
} // namespace StringBEM::internal
