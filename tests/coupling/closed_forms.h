#pragma once

#include <stringbem/kernels/material.h>

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>

/** Closed forms with a region inside an unbounded solid. 2D is plane strain. */
namespace exact
{
using dealii::Point;
using dealii::SymmetricTensor;
using dealii::Tensor;
using StringBEM::Material;

template <int dim>
SymmetricTensor<2, dim> strain_of(const SymmetricTensor<2, dim> &stress, const Material &material)
{
  const double nu = material.poisson_ratio();
  return (stress -
          nu / (1 + (dim - 2) * nu) * trace(stress) * dealii::unit_symmetric_tensor<dim>()) /
         (2 * material.shear_modulus());
}

/** Eshelby's uniform strain in a round inclusion. */
template <int dim>
SymmetricTensor<2, dim> eshelby_strain(const SymmetricTensor<2, dim> &remote,
                                       const Material &inside, const Material &outside)
{
  const auto compliance = [](const Material &material)
  {
    return trace(strain_of(dealii::unit_symmetric_tensor<dim>(), material));
  };
  const double nu = outside.poisson_ratio(), mu = outside.shear_modulus();
  const double beta = dim == 2 ? (3 - 4 * nu) / (4 - 4 * nu) : 2 * (4 - 5 * nu) / (15 * (1 - nu));
  const double spring = 2. * (dim - 1) / dim * mu;
  const double swelling = trace(remote) / dim * (1 + spring * compliance(outside)) *
                          compliance(inside) / (1 + spring * compliance(inside));
  return swelling / dim * dealii::unit_symmetric_tensor<dim>() +
         deviator(remote) / (2 * mu) / (1 + beta * (inside.shear_modulus() / mu - 1));
}

/** Hooke's law for a displacement gradient. */
template <int dim>
SymmetricTensor<2, dim> stress_of(const Tensor<2, dim> &gradient, const Material &material)
{
  const double nu = material.poisson_ratio();
  return 2 * material.shear_modulus() *
         (symmetrize(gradient) +
          nu / (1 - 2 * nu) * trace(gradient) * dealii::unit_symmetric_tensor<dim>());
}

/** The displacement around Kirsch's or Goodier's hole at the origin, under any remote stress. */
template <int dim>
struct RoundHole
{
  Material material;
  SymmetricTensor<2, dim> remote;
  double radius;

  Tensor<1, dim> operator()(const Point<dim> &x) const
  {
    const double nu = material.poisson_ratio(), ratio = radius / x.norm();
    const Tensor<1, dim> sheared = deviator(remote) * x;
    const Tensor<1, dim> radial = sheared * x / x.norm_square() * x;
    const double factor = dim == 2 ? 1 : 2.5 / (7 - 5 * nu);
    const Tensor<1, dim> of_shear = 2 * (1 - 2 * nu) * sheared + dim * radial +
                                    dim * ratio * ratio * (2. / (dim + 2) * sheared - radial);
    return strain_of(remote, material) * x +
           std::pow(ratio, dim) / (2 * material.shear_modulus()) *
               (factor * of_shear + trace(remote) / (dim * (dim - 1)) * x);
  }

  /** By central differences, to about 1e-9. */
  SymmetricTensor<2, dim> stress(const Point<dim> &x) const
  {
    constexpr double step = 1e-5;
    Tensor<2, dim> gradient;
    for (int d = 0; d < dim; ++d)
    {
      const Tensor<1, dim> h = step * Point<dim>::unit_vector(d);
      gradient[d] = ((*this)(x + h) - (*this)(x - h)) / (2 * step);
    }
    return stress_of(gradient, material);
  }
};

/**
 * A smooth body force in the unit ball, with Kelvin's field of a net force outside. Its Galerkin
 * vector is g(s) times a direction, where s = |x|^2. Outside g is sqrt(s) or s log(s) / 2, and
 * inside the Taylor polynomial of that about s = 1.
 */
template <int dim>
struct SmearedForce
{
  Material material;

  /** In 2D, the length that the logarithm refers to. */
  double length = 1;

  Tensor<1, dim> operator()(const Point<dim> &x) const
  {
    const double s = x.norm_square(), nu = material.poisson_ratio();
    const double shift = dim == 2 ? 7 - 8 * nu + 2 * (3 - 4 * nu) * std::log(length) : 0;
    return ((2 * (1 - nu) * (2 * dim * g(1, s) + 4 * s * g(2, s)) - 2 * g(1, s) - shift) *
                direction() -
            4 * g(2, s) * (x * direction()) * x) /
           (2 * material.shear_modulus());
  }

  Tensor<1, dim> body_force(const Point<dim> &x) const
  {
    const double s = x.norm_square();
    return -4 * (1 - material.poisson_ratio()) *
           (dim * (dim + 2) * g(2, s) + 4 * (dim + 2) * s * g(3, s) + 4 * s * s * g(4, s)) *
           direction();
  }

private:
  static Tensor<1, dim> direction()
  {
    Tensor<1, dim> result;
    for (int d = 0; d < dim; ++d)
      result[d] = d + 1;
    return result;
  }

  /** The k-th derivative, for k > 0. */
  static double g(const int k, const double s)
  {
    double result = 0;
    if (s < 1)
    {
      for (int j = 5; j >= k; --j)
        result = g(j, 1) + result * (s - 1) / (j - k + 1);
      return result;
    }
    if (dim == 2 && k == 1)
      return (std::log(s) + 1) / 2;
    result = 0.5;
    for (int j = 4 - dim; j < k; ++j)
      result *= (dim == 2 ? 1 : 0.5) - j;
    return s == 1 ? result : result * std::pow(s, (dim == 2 ? 1 : 0.5) - k);
  }
};
} // namespace exact
