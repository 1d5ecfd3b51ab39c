#pragma once

#include <algorithm>
#include <vector>

namespace StringBEM::internal
{
/** The sources of a quadrature rule as one target sees them, in packs for vector registers. */
template <int dim, typename Real>
class SampleSet
{
public:
  /** What is stored for each. The offset runs from the source to the target. */
  enum Field
  {
    offset = 0,
    direction = dim,
    length = 2 * dim,
    weight,
    u,
    v,
    n_fields
  };

  /** A multiple of the width of any register. */
  static constexpr std::size_t pack = 64 / sizeof(Real);

  std::size_t size() const { return count; }

  /** Grows or shrinks, keeping what is there, with room for a whole register after the end. */
  void resize(const std::size_t size)
  {
    count = size;
    if (const std::size_t needed = (size / pack + 2) * pack * n_fields; data.size() < needed)
      data.resize(needed);
  }

  Real &operator()(const int field, const std::size_t k) { return data[index(field, k)]; }
  const Real &operator()(const int field, const std::size_t k) const
  {
    return data[index(field, k)];
  }

  /** Fills up the last register with weightless copies of the first sample. */
  void pad(const std::size_t width)
  {
    for (; count % width != 0; ++count)
      for (int field = 0; field < n_fields; ++field)
        (*this)(field, count) = field == weight ? 0 : (*this)(field, 0);
  }

  /** Lengths are multiples of this, which keeps their powers within the range of float. */
  double unit = 1;

private:
  static std::size_t index(const int field, const std::size_t k)
  {
    return (k / pack * n_fields + field) * pack + k % pack;
  }

  std::size_t count = 0;
  std::vector<Real> data;
};

/** Whether samples may be in single precision, which only the loaded kernel in 3D can bear. */
enum class Rounding
{
  none,
  to_tolerance
};

/** The samples of one patch. */
template <int dim>
struct Samples
{
  void clear()
  {
    exact.resize(0);
    rounded.resize(0);
  }

  Rounding rounding = Rounding::none;
  SampleSet<dim, double> exact;
  SampleSet<dim, float> rounded;
};
} // namespace StringBEM::internal
