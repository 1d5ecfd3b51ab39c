#include "operators/near_corrections.h"

#include "base/parallel.h"
#include "base/progress_meter.h"

namespace StringBEM::internal
{
namespace
{
/** The relative error of rounding to single precision, with a margin for sums of many. */
constexpr double single_precision = 1e-7;
} // namespace

template <int dim>
NearCorrections<dim>::NearCorrections(const LayerPotential<dim> &potential, const Quantity quantity,
                                      const EdgeRows edge_rows)
    : n_rows(n_values(dim, quantity)),
      rows(potential.surface->end_node() - potential.surface->begin_node())
{
  const Discretization<dim> &surface = *potential.surface;
  const NodeSet<dim> &nodes = surface.nodes;
  ProgressMeter meter(potential.settings.progress, "Near quadrature",
                      surface.end_patch - surface.begin_patch, surface.ranks);
  const auto integrate = [&](const std::size_t begin, const std::size_t end)
  {
    std::vector<Row> growing;
    for (std::size_t target = surface.begin_patch + begin; target < surface.begin_patch + end;
         ++target)
    {
      growing.resize(nodes.elements[target]->size());
      const auto store = [&](const std::size_t node, const unsigned int p, const double *matrix)
      {
        const NearBlock block{static_cast<unsigned int>(dim * nodes.first[p]),
                              static_cast<unsigned int>(dim * nodes.elements[p]->size())};
        const double *last = matrix + n_rows * block.size;
        const double limit = potential.settings.tolerance / single_precision;
        Row &row = growing[node - nodes.first[target]];
        if (std::all_of(matrix, last, [&](const double x) { return std::abs(x) < limit; }))
          row.singles.append(block, matrix, last);
        else
          row.doubles.append(block, matrix, last);
      };
      for_each_near_block(potential, quantity, edge_rows, target, store);
      for (std::size_t i = 0; i < growing.size(); ++i)
        rows[nodes.first[target] + i - surface.begin_node()] = {growing[i].singles.take(),
                                                                growing[i].doubles.take()};
    }
  };
  meter.parallel_for(surface.end_patch - surface.begin_patch, 1, integrate);
}

template <int dim>
double NearCorrections<dim>::estimate_bytes(const LayerPotential<dim> &potential,
                                            const Quantity quantity, const EdgeRows edge_rows)
{
  const Discretization<dim> &surface = *potential.surface;
  const std::size_t n_nodes = surface.end_node() - surface.begin_node();
  const std::size_t n_samples = std::min<std::size_t>(n_nodes, 211);
  double n_entries = 0;
  for (std::size_t k = 0; k < n_samples; ++k)
    for (const unsigned int p :
         patches_in_row(potential, edge_rows, surface.begin_node() + k * n_nodes / n_samples))
      n_entries += n_values(dim, quantity) * dim * surface.nodes.elements[p]->size();
  const double entry = potential.settings.tolerance < single_precision ? 8 : 4;
  return n_nodes * (sizeof(Row) + entry * n_entries / std::max<std::size_t>(n_samples, 1));
}

template <int dim>
void NearCorrections<dim>::add(const std::vector<double> &coefficients,
                               std::vector<double> &values) const
{
  const auto multiply = [&](const auto &part, const std::size_t r)
  {
    if (!part.blocks.empty())
      add_near_product(part.blocks.data(), part.blocks.size(), part.entries.data(), n_rows,
                       coefficients.data(), &values[n_rows * r]);
  };
  parallel_for(rows.size(), 256,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t r = begin; r < end; ++r)
                 {
                   multiply(rows[r].singles, r);
                   multiply(rows[r].doubles, r);
                 }
               });
}

template <int dim>
void NearCorrections<dim>::for_each_block(
    const std::size_t owned_node,
    const std::function<void(const NearBlock &, const std::vector<double> &)> &f) const
{
  const auto visit = [&](const auto &part)
  {
    auto entry = part.entries.begin();
    for (const NearBlock &block : part.blocks)
    {
      f(block, {entry, entry + n_rows * block.size});
      entry += n_rows * block.size;
    }
  };
  visit(rows[owned_node].singles);
  visit(rows[owned_node].doubles);
}

template class NearCorrections<2>;
template class NearCorrections<3>;
} // namespace StringBEM::internal
