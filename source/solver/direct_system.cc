#include "solver/direct_system.h"

#include "summation/layer_pair_sum.h"

#include <map>
#include <set>

namespace StringBEM::internal
{
template <int dim>
DirectSystem<dim>::DirectSystem(const std::shared_ptr<const Discretization<dim>> &surface,
                                const std::vector<Elasticity> &materials,
                                Conditions<dim> conditions, const OperatorSettings &settings)
    : op(surface, materials, settings), conditions(std::move(conditions)),
      motions(free_motions(*surface, this->conditions)),
      volumes(volume_rows(*op.quadrature, materials))
{
}

template <int dim>
std::vector<double> DirectSystem<dim>::betti_rows(const CauchyData &data) const
{
  std::vector<double> rows = op.apply(data);
  if (volumes.empty())
    return rows;
  std::vector<double> by_component(surface().boundary->components.size());
  parallel_for(volumes.size(), 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                 {
                   const auto &[u, t] = volumes[k].weights;
                   by_component[volumes[k].component] =
                       std::inner_product(u.begin(), u.end(), data.displacement.begin(), 0.) +
                       std::inner_product(t.begin(), t.end(), data.traction.begin(), 0.);
                 }
               });
  surface().ranks.sum(by_component);
  const NodeSet<dim> &nodes = surface().nodes;
  for (std::size_t p = surface().begin_patch; p < surface().end_patch; ++p)
    for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
      add_to_entry(rows, node - surface().begin_node(),
                   by_component[surface().patches[p].component] * nodes.normals[node]);
  return rows;
}

template <int dim>
std::vector<double> DirectSystem<dim>::right_hand_side(const CauchyData &given) const
{
  std::vector<double> rows = betti_rows(given);
  for (double &row : rows)
    row = -row;
  return rows;
}

template <int dim>
CauchyData DirectSystem<dim>::completed(CauchyData given, const std::vector<double> &unknowns) const
{
  conditions.add_unknowns(surface().begin_node(), unknowns, given);
  return given;
}

template <int dim>
std::vector<double> DirectSystem<dim>::apply(const std::vector<double> &unknowns) const
{
  const NodeSet<dim> &nodes = surface().nodes;
  const CauchyData data = completed(CauchyData::zeros(unknowns.size()), unknowns);
  std::vector<double> rows = betti_rows(data);

  // The free motions of each body follow each other.
  std::vector<std::size_t> first_motion(surface().boundary->n_bodies + 1);
  for (const FreeMotion<dim> &free : motions)
    ++first_motion[free.body + 1];
  std::partial_sum(first_motion.begin(), first_motion.end(), first_motion.begin());
  const auto for_each_value = [&](const auto &f)
  {
    for (std::size_t p = surface().begin_patch; p < surface().end_patch; ++p)
      if (const auto body = surface().body_of(p))
        for (std::size_t k = first_motion[*body]; k < first_motion[*body + 1]; ++k)
          for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
            f(k, node, motions[k].motion(nodes.positions[node]));
  };
  std::vector<double> shares(motions.size());
  for_each_value(
      [&](const std::size_t k, const std::size_t node, const Vec<dim> &value)
      {
        shares[k] += nodes.weights[node] *
                     dot(value, entry<dim>(data.displacement, node - surface().begin_node()));
      });
  surface().ranks.sum(shares);
  for_each_value([&](const std::size_t k, const std::size_t node, const Vec<dim> &value)
                 { add_to_entry(rows, node - surface().begin_node(), shares[k] * value); });
  return rows;
}

template <int dim>
std::vector<RankOneTerm<dim>> DirectSystem<dim>::rank_one_terms() const
{
  const NodeSet<dim> &nodes = surface().nodes;
  const auto &components = surface().boundary->components;
  // The factor of a node's unknowns, from `factors(node)` of the displacement and the traction.
  const auto on_unknowns = [this](auto factors)
  {
    return [this, factors](const std::size_t node)
    {
      const NodeCondition<dim> &own = conditions.nodes[node];
      const std::size_t other = own.displacement_from + own.traction_from - node;
      Vec<dim> sum{};
      for (const std::size_t side : {node, other})
      {
        const auto [on_u, on_t] = factors(side);
        if (own.displacement_from == node)
          sum += conditions.nodes[side].to_displacement * on_u;
        if (own.traction_from == node)
          sum += conditions.nodes[side].to_traction * on_t;
        if (other == node)
          break;
      }
      return sum;
    };
  };
  Indices all(components.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Indices> by_body(surface().boundary->n_bodies);
  for (const unsigned int c : all)
    if (components[c].body)
      by_body[*components[c].body].push_back(c);

  std::vector<RankOneTerm<dim>> terms;
  for (const FreeMotion<dim> &free : motions)
  {
    const auto left = [this, &nodes, &free](const std::size_t node)
    {
      return surface().body_of(nodes.patch_of(node)) == free.body
                 ? free.motion(nodes.positions[node])
                 : Vec<dim>{};
    };
    terms.push_back(
        {left,
         on_unknowns([left, &nodes](const std::size_t node)
                     { return std::pair(nodes.weights[node] * left(node), Vec<dim>{}); }),
         by_body[free.body],
         by_body[free.body],
         {}});
  }
  for (const VolumeRow &row : volumes)
    terms.push_back({[this, &nodes, &row](const std::size_t node)
                     {
                       return surface().patches[nodes.patch_of(node)].component == row.component
                                  ? nodes.normals[node]
                                  : Vec<dim>{};
                     },
                     on_unknowns(
                         [&row, first = surface().begin_node()](const std::size_t node)
                         {
                           return std::pair(entry<dim>(row.weights.displacement, node - first),
                                            entry<dim>(row.weights.traction, node - first));
                         }),
                     all,
                     {row.component},
                     {}});
  return terms;
}

template <int dim>
Indices DirectSystem<dim>::sides_of(const unsigned int patch) const
{
  const unsigned int other = surface().partner_of(patch);
  return other == patch ? Indices{patch} : Indices{patch, other};
}

template <int dim>
Dense DirectSystem<dim>::through_side(const unsigned int patch, const unsigned int side,
                                      const std::size_t n_rows,
                                      const std::function<Dense(Quantity)> &layer) const
{
  if (conditions.kinds[patch] == PatchKind::free)
    return layer(Quantity::traction);
  const NodeSet<dim> &nodes = surface().nodes;
  const std::size_t size = nodes.elements[patch]->size();
  Dense result(n_rows, dim * size);
  for (const Quantity kernel : {Quantity::traction, Quantity::displacement})
  {
    // The traction's kernel multiplies the displacement, and the other way round.
    std::optional<Dense> block;
    for (std::size_t k = 0; k < size; ++k)
    {
      const NodeCondition<dim> &node = conditions.nodes[nodes.first[side] + k];
      const bool is_double = kernel == Quantity::traction;
      const SmallMatrix<dim> &map = is_double ? node.to_displacement : node.to_traction;
      const std::size_t from = is_double ? node.displacement_from : node.traction_from;
      if (from < nodes.first[patch] || from >= nodes.first[patch + 1] || map.is_zero())
        continue;
      if (!block)
        block = layer(kernel);
      for (int a = 0; a < dim; ++a)
        for (int b = 0; b < dim; ++b)
          for (std::size_t i = 0; i < n_rows && map[a][b] != 0; ++i)
            result(i, dim * (from - nodes.first[patch]) + b) +=
                (*block)(i, dim * k + a) * map[a][b];
    }
  }
  return result;
}

template <int dim>
Dense DirectSystem<dim>::block(const Indices &rows, const Indices &columns,
                               const BlockPrecision precision) const
{
  /** The rows of one subdomain: their indices, and where they are in `rows`. */
  struct Rows
  {
    Indices indices, places;
  };
  const NodeSet<dim> &nodes = surface().nodes;
  std::map<unsigned int, Rows> by_subdomain;
  for_each_patch_in(nodes, rows,
                    [&](const unsigned int p, const std::size_t begin, const std::size_t end)
                    {
                      Rows &own = by_subdomain[surface().subdomain_of(p)];
                      for (std::size_t i = begin; i < end; ++i)
                      {
                        own.indices.push_back(rows[i]);
                        own.places.push_back(i);
                      }
                    });

  Dense result(rows.size(), columns.size());
  for (const auto &group : by_subdomain)
  {
    const auto split = nodes_and_places<dim>(group.second.indices);
    const Indices &row_nodes = split.first, &from = split.second, &to = group.second.places;
    const bool is_in_order = from == to && to.back() + 1 == to.size();
    const auto add_patch = [&](const unsigned int p, const std::size_t begin, const std::size_t end)
    {
      for (const unsigned int side : sides_of(p))
      {
        if (surface().subdomain_of(side) != group.first)
          continue;
        const Dense part = through_side(p, side, dim * row_nodes.size(),
                                        [&](const Quantity kernel)
                                        { return op.block(kernel, row_nodes, side, precision); });
        for (std::size_t j = begin; j < end; ++j)
        {
          const double *source = &part.entries[part.rows * (columns[j] - dim * nodes.first[p])];
          double *target = &result(0, j);
          if (is_in_order)
            std::transform(source, source + from.size(), target, target, std::plus());
          else
            for (std::size_t i = 0; i < from.size(); ++i)
              target[to[i]] += source[from[i]];
        }
      }
    };
    for_each_patch_in(nodes, columns, add_patch);
  }
  return result;
}

template <int dim>
Ball<dim> DirectSystem<dim>::ball_around(const unsigned int patch) const
{
  // No string is longer than a fifth of the distance to its patch's rim.
  return {surface().patches[patch].centre, 1.05 * surface().patches[patch].radius};
}

template <int dim>
Indices DirectSystem<dim>::near_patches(const std::size_t node) const
{
  Indices patches;
  for (const unsigned int p : op.near_patches(node))
    for (const unsigned int side : sides_of(p))
      patches.push_back(side);
  return patches;
}

template <int dim>
Dense DirectSystem<dim>::far_rows(const Indices &columns, const std::vector<Target<dim>> &points,
                                  const double area) const
{
  std::vector<Source<dim>> tests;
  tests.reserve(points.size());
  for (const Target<dim> &point : points)
    tests.push_back({point.position, point.normal, 0});
  const NodeSet<dim> &nodes = surface().nodes;
  const std::size_t n = dim * tests.size();
  std::map<unsigned int, Dense> by_subdomain;
  const auto add_patch = [&](const unsigned int p, const std::size_t begin, const std::size_t end)
  {
    for (const unsigned int side : sides_of(p))
    {
      const Dense part = through_side(
          p, side, n, [&](const Quantity kernel) { return op.far_block(kernel, tests, side); });
      Dense &own =
          by_subdomain.try_emplace(surface().subdomain_of(side), n, columns.size()).first->second;
      for (std::size_t j = begin; j < end; ++j)
        for (std::size_t i = 0; i < n; ++i)
          own(i, j) += std::sqrt(area) * part(i, columns[j] - dim * nodes.first[p]);
    }
  };
  for_each_patch_in(nodes, columns, add_patch);
  Dense result(n * by_subdomain.size(), columns.size());
  std::size_t row = 0;
  for (const auto &own : by_subdomain)
    result.set_block(std::exchange(row, row + n), 0, own.second);
  return result;
}

template <int dim>
Dense DirectSystem<dim>::far_columns(const Indices &rows, const std::vector<Target<dim>> &points,
                                     const double area) const
{
  const auto [row_nodes, places] = nodes_and_places<dim>(rows);
  std::vector<Source<dim>> tests;
  std::set<unsigned int> subdomains;
  for (const unsigned int node : row_nodes)
  {
    tests.push_back(op.strings[node - surface().begin_node()]);
    subdomains.insert(surface().subdomain_of(surface().nodes.patch_of(node)));
  }
  std::vector<LayerPoint<dim>> sources;
  sources.reserve(points.size());
  for (const Target<dim> &point : points)
    sources.push_back({point.position, point.normal});

  // A double layer on the sphere can have any elastic field within it.
  const std::size_t n = dim * sources.size();
  Dense result(rows.size(), n * subdomains.size()), field(dim * tests.size(), n);
  std::size_t column = 0;
  for (const unsigned int subdomain : subdomains)
  {
    set_layer_matrix(op.materials[subdomain].poisson_ratio, Quantity::traction, sources, tests,
                     field.entries.data());
    for (std::size_t i = 0; i < rows.size(); ++i)
      if (surface().subdomain_of(surface().nodes.patch_of(rows[i] / dim)) == subdomain)
        for (std::size_t j = 0; j < n; ++j)
          result(i, column + j) = std::sqrt(area) * field(places[i], j);
    column += n;
  }
  return result;
}

template class DirectSystem<2>;
template class DirectSystem<3>;
} // namespace StringBEM::internal
