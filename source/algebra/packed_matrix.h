#pragma once

#include "algebra/dense_algebra.h"

#include <variant>

namespace StringBEM::internal
{
/** A small matrix that is only multiplied by vectors, which takes as long as reading it. */
class PackedMatrix
{
public:
  PackedMatrix() = default;

  /** `factor` times `matrix`, in single precision if that keeps the relative `tolerance`. */
  PackedMatrix(double factor, const Dense &matrix, double tolerance);

  /** Adds the product with `x` to `y`, which must have room for `panel` - 1 more entries. */
  void add_product(const double *x, double *y) const;

  /** Asks the processor to start reading the entries. */
  void prefetch() const;

  /** The rows are stored in groups of this many, each by columns. */
  static constexpr unsigned int panel = 4;

private:
  unsigned int n_panels = 0, columns = 0;
  std::variant<std::vector<float>, std::vector<double>> entries;
};
} // namespace StringBEM::internal
