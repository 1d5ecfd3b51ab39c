#pragma once

// Arrays cross by the buffer protocol, and not by NumPy's own interface. So one build serves all
// versions of NumPy, also those that are newer than its pybind11.

#include <stringbem/base/exceptions.h>

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <vector>

namespace StringBEM::Python
{
namespace py = pybind11;

/** Rows of numbers, which NumPy can view. */
struct Table
{
  std::size_t n_columns = 1;
  std::vector<double> values = {};

  void append(const double value) { values.push_back(value); }

  template <int dim>
  void append(const dealii::Tensor<1, dim> &vector)
  {
    for (int d = 0; d < dim; ++d)
      values.push_back(vector[d]);
  }

  void append(const dealii::SymmetricTensor<2, 3> &stress)
  {
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        values.push_back(stress[i][j]);
  }
};

/** The numbers of a contiguous array of doubles, whose count must be a multiple of `n_columns`. */
inline std::vector<double> numbers_of(const py::buffer &array, const std::size_t n_columns = 1)
{
  const py::buffer_info info = array.request();
  if (info.format != "d" || PyBuffer_IsContiguous(info.view(), 'C') == 0 ||
      info.size % n_columns != 0)
    throw InputError("expected a contiguous array of doubles with " + std::to_string(n_columns) +
                     " columns.");
  const auto *const first = static_cast<const double *>(info.ptr);
  return {first, first + info.size};
}

template <int dim>
std::vector<dealii::Point<dim>> points_of(const py::buffer &array)
{
  const std::vector<double> numbers = numbers_of(array, dim);
  std::vector<dealii::Point<dim>> points(numbers.size() / dim);
  for (std::size_t k = 0; k < numbers.size(); ++k)
    points[k / dim][k % dim] = numbers[k];
  return points;
}

/** For functions that touch no Python object, and may take long. */
using WithoutGil = py::call_guard<py::gil_scoped_release>;
} // namespace StringBEM::Python
