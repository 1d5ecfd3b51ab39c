#pragma once

#include <vector>

namespace StringBEM::internal
{
/** The material of a subdomain, in units of the host's shear modulus. */
struct Elasticity
{
  /** In 2D, the ratio of plane strain that gives the same equations. */
  double poisson_ratio;
  double shear_modulus = 1;
};

/** The displacement and the traction at a range of nodes, `dim` values each. */
struct CauchyData
{
  static CauchyData zeros(const std::size_t size)
  {
    return {std::vector<double>(size), std::vector<double>(size)};
  }

  std::vector<double> displacement, traction;
};
} // namespace StringBEM::internal
