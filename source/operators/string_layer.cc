#include "operators/string_layer.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/progress_meter.h"
#include "summation/pair_sum.h"

#include <map>

namespace StringBEM::internal
{
namespace
{
/** Near corrections take little of the memory in 2D. */
NearMatrix::Scale scale_of(const int dim, const Quantity quantity)
{
  return dim == 3 && quantity == Quantity::traction ? NearMatrix::Scale::of_identity
                                                    : NearMatrix::Scale::of_entry;
}

/** Refuses a solve that would not fit, judged from a sample of the rows. Collective. */
template <int dim>
void require_memory_for(const LayerPotential<dim> &potential, const Quantity quantity,
                        const EdgeRows edge_rows)
{
  const Discretization<dim> &surface = *potential.surface;
  const std::size_t n_owned = surface.end_node() - surface.begin_node();
  const std::size_t n_samples = std::min<std::size_t>(n_owned, 211);
  double n_entries = 0;
  for (std::size_t k = 0; k < n_samples; ++k)
    for (const unsigned int p :
         patches_in_row(potential, edge_rows, surface.begin_node() + k * n_owned / n_samples))
      n_entries += n_values(dim, quantity) * dim * surface.nodes.elements[p]->size();
  const double near =
      NearMatrix::entry_size(potential.settings.tolerance, scale_of(dim, quantity)) * n_entries *
      n_owned / std::max<std::size_t>(n_samples, 1);
  // A Krylov basis, and the solution and its check on all nodes.
  const double vectors = 8. * dim * (3 * typical_iterations * n_owned + 24 * surface.nodes.size());
  require_memory(
      near + vectors +
          summation_memory(dim, potential.quadrature.n_all_sources(), n_owned,
                           potential.sum_settings(quantity, typical_iterations, surface.ranks)),
      "a solve on " + std::to_string(surface.n_all_nodes()) + " nodes",
      "Lower the degree or the number of refinements, or raise the tolerance.", surface.ranks);
}

template <int dim>
NearMatrix integrate(const LayerPotential<dim> &potential, const Quantity quantity,
                     const EdgeRows edge_rows)
{
  require_memory_for(potential, quantity, edge_rows);
  const Discretization<dim> &surface = *potential.surface;
  const NodeSet<dim> &nodes = surface.nodes;
  const std::size_t first = surface.begin_node();
  NearMatrix near(surface.end_node() - first, n_values(dim, quantity), potential.settings.tolerance,
                  scale_of(dim, quantity));
  const auto store = [&](const std::size_t node, const unsigned int p, const double *entries)
  {
    near.append(node - first,
                {static_cast<unsigned int>(dim * nodes.first[p]),
                 static_cast<unsigned int>(dim * nodes.elements[p]->size())},
                entries);
  };
  const std::size_t n_patches = surface.end_patch - surface.begin_patch;
  ProgressMeter(potential.settings.progress, "Near quadrature", n_patches, surface.ranks)
      .parallel_for(n_patches, 1,
                    [&](const std::size_t begin, const std::size_t end)
                    {
                      for (std::size_t p = surface.begin_patch + begin;
                           p < surface.begin_patch + end; ++p)
                      {
                        for_each_near_block(potential, quantity, edge_rows, p, store);
                        for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
                          near.shrink(node - first);
                      }
                    });
  return near;
}
} // namespace

template <int dim>
StringLayer<dim>::StringLayer(const LayerPotential<dim> &potential, const Quantity quantity,
                              const EdgeRows edge_rows)
    : targets(owned_targets(*potential.surface, potential.surface->nodes)),
      near(integrate(potential, quantity, edge_rows)), potential(potential), quantity(quantity),
      sum(make_summation(
          potential.quadrature.sources_of(potential.surface->owned()), targets,
          potential.sum_settings(quantity, typical_iterations, potential.surface->ranks))),
      ghosts(*potential.surface, potential.surface->nodes.first,
             near.patches_in_use(potential.surface->nodes.first, dim))
{
}

template <int dim>
std::vector<double> StringLayer<dim>::apply(const SurfaceDensity &density) const
{
  std::vector<double> values = sum->apply(density.strengths);
  near.add_product(ghosts.fetch(density.coefficients, dim), values);
  return values;
}

template <int dim>
const Summation &StringLayer<dim>::transposed_sum() const
{
  if (const std::lock_guard lock(mutex); transposed)
    return *transposed;
  const Discretization<dim> &surface = *potential.surface;
  std::vector<LayerPoint<dim>> points;
  points.reserve(targets.size());
  for (const auto &[position, normal] : targets)
    points.push_back({position, normal});
  auto planned =
      make_summation(points, potential.quadrature.sources_of(surface.owned()),
                     potential.sum_settings(quantity, typical_iterations, surface.ranks));
  const std::lock_guard lock(mutex);
  if (!transposed)
    transposed = std::move(planned);
  return *transposed;
}

template <int dim>
std::vector<double> StringLayer<dim>::apply_transposed(const std::vector<double> &values) const
{
  assert(n_values(dim, quantity) == dim);
  const Discretization<dim> &surface = *potential.surface;
  const SurfaceQuadrature<dim> &quadrature = potential.quadrature;
  std::vector<double> strengths(2 * values.size()), modal(dim * surface.nodes.size());
  for (std::size_t t = 0; t < targets.size(); ++t)
    add_to_entry(strengths, 2 * t + has_traction(quantity), entry<dim>(values, t));
  const std::vector<double> at_sources = transposed_sum().apply(strengths);
  near.add_transposed_product(values, modal);
  modal = ghosts.sum_at_owners(modal, dim);

  std::vector<double> result(values.size());
  for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
  {
    const std::size_t first = surface.nodes.first[p] - surface.begin_node();
    surface.nodes.elements[p]->add_nodal_row(&modal[dim * first], dim, &result[dim * first]);
    for (std::size_t s = quadrature.first_source[p]; s < quadrature.first_source[p + 1]; ++s)
    {
      const Vec<dim> work =
          quadrature.source_weights[s] *
          entry<dim>(at_sources, s - quadrature.first_source[surface.begin_patch]);
      const std::vector<double> &shares = quadrature.node_shares(p, s - quadrature.first_source[p]);
      for (std::size_t k = 0; k < shares.size(); ++k)
        add_to_entry(result, first + k, shares[k] * work);
    }
  }
  return result;
}

template <int dim>
Dense StringLayer<dim>::point_sum(const std::vector<Target<dim>> &points, const Indices &places,
                                  const Indices &columns) const
{
  assert(n_values(dim, quantity) == dim);
  const SurfaceQuadrature<dim> &quadrature = potential.quadrature;
  const NodeSet<dim> &nodes = potential.surface->nodes;
  Dense result(places.size(), columns.size());
  std::vector<double> field;
  const auto add_patch = [&](const unsigned int p, const std::size_t begin, const std::size_t end)
  {
    for (std::size_t s = quadrature.first_source[p]; s < quadrature.first_source[p + 1]; ++s)
    {
      const std::vector<double> &shares = quadrature.node_shares(p, s - quadrature.first_source[p]);
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        field.clear();
        for (std::size_t j = begin; j < end; ++j)
        {
          const double share = shares[columns[j] / dim - nodes.first[p]];
          if (columns[j] % dim != axis || share == 0)
            continue;
          if (field.empty())
          {
            Vec<dim> strength{};
            strength[axis] = quadrature.source_weights[s];
            field.resize(dim * points.size());
            add_pair_sum<dim>(potential.kernel_for(quantity), quantity,
                              {&quadrature.sources[s], strength.data(), 1},
                              {points.data(), field.data(), points.size()});
          }
          for (std::size_t i = 0; i < places.size(); ++i)
            result(i, j) += share * field[places[i]];
        }
      }
    }
  };
  for_each_patch_in(nodes, columns, add_patch);
  return result;
}

template <int dim>
Dense StringLayer<dim>::block(const Indices &rows, const Indices &columns) const
{
  const NodeSet<dim> &nodes = potential.surface->nodes;
  const std::size_t first_node = potential.surface->begin_node();
  const auto [row_nodes, places] = nodes_and_places<dim>(rows);
  std::vector<Target<dim>> points;
  for (const unsigned int node : row_nodes)
    points.push_back(targets[node - first_node]);
  Dense result = point_sum(points, places, columns);

  struct Stretch
  {
    unsigned int patch;
    std::size_t begin, end;
  };
  std::map<unsigned int, Stretch> by_first_column;
  for_each_patch_in(nodes, columns,
                    [&](const unsigned int p, const std::size_t begin, const std::size_t end) {
                      by_first_column[dim * nodes.first[p]] = {p, begin, end};
                    });
  std::vector<double> row;
  for (std::size_t i = 0; i < rows.size(); ++i)
    near.for_each_block(
        rows[i] / dim - first_node,
        [&](const NearBlock &block) { return by_first_column.count(block.first) > 0; },
        [&](const NearBlock &block, const std::vector<double> &entries)
        {
          const Stretch &stretch = by_first_column[block.first];
          row.assign(block.size, 0);
          nodes.elements[stretch.patch]->add_nodal_row(&entries[rows[i] % dim * block.size], dim,
                                                       row.data());
          for (std::size_t j = stretch.begin; j < stretch.end; ++j)
            result(i, j) += row[columns[j] - block.first];
        });
  return result;
}

template class StringLayer<2>;
template class StringLayer<3>;
} // namespace StringBEM::internal
