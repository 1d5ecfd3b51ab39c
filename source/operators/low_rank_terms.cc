#include "operators/low_rank_terms.h"

#include "operators/route_displacement.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
class CavityPoles : public LowRankTerm<dim>
{
public:
  CavityPoles(const LayerPotential<dim> &potential, const std::vector<Target<dim>> &targets,
              const Quantity quantity)
      : potential(potential), targets(targets), quantity(quantity)
  {
  }

  void add_product(const std::vector<double> & /*own_density*/, const Density<dim> &density,
                   std::vector<double> &values) const override
  {
    potential.cavities.add_field(density.poles, targets, quantity, values);
  }

  void append_factors(const double scale, std::vector<RankOneTerm<dim>> &terms) const override
  {
    const CavitySources<dim> &cavities = potential.cavities;
    const NodeSet<dim> &nodes = potential.surface->nodes;
    for (std::size_t k = 0; k < cavities.size(); ++k)
    {
      const auto left = [this, &cavities, &nodes, scale, k](const std::size_t node)
      {
        const PointField<dim> field = cavities.field(cavities.poles(k), nodes.positions[node]);
        return scale *
               (has_traction(quantity) ? field.traction(nodes.normals[node]) : field.displacement);
      };
      const Pole<dim> &pole = cavities.poles(k)[0];
      terms.push_back({left,
                       [&cavities, k](const std::size_t node) { return cavities.weight(k, node); },
                       {cavities.component(k)},
                       {},
                       Ball<dim>{pole.position, pole.spread.semi_axes[0]}});
    }
  }

private:
  const LayerPotential<dim> &potential;
  const std::vector<Target<dim>> &targets;
  Quantity quantity;
};

/** The far pieces of bent strings see only the net density of each patch. */
template <int dim>
class BentRoutes : public LowRankTerm<dim>
{
public:
  BentRoutes(const LayerPotential<dim> &potential, const std::vector<Target<dim>> &targets)
      : potential(potential), targets(targets)
  {
  }

  void add_product(const std::vector<double> &own_density, const Density<dim> & /*density*/,
                   std::vector<double> &values) const override
  {
    const std::vector<double> rest =
        route_displacement(potential, potential.on_held_patches(own_density), targets);
    std::transform(values.begin(), values.end(), rest.begin(), values.begin(), std::plus());
  }

  void append_factors(const double scale, std::vector<RankOneTerm<dim>> &terms) const override
  {
    const SurfaceQuadrature<dim> &quadrature = potential.quadrature;
    const Discretization<dim> &surface = *potential.surface;
    for (std::size_t p = 0; p < surface.patches.size(); ++p)
    {
      const std::size_t first = quadrature.first_source[p];
      std::vector<double> weights(surface.nodes.elements[p]->size());
      for (std::size_t s = first; s < quadrature.first_source[p + 1]; ++s)
      {
        const std::vector<double> &shares = quadrature.node_shares(p, s - first);
        for (std::size_t k = 0; k < weights.size(); ++k)
          weights[k] += quadrature.source_weights[s] * shares[k];
      }
      for (int d = 0; d < dim; ++d)
      {
        Density<dim> density{{{}, std::vector<double>(dim * quadrature.sources.size())}, {}};
        density.strengths[dim * first + d] = scale;
        const auto left = [field = route_displacement(potential, density, targets),
                           offset = surface.begin_node()](const std::size_t node)
        {
          return entry<dim>(field, node - offset);
        };
        const auto right = [weights, d, offset = surface.nodes.first[p]](const std::size_t node)
        {
          Vec<dim> value{};
          if (node >= offset && node < offset + weights.size())
            value[d] = weights[node - offset];
          return value;
        };
        terms.push_back({left, right, {surface.patches[p].component}, {}, Ball<dim>{{}, HUGE_VAL}});
      }
    }
  }

private:
  const LayerPotential<dim> &potential;
  const std::vector<Target<dim>> &targets;
};

template <int dim>
class RigidProjection : public LowRankTerm<dim>
{
public:
  RigidProjection(const RigidMotions<dim> &rigid_motions, const Quantity quantity)
      : rigid_motions(rigid_motions), values_per_node(n_values(dim, quantity))
  {
  }

  void add_product(const std::vector<double> &own_density, const Density<dim> & /*density*/,
                   std::vector<double> &values) const override
  {
    // The traction is the last vector of each node.
    const std::vector<double> projection = rigid_motions.project(own_density);
    for (std::size_t t = 0; t < projection.size() / dim; ++t)
      add_to_entry(values, values_per_node / dim * (t + 1) - 1, entry<dim>(projection, t));
  }

  void append_factors(double /*scale*/, std::vector<RankOneTerm<dim>> &terms) const override
  {
    for (RankOneTerm<dim> &term : rigid_motions.projection_factors())
      terms.push_back(std::move(term));
  }

private:
  const RigidMotions<dim> &rigid_motions;
  int values_per_node;
};
} // namespace

template <int dim>
std::vector<std::unique_ptr<const LowRankTerm<dim>>>
make_low_rank_terms(const LayerPotential<dim> &potential, const RigidMotions<dim> &rigid_motions,
                    const std::vector<Target<dim>> &targets, const Quantity quantity)
{
  std::vector<std::unique_ptr<const LowRankTerm<dim>>> terms;
  terms.push_back(std::make_unique<CavityPoles<dim>>(potential, targets, quantity));
  if (quantity == Quantity::displacement && !potential.strings.routes.empty())
    terms.push_back(std::make_unique<BentRoutes<dim>>(potential, targets));
  if (has_traction(quantity))
    terms.push_back(std::make_unique<RigidProjection<dim>>(rigid_motions, quantity));
  return terms;
}

template std::vector<std::unique_ptr<const LowRankTerm<2>>>
make_low_rank_terms(const LayerPotential<2> &, const RigidMotions<2> &,
                    const std::vector<Target<2>> &, Quantity);
template std::vector<std::unique_ptr<const LowRankTerm<3>>>
make_low_rank_terms(const LayerPotential<3> &, const RigidMotions<3> &,
                    const std::vector<Target<3>> &, Quantity);
} // namespace StringBEM::internal
