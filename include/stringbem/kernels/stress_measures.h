#pragma once

#include <stringbem/kernels/material.h>

#include <deal.II/base/symmetric_tensor.h>

#include <array>
#include <cmath>

namespace StringBEM
{
/**
 * The 3D stress that a stress stands for: in plane strain, zz = nu (xx + yy). For rock with a
 * stress in situ along z, use Solution::full_stress().
 */
template <int dim>
dealii::SymmetricTensor<2, 3> full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                                          const Material &material)
{
  dealii::SymmetricTensor<2, 3> full;
  for (int i = 0; i < dim; ++i)
    for (int j = i; j < dim; ++j)
      full[i][j] = stress[i][j];
  if (dim == 2 && material.plane_model() == PlaneModel::strain)
    full[2][2] = material.poisson_ratio() * dealii::trace(stress);
  return full;
}

/** The principal stresses, the most tensile first, as FailureCriterion takes them. NaN gives NaN.
 */
inline std::array<double, 3> principal_stresses(const dealii::SymmetricTensor<2, 3> &stress)
{
  const double size = stress.norm();
  if (size == 0 || !std::isfinite(size))
    return {0 * size, 0 * size, 0 * size};
  const auto pairs = dealii::eigenvectors(stress / size);
  return {size * pairs[0].first, size * pairs[1].first, size * pairs[2].first};
}

/** The von Mises stress. */
inline double von_mises(const dealii::SymmetricTensor<2, 3> &stress)
{
  return std::sqrt(1.5) * dealii::deviator(stress).norm();
}
} // namespace StringBEM
