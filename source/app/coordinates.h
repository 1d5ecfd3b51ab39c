#pragma once

// Between the vectors of the library and the variables and values of expressions.

#include <deal.II/base/tensor.h>

#include <string>
#include <vector>

namespace StringBEM::App
{
using Names = std::vector<std::string>;

/** x, y and perhaps z, after each of the prefixes. */
template <int dim>
Names axes(const Names &prefixes = {""})
{
  Names names;
  for (const std::string &prefix : prefixes)
    for (int d = 0; d < dim; ++d)
      names.push_back(prefix + "xyz"[d]);
  return names;
}

template <int dim>
std::vector<double> variables(const std::initializer_list<dealii::Tensor<1, dim>> vectors)
{
  std::vector<double> all;
  for (const dealii::Tensor<1, dim> &vector : vectors)
    for (int d = 0; d < dim; ++d)
      all.push_back(vector[d]);
  return all;
}

template <int dim>
dealii::Tensor<1, dim> to_vector(const double *const values)
{
  dealii::Tensor<1, dim> vector;
  for (int d = 0; d < dim; ++d)
    vector[d] = values[d];
  return vector;
}
} // namespace StringBEM::App
