#pragma once

#include <cmath>
#include <numeric>
#include <vector>

namespace StringBEM::internal
{
using Values = std::vector<double>;

/** x + factor y. */
inline Values plus(Values x, const Values &y, const double factor = 1)
{
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k] += factor * y[k];
  return x;
}

inline Values scaled(Values x, const double factor)
{
  for (double &value : x)
    value *= factor;
  return x;
}

/** The product, entry by entry. */
inline Values times(Values x, const Values &y)
{
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k] *= y[k];
  return x;
}

/** The quotient, entry by entry. */
inline Values over(Values x, const Values &y)
{
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k] /= y[k];
  return x;
}

inline double inner(const Values &x, const Values &y)
{
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.);
}

inline Values joined(Values x, const Values &y)
{
  x.insert(x.end(), y.begin(), y.end());
  return x;
}

inline Values slice(const Values &x, const std::size_t begin, const std::size_t size)
{
  return {x.begin() + begin, x.begin() + begin + size};
}

/** A number in [-1, 1) that looks random, but depends on its arguments only. */
inline double noise(const std::size_t index, const double seed = 0)
{
  return std::remainder(43758.5453 * std::sin(12.9898 * index + seed + 1), 2.);
}
} // namespace StringBEM::internal
