#include "solver/patch_blocks.h"

#include "base/blas_threads.h"

namespace StringBEM::internal
{
template <int dim>
PatchBlocks<dim>::PatchBlocks(const DirectSystem<dim> &system)
{
  const Discretization<dim> &surface = system.surface();
  std::vector<Indices> rows;
  for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
    if (const std::size_t partner = surface.partner_of(p);
        system.conditions.kinds[p] != PatchKind::free && partner >= p)
    {
      assert(partner <= p + 1 && partner < surface.end_patch);
      rows.push_back(
          indices_of_nodes<dim>(surface.nodes.first[p], surface.nodes.first[partner + 1]));
    }
  blocks.resize(rows.size());
  const BlasThreads one(1);
  surface.ranks.together(
      [&]
      {
        parallel_for(rows.size(), 4,
                     [&](const std::size_t begin, const std::size_t end)
                     {
                       for (std::size_t k = begin; k < end; ++k)
                         blocks[k] = {rows[k][0] - dim * surface.begin_node(),
                                      DenseLU(system.block(rows[k], rows[k])).inverse()};
                     });
      });
}

template <int dim>
std::vector<double> PatchBlocks<dim>::apply(std::vector<double> x) const
{
  parallel_for(blocks.size(), 16,
               [&](const std::size_t begin, const std::size_t end)
               {
                 std::vector<double> product;
                 for (std::size_t k = begin; k < end; ++k)
                 {
                   const auto &[first, inverse] = blocks[k];
                   product.assign(inverse.rows, 0);
                   for (std::size_t j = 0; j < inverse.columns; ++j)
                     for (std::size_t i = 0; i < inverse.rows; ++i)
                       product[i] += inverse(i, j) * x[first + j];
                   std::copy(product.begin(), product.end(), &x[first]);
                 }
               });
  return x;
}

template class PatchBlocks<2>;
template class PatchBlocks<3>;
} // namespace StringBEM::internal
