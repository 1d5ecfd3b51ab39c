#include "operators/dense_matrix.h"

#include "base/blas_threads.h"
#include "base/parallel.h"

namespace StringBEM::internal
{
template <int dim>
void fill_dense_matrix(const SystemMatrix<dim> &matrix, double *entries)
{
  const Discretization<dim> &surface = matrix.surface();
  const std::size_t first = surface.begin_node(), n_nodes = surface.end_node() - first;
  const Indices columns = indices_of_nodes<dim>(0, surface.nodes.size());
  const auto fill_rows = [&](const std::size_t begin, const std::size_t end)
  {
    const Dense block = matrix.block(indices_of_nodes<dim>(first + begin, first + end), columns);
    for (std::size_t j = 0; j < block.columns; ++j)
      for (std::size_t i = 0; i < block.rows; ++i)
        entries[(dim * begin + i) * columns.size() + j] = block(i, j);
  };
  constexpr std::size_t nodes_per_block = 64;
  const BlasThreads one(1);
  parallel_for((n_nodes + nodes_per_block - 1) / nodes_per_block, 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                   fill_rows(k * nodes_per_block, std::min((k + 1) * nodes_per_block, n_nodes));
               });

  for (const RankOneTerm<dim> &term : matrix.rank_one_terms())
  {
    std::vector<std::pair<std::size_t, double>> right;
    for (std::size_t node = 0; node < surface.nodes.size(); ++node)
      if (const Vec<dim> value = term.right(node); value != Vec<dim>{})
        for (int d = 0; d < dim; ++d)
          right.emplace_back(dim * node + d, value[d]);
    parallel_for(n_nodes, nodes_per_block,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t k = begin; k < end; ++k)
                     if (const Vec<dim> left = term.left(first + k); left != Vec<dim>{})
                       for (int d = 0; d < dim; ++d)
                         for (const auto &[column, value] : right)
                           entries[(dim * k + d) * columns.size() + column] += left[d] * value;
                 });
  }
}

template void fill_dense_matrix(const SystemMatrix<2> &, double *);
template void fill_dense_matrix(const SystemMatrix<3> &, double *);
} // namespace StringBEM::internal
