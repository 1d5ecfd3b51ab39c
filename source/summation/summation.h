#pragma once

#include "base/ranks.h"
#include "kernels/quantity.h"
#include "summation/points.h"

#include <stringbem/summation/summation_method.h>

#include <memory>
#include <vector>

namespace StringBEM::internal
{
/** What is to be summed, how well and by whom. */
struct SummationSettings
{
  KernelParameters kernel;
  Quantity quantity = Quantity::traction;
  double tolerance = 1e-6;
  SummationMethod method = SummationMethod::automatic;

  /** How often the sum will be applied, roughly: it decides how much planning pays. */
  unsigned int expected_applications = 1;

  /** Each rank passes its own sources and targets. Planning and applying are collective. */
  Ranks ranks;

  /** How many times more the caller magnifies rounding errors than those of the expansions. */
  double sensitivity_to_rounding = 1;
};

/**
 * The field of fixed sources at fixed targets, for any strengths. A source at exactly the
 * position of a target contributes nothing to it.
 */
class Summation
{
public:
  virtual ~Summation() = default;

  /**
   * The values of this rank's targets, for the strengths of its sources: their density times their
   * quadrature weight. Several threads may call it at once.
   */
  virtual std::vector<double> apply(const std::vector<double> &strengths) const = 0;
};

/**
 * Plans one of three sums:
 * - from a Source to a Target, the n_values() values of the strings' field;
 * - from a LayerPoint to a Source, the transpose of that sum for displacement and traction, which
 *   has `dim` values;
 * - from a LayerPoint to a Target, Somigliana's Quantity::displacement_and_stress.
 *
 * The fast multipole method meets the tolerance relative to the norm of the values
 * at all targets, unless the sources' fields cancel. Positions and strings must be finite.
 * @throws InputError if that method is demanded at a tolerance below 1e-12.
 */
template <int dim, template <int> typename From, template <int> typename To>
std::unique_ptr<Summation> make_summation(const std::vector<From<dim>> &sources,
                                          const std::vector<To<dim>> &targets,
                                          const SummationSettings &settings);

/**
 * An estimate of the bytes that a Summation holds on a rank with `n_targets` targets of its own,
 * for `n_sources` on all ranks, during one application. It does not communicate.
 */
double summation_memory(int dim, std::size_t n_sources, std::size_t n_targets,
                        const SummationSettings &settings);
} // namespace StringBEM::internal
