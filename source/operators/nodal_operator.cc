#include "operators/nodal_operator.h"

#include "summation/pair_sum.h"

namespace StringBEM::internal
{
template <int dim>
NodalOperator<dim>::NodalOperator(std::shared_ptr<const LayerPotential<dim>> layer_potential,
                                  const Quantity quantity, const EdgeRows edge_rows)
    : potential(std::move(layer_potential)), quantity(quantity),
      rigid_motions(*potential->surface, potential->surface->nodes),
      layer(*potential, quantity, edge_rows),
      low_rank_terms(make_low_rank_terms(*potential, rigid_motions, layer.targets, quantity))
{
}

template <int dim>
std::vector<double> NodalOperator<dim>::apply(const std::vector<double> &density) const
{
  const Density<dim> expanded = potential->on_own_patches(density);
  std::vector<double> values = layer.apply(expanded);
  for (const auto &term : low_rank_terms)
    term->add_product(density, expanded, values);

  // The values of a node start with its displacement, and end with its traction.
  const int n = n_values(dim, quantity), traction = n - dim;
  for (std::size_t t = 0; t < layer.targets.size(); ++t)
    for (int d = 0; d < dim; ++d)
    {
      if (has_displacement(quantity))
        values[n * t + d] *= potential->displacement_unit();
      if (has_traction(quantity))
        values[n * t + traction + d] += density[dim * t + d];
    }
  return values;
}

template <int dim>
std::vector<double> NodalOperator<dim>::apply_transposed(const std::vector<double> &values) const
{
  std::vector<double> result = layer.apply_transposed(values);
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k] = unit() * result[k] + (has_traction(quantity) ? values[k] : 0);

  const std::vector<RankOneTerm<dim>> terms = rank_one_terms();
  const std::size_t first = surface().begin_node();
  std::vector<double> moments(terms.size());
  parallel_for(terms.size(), 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                   for (std::size_t t = 0; t < layer.targets.size(); ++t)
                     moments[k] += dot(terms[k].left(first + t), entry<dim>(values, t));
               });
  surface().ranks.sum(moments);
  for (std::size_t k = 0; k < terms.size(); ++k)
    for (std::size_t t = 0; t < layer.targets.size(); ++t)
      add_to_entry(result, t, moments[k] * terms[k].right(first + t));
  return result;
}

template <int dim>
Dense NodalOperator<dim>::block(const Indices &rows, const Indices &columns) const
{
  Dense result = layer.block(rows, columns);
  const double scale = unit(), jump = has_traction(quantity) ? 1 : 0;
  for (std::size_t j = 0; j < result.columns; ++j)
    for (std::size_t i = 0; i < result.rows; ++i)
      result(i, j) = scale * result(i, j) + (rows[i] == columns[j] ? jump : 0);
  return result;
}

template <int dim>
std::vector<RankOneTerm<dim>> NodalOperator<dim>::rank_one_terms() const
{
  std::vector<RankOneTerm<dim>> terms;
  for (const auto &term : low_rank_terms)
    term->append_factors(unit(), terms);
  return terms;
}

template <int dim>
Ball<dim> NodalOperator<dim>::ball_around(const unsigned int p) const
{
  const SurfaceQuadrature<dim> &quadrature = potential->quadrature;
  const NodeSet<dim> &nodes = surface().nodes;
  Ball<dim> ball{0.5 * (nodes.positions[nodes.first[p]] + nodes.positions[nodes.first[p + 1] - 1]),
                 0};
  const auto include = [&](const Vec<dim> &x)
  {
    ball.radius = std::max(ball.radius, norm(x - ball.centre));
  };
  for (std::size_t s = quadrature.first_source[p]; s < quadrature.first_source[p + 1]; ++s)
  {
    const auto &[position, direction, length] = quadrature.sources[s];
    include(position);
    include(position + length * direction);
  }
  for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
    include(nodes.positions[node]);
  return ball;
}

template <int dim>
Indices NodalOperator<dim>::near_patches(const std::size_t node) const
{
  Indices patches = layer.near.first_columns(node - surface().begin_node());
  for (unsigned int &column : patches)
    column = surface().nodes.patch_of(column / dim);
  return patches;
}

template <int dim>
Dense NodalOperator<dim>::far_rows(const Indices &columns, const std::vector<Target<dim>> &points,
                                   const double area) const
{
  Dense result = layer.point_sum(points, indices_of_nodes<dim>(0, points.size()), columns);
  for (double &entry : result.entries)
    entry *= std::sqrt(area);
  return result;
}

template <int dim>
Dense NodalOperator<dim>::far_columns(const Indices &rows, const std::vector<Target<dim>> &points,
                                      const double area) const
{
  const auto [row_nodes, places] = nodes_and_places<dim>(rows);
  std::vector<Target<dim>> targets;
  for (const unsigned int node : row_nodes)
    targets.push_back(layer.targets[node - surface().begin_node()]);
  // In the plane, the possible stresses are the same at every Poisson's ratio.
  const KernelParameters kelvin{Kernel::loaded, dim == 2 ? 0 : potential->kernel.poisson_ratio};
  Dense result(rows.size(), dim * points.size());
  for (std::size_t j = 0; j < result.columns; ++j)
  {
    const Source<dim> force{points[j / dim].position, points[j / dim].normal, 0};
    Vec<dim> strength{};
    strength[j % dim] = std::sqrt(area);
    std::vector<double> field(dim * targets.size());
    add_pair_sum<dim>(kelvin, quantity, {&force, strength.data(), 1},
                      {targets.data(), field.data(), targets.size()});
    for (std::size_t i = 0; i < rows.size(); ++i)
      result(i, j) = field[places[i]];
  }
  return result;
}

template class NodalOperator<2>;
template class NodalOperator<3>;
} // namespace StringBEM::internal
