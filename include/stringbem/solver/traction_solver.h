#pragma once

#include <stringbem/geometry/surface.h>
#include <stringbem/kernels/material.h>
#include <stringbem/operators/settings.h>
#include <stringbem/solver/loads.h>
#include <stringbem/solver/solid.h>
#include <stringbem/solver/solution.h>

#include <memory>
#include <optional>

namespace StringBEM
{
namespace internal
{
template <int dim>
struct SolverData;
}

/** How TractionSolver solves its linear system. */
enum class SolverMethod
{
  /** By GMRES, for each load anew. */
  iterative,
  /**
   * By factors that are made once, which pays for many loads. They are dense in 3D, which suits a
   * few thousand nodes, and hierarchical in 2D. One rank only.
   */
  factorised
};

/** Options of TractionSolver. */
struct SolverSettings : OperatorSettings
{
  /** GMRES gives up after this many iterations. */
  unsigned int max_iterations = 1000;

  /** The relative residual at which GMRES stops, from 1e-14 to 1e-1. By default `tolerance`. */
  std::optional<double> gmres_tolerance;

  /** How the linear system is solved. */
  SolverMethod method = SolverMethod::iterative;

  /**
   * The equation. The direct one has its own kernel and strings, and lowers the tolerances as far
   * as a slender body magnifies their errors.
   */
  Formulation formulation = Formulation::automatic;
};

/** Solves the problems of one surface and solid, for any number of loads. */
template <int dim>
class TractionSolver
{
public:
  /**
   * Does all the work that does not depend on the load. Collective.
   * @throws GeometryError if a string of your choice reaches the material.
   * @throws InputError if factors are asked for on several ranks, SizeError if they would not fit,
   * and ConvergenceError if they miss the tolerance.
   */
  TractionSolver(const Surface<dim> &surface, const Material &material,
                 const SolverSettings &settings = {});

  /**
   * The same for a solid with zones or supports. The patches are first graded toward the lines
   * where those end, so the surface of a solution may be finer than this one.
   * @throws InputError also if the zones are not those of the surface, if supports conflict or hold
   * no cell, or if they enclose an incompressible body.
   */
  TractionSolver(const Surface<dim> &surface, const Solid<dim> &solid,
                 const SolverSettings &settings = {});

  /**
   * The solution for `loads`. Collective.
   * @throws InputError if a load is not finite, refers to a material id that no cell has, drives
   * a motion that no support hinders, or is a remote stress on a bounded body.
   * @throws ConvergenceError if GMRES does not reach the tolerance, or the strings leave the
   * equation singular.
   */
  Solution<dim> solve(const Loads<dim> &loads) const;

private:
  std::shared_ptr<const internal::SolverData<dim>> data;
};
} // namespace StringBEM
