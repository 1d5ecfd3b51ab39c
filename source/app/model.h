#pragma once

#include <stringbem/io/write_vtu.h>
#include <stringbem/solver/adaptivity.h>

namespace StringBEM::App
{
/** A problem without its loads, with the defaults that the program and the Python package share. */
template <int dim>
struct Model
{
  /** The surface to start from. @throws InputError if it has more than `max_nodes`. */
  Surface<dim> discretize(MPI_Comm communicator) const;

  /** That surface, graded toward the lines where a support, a material or a load ends. */
  Surface<dim> graded(const Surface<dim> &surface, const Loads<dim> &loads) const;

  /** Warnings about loads that are valid, but seldom meant. */
  std::vector<std::string> doubts_about(const Loads<dim> &loads) const;

  /** Gives `vtu` a field for each group of the mesh, unless there are too many. */
  void name_groups_in_results();

  SurfaceMesh<dim> mesh;
  Domain domain;
  Ground<dim> ground;
  Solid<dim> solid;

  std::optional<unsigned int> degree = {};
  unsigned int refinements = 0;
  double smoothing_angle = 0;
  Facets facets = Facets::remeshed;

  /** A problem that starts with more nodes is refused. */
  std::size_t max_nodes = 20'000'000;

  /** A target error of 0 asks for a single solve. */
  AdaptiveSettings solver = {};

  VtuSettings vtu = {};
};

/** The tolerance that goes with a target error, or with none if that is 0. */
double default_tolerance(double target_error);

/** The word for it, as in the parameter Domain. */
inline std::string name_of(const Domain domain)
{
  return domain == Domain::interior   ? "interior"
         : domain == Domain::exterior ? "exterior"
                                      : "ground";
}

/** The word for an equation that was solved, as in the parameter Formulation. */
inline std::string name_of(const Formulation formulation)
{
  return formulation == Formulation::direct ? "direct" : "indirect";
}

/** The remote stress at the centre of the box around a mesh, as pictures show it. */
template <int dim>
dealii::SymmetricTensor<2, dim> central_remote_stress(const SurfaceMesh<dim> &mesh,
                                                      const Loads<dim> &loads);
} // namespace StringBEM::App
