#include <stringbem/kernels/material.h>

#include "base/format.h"

#include <stringbem/base/exceptions.h>

#include <cmath>

namespace StringBEM
{
using internal::format;

Material Material::from_young_poisson(const double young, const double poisson,
                                      const PlaneModel model)
{
  if (!(young > 0 && std::isfinite(young)))
    throw InputError("Young's modulus is " + format(young) + ", but must be positive and finite.");
  if (!(poisson > -1 && poisson <= 0.5))
    throw InputError("Poisson's ratio is " + format(poisson, 12) +
                     ", but must be above -1 and at most 0.5.");
  return {young / (2 * (1 + poisson)), poisson, model};
}

Material Material::from_lame(const double lambda, const double mu, const PlaneModel model)
{
  if (!(mu > 0 && std::isfinite(mu)))
    throw InputError("the shear modulus is " + format(mu) + ", but must be positive and finite.");
  if (!(3 * lambda + 2 * mu > 0))
    throw InputError("Lame's lambda is " + format(lambda) +
                     ", but must be above -2/3 of the shear modulus.");
  return {mu, std::isinf(lambda) ? 0.5 : lambda / (2 * (lambda + mu)), model};
}

Material Material::with_density(const double density) const
{
  if (!(density >= 0 && std::isfinite(density)))
    throw InputError("the density is " + format(density) +
                     ", but must be finite and not negative.");
  Material material = *this;
  material.rho = density;
  return material;
}

Material Material::with_thermal_expansion(const double expansion) const
{
  if (!std::isfinite(expansion))
    throw InputError("the thermal expansion is " + format(expansion) + ", but must be finite.");
  Material material = *this;
  material.alpha = expansion;
  return material;
}
} // namespace StringBEM
