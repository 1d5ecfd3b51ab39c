#pragma once

#include "geometry/ghost_values.h"

namespace StringBEM::internal
{
/** A polynomial with `n` components on each patch that a rank holds. */
template <int n>
class PatchField
{
public:
  PatchField() = default;

  /** Interpolates `n` values at each of this rank's `nodes`. Collective. */
  template <int dim>
  PatchField(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
             const std::vector<double> &values)
      : elements(nodes.elements), first(nodes.first), coefficients(values.size())
  {
    for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
    {
      const std::size_t start = n * (first[p] - first[surface.begin_patch]);
      elements[p]->expand(&values[start], n, &coefficients[start]);
    }
    coefficients = at_held_nodes(surface, nodes, std::move(coefficients), n);
  }

  Vec<n> at(const unsigned int patch, const Ref &at) const
  {
    return elements[patch]->template value<n>(&coefficients[n * first[patch]], at);
  }

  Vec<n> coefficient(const unsigned int patch, const std::size_t mode) const
  {
    Vec<n> result;
    for (int c = 0; c < n; ++c)
      result[c] = coefficients[n * first[patch] + c * elements[patch]->size() + mode];
    return result;
  }

private:
  std::vector<const Element *> elements;
  std::vector<std::size_t> first;
  std::vector<double> coefficients;
};
} // namespace StringBEM::internal
