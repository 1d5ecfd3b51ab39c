#include "solver/other_degree.h"

#include "base/parallel.h"

namespace StringBEM::internal
{
template <int dim>
std::vector<double> at_other_degree(const std::vector<double> &values,
                                    const Discretization<dim> &from, const Discretization<dim> &to)
{
  assert(from.begin_patch == to.begin_patch && from.end_patch == to.end_patch);
  std::vector<double> result(dim * to.n_owned_nodes());
  const auto transfer = [&](const std::size_t begin, const std::size_t end)
  {
    std::vector<double> coefficients;
    for (std::size_t p = to.begin_patch + begin; p < to.begin_patch + end; ++p)
    {
      const Element &element = *from.nodes.elements[p];
      coefficients.resize(dim * element.size());
      element.expand(&values[dim * (from.nodes.first[p] - from.begin_node())], dim,
                     coefficients.data());
      for (std::size_t k = 0; k < coefficients.size(); ++k)
        if (element.modes[k % element.size()].degree(element.shape) > to.degree)
          coefficients[k] = 0;
      std::size_t node = to.nodes.first[p] - to.begin_node();
      for (const Ref &at : to.nodes.elements[p]->nodes)
        add_to_entry(result, node++, element.value<dim>(coefficients.data(), at));
    }
  };
  parallel_for(to.end_patch - to.begin_patch, 64, transfer);
  return result;
}

template std::vector<double> at_other_degree(const std::vector<double> &, const Discretization<2> &,
                                             const Discretization<2> &);
template std::vector<double> at_other_degree(const std::vector<double> &, const Discretization<3> &,
                                             const Discretization<3> &);
} // namespace StringBEM::internal
