#pragma once

#include "geometry/patch_string.h"
#include "kernels/quantity.h"
#include "operators/samples.h"
#include "quadrature/rule.h"

namespace StringBEM::internal
{
/** A patch as one target sees it. */
template <int dim>
struct PatchView
{
  /** It is expanded about `origin`, which the points of a rule are relative to. */
  const PolynomialMap<dim> &map;
  Ref origin;
  const PatchString<dim> &string;
  Vec<dim> target;
};

inline Rounding rounding_for(const KernelParameters &kernel)
{
  return kernel.kind == Kernel::loaded ? Rounding::to_tolerance : Rounding::none;
}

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

  /** Sets `samples` from a rule, with the first `n_rounded` of its points in single precision. */
  void (*place)(const PatchView<dim> &view, const Rule &rule, std::size_t n_rounded,
                Samples<dim> &samples);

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

  /** Adds Somigliana's field of a single and a double layer, given by their coefficients. No
   * sample may be rounded. */
  void (*of_layers)(const Integrand<dim> &integrand, Samples<dim> &samples,
                    const double *single_layer, const double *double_layer, double *values);
};
} // namespace StringBEM::internal
