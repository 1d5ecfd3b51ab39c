#pragma once

#include "geometry/patch_string.h"
#include "kernels/quantity.h"
#include "quadrature/rule.h"

namespace StringBEM::internal
{
/** The sources of a quadrature rule as one target sees them, in packs for vector registers. */
template <int dim>
class Samples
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
  static constexpr std::size_t pack = 8;

  std::size_t size() const { return count; }

  /** Grows or shrinks, keeping what is there, with room for a whole register after the end. */
  void resize(const std::size_t size)
  {
    count = size;
    data.resize(std::max(data.size(), (size / pack + 2) * pack * n_fields));
  }

  double &operator()(const int field, const std::size_t k) { return data[index(field, k)]; }
  const double &operator()(const int field, const std::size_t k) const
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

private:
  static std::size_t index(const int field, const std::size_t k)
  {
    return (k / pack * n_fields + field) * pack + k % pack;
  }

  std::size_t count = 0;
  std::vector<double> data;
};

/** The kernel, what is wanted of it, and the modes that it multiplies. */
template <int dim>
struct Integrand
{
  KernelParameters kernel;
  Quantity quantity;
  Vec<dim> target_normal;
  const Element *element;
};

/** The string of a row of the direct equation, and the modes that its field multiplies. */
template <int dim>
struct RowIntegrand
{
  double poisson_ratio;
  Vec<dim> direction;
  double length;
  const Element *element;
};

/** The inner loops of near quadrature, in the widest registers of this processor. */
template <int dim>
struct PatchIntegrals
{
  static const PatchIntegrals &get();

  /**
   * Sets `samples` from a rule whose points are relative to `origin`, on a map that is expanded
   * about `origin`. The rule is padded.
   */
  void (*place)(const PolynomialMap<dim> &map, const Ref &origin, const PatchString<dim> &string,
                const Vec<dim> &target, Rule &rule, Samples<dim> &samples);

  /** Sets matrix[value][component][mode] to the integrals of the modes. Not for stresses. */
  void (*of_modes)(const Integrand<dim> &integrand, Samples<dim> &samples, double *matrix);

  /** Adds the displacement and stress of the density with coefficients[component][mode]. */
  void (*of_density)(const Integrand<dim> &integrand, Samples<dim> &samples,
                     const double *coefficients, double *values);

  /**
   * Sets matrix[layer][row][component][mode] to the work of the modes against the string's field:
   * first as tractions, then as displacements. The samples have no strings of their own.
   */
  void (*of_row)(const RowIntegrand<dim> &integrand, Samples<dim> &samples, double *matrix);

  /** Adds Somigliana's field of a single and a double layer, given by their coefficients. */
  void (*of_layers)(const Integrand<dim> &integrand, Samples<dim> &samples,
                    const double *single_layer, const double *double_layer, double *values);
};
} // namespace StringBEM::internal
