#pragma once

#include "base/small_matrix.h"
#include "geometry/boundary.h"

#include <stringbem/solver/solid.h>

namespace StringBEM::internal
{
/**
 * A field in one subdomain that bears its weight, its heat and the remote stress, so that the rest
 * solves Navier's equation without them. It is in the surface's frame. See doc/theory.md.
 */
template <int dim>
struct ParticularSolution
{
  /** With w(g) = (g.x) x - |x|^2 g / 2, whose strain is (g.x) I. */
  static Vec<dim> swelling(const Vec<dim> &g, const Vec<dim> &x)
  {
    return dot(g, x) * x - (dot(x, x) / 2) * g;
  }

  Vec<dim> displacement(const Vec<dim> &x) const
  {
    return translation + strain * x + swelling(expansion_gradient, x) -
           compressibility * swelling(body_force, x - centre);
  }

  /** The stress of the weight is this times -I. */
  double pressure(const Vec<dim> &x) const { return dot(body_force, x - centre); }

  /** Whether the remote stress is part of it. */
  bool bears_remote_stress = false;

  Vec<dim> translation{};
  SmallMatrix<dim> strain{};
  Vec<dim> expansion_gradient{};

  /** The force per volume that the remote stress does not bear, and the strain per pressure. */
  Vec<dim> body_force{}, centre{};
  double compressibility = 0;
};

/**
 * One for each subdomain.
 * @throws InputError if the loads do not suit the solid, or the temperature is not linear.
 */
template <int dim>
std::vector<ParticularSolution<dim>> particular_solutions(const Boundary<dim> &boundary,
                                                          const SolidParts<dim> &solid,
                                                          const LoadSum<dim> &loads);

/** The strain of a material under a stress. In 2D that is in its plane. */
template <int dim>
dealii::SymmetricTensor<2, dim> strain_under(const dealii::SymmetricTensor<2, dim> &stress,
                                             const Material &material)
{
  const double nu = material.effective_poisson_ratio(dim);
  return (stress - (dim == 2 ? nu : nu / (1 + nu)) * dealii::trace(stress) *
                       dealii::unit_symmetric_tensor<dim>()) /
         (2 * material.shear_modulus());
}
} // namespace StringBEM::internal
