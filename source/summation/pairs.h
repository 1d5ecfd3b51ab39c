#pragma once

#include "summation/layer_pair_sum.h"

namespace StringBEM::internal
{
/** What the sums need to know of a kind of source and a kind of target: sizes, and pair sums. */
template <int dim, typename From, typename To>
struct Pairs
{
  static constexpr bool from_strings = std::is_same_v<From, Source<dim>>;
  static constexpr bool to_strings = std::is_same_v<To, Source<dim>>;

  /** Whether add_mixed() exists. The stress of a double layer is too singular for it. */
  static constexpr bool allow_float = dim == 3 && (from_strings || to_strings);

  static constexpr std::size_t strengths_per_source = from_strings ? dim : 2 * dim;

  std::size_t values_per_target() const { return to_strings ? dim : n_values(dim, quantity); }

  void add(const std::vector<SourcesOf<From>> &sources, const TargetsOf<To> &targets) const
  {
    if constexpr (from_strings)
      add_pair_sums<dim>(kernel, quantity, sources, targets);
    else
      add_layer_sums<dim>(kernel, sources, targets);
  }

  /** Partly in single precision, for targets within `ball`. */
  void add_mixed(const std::vector<SourcesOf<From>> &sources, const TargetsOf<To> &targets,
                 const RoundedFrame &ball) const
  {
    if constexpr (from_strings)
      add_mixed_pair_sums(kernel, quantity, sources, targets, ball);
    else
      add_mixed_layer_sums(kernel, sources, targets, ball);
  }

  KernelParameters kernel;
  Quantity quantity;
};
} // namespace StringBEM::internal
