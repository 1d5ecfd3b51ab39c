#pragma once

#include "kernels/quantity.h"
#include "summation/points.h"

#include <cstddef>
#include <string>
#include <vector>

namespace StringBEM::internal
{
/** Sources that follow each other in memory, with their strengths. */
template <typename Point>
struct SourcesOf
{
  const Point *sources;
  const double *strengths;
  std::size_t size;
};

/** Targets that follow each other in memory, with their values. */
template <typename Point>
struct TargetsOf
{
  const Point *targets;
  double *values;
  std::size_t size;
};

/** Strings with `dim` strengths each. */
template <int dim>
using SourceBlock = SourcesOf<Source<dim>>;

/** Points with n_values() values each. */
template <int dim>
using TargetBlock = TargetsOf<Target<dim>>;

/** Points of layers with 2 `dim` strengths each. */
template <int dim>
using LayerBlock = SourcesOf<LayerPoint<dim>>;

/** Strings as targets, with `dim` values each. */
template <int dim>
using StringBlock = TargetsOf<Source<dim>>;

/**
 * Adds the field of the sources to the values of the targets, pair by pair on one thread, in the
 * widest vector registers of this processor. Pairs at distance zero are left out.
 */
template <int dim>
void add_pair_sums(const KernelParameters &kernel, Quantity quantity,
                   const std::vector<SourceBlock<dim>> &sources, const TargetBlock<dim> &targets);

/** The same for one block of sources. */
template <int dim>
void add_pair_sum(const KernelParameters &kernel, const Quantity quantity,
                  const SourceBlock<dim> &sources, const TargetBlock<dim> &targets)
{
  add_pair_sums<dim>(kernel, quantity, {sources}, targets);
}

/**
 * The same at nearly twice the speed, for targets within `ball`. Pairs that are far apart, compared
 * with the ball and the string, are summed in single precision, and the others in double.
 */
void add_mixed_pair_sums(const KernelParameters &kernel, Quantity quantity,
                         const std::vector<SourceBlock<3>> &sources, const TargetBlock<3> &targets,
                         const RoundedFrame &ball);

/** The name of the instruction set that the vectorised code uses on this processor. */
std::string instruction_set();
} // namespace StringBEM::internal
