#include "solver/far_translation.h"

#include "base/convert.h"
#include "geometry/ground_reach.h"

namespace StringBEM::internal
{
namespace
{
/** Supports hold a direction if they feel this share of the one that they feel most. */
constexpr double felt_share = 1e-7;

/** Calls `f(node)` for those of the unbounded solid and its zones that are supported. */
template <int dim, typename F>
void for_each_anchor(const DirectSystem<dim> &system, const F &f)
{
  const Discretization<dim> &surface = system.surface();
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    if (!surface.body_of(p) && system.conditions.kinds[p] == PatchKind::supported)
      for (std::size_t node = surface.nodes.first[p]; node < surface.nodes.first[p + 1]; ++node)
        f(node);
}

template <int dim>
std::vector<Vec<dim>> held_directions(const DirectSystem<dim> &system)
{
  dealii::SymmetricTensor<2, dim> felt;
  for_each_anchor(system,
                  [&](const std::size_t node)
                  {
                    const SmallMatrix<dim> &response = system.conditions.nodes[node].to_traction;
                    for (const Vec<dim> &row : response)
                      felt += system.surface().nodes.weights[node] /
                              std::pow(response.magnitude(), 2) *
                              symmetrize(outer_product(to_point(row), to_point(row)));
                  });
  std::vector<Vec<dim>> directions;
  for (const auto &[value, direction] : eigenvectors(felt))
    if (value > felt_share * trace(felt))
      directions.push_back(to_vec(direction));
  return directions;
}

/** The sum of the tractions on the unbounded subdomain. */
template <int dim>
Vec<dim> net_force(const Discretization<dim> &surface, const CauchyData &data)
{
  Vec<dim> force{};
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    for (std::size_t node = surface.nodes.first[p];
         surface.subdomain_of(p) == 0 && node < surface.nodes.first[p + 1]; ++node)
      force += surface.nodes.weights[node] * entry<dim>(data.traction, node);
  return force;
}
} // namespace

// Midway between the model and the rim, in logarithms, what either adds cancels between left and
// right.
template <int dim>
Vec<dim> offset_from_reference(const DirectSystem<dim> &system, const CauchyData &data)
{
  const Discretization<dim> &surface = system.surface();
  const GroundLayout<dim> &ground = *surface.boundary->ground;
  const Vec<dim> per_logarithm =
      ((1 - system.op.materials[0].poisson_ratio) / pi) * net_force(surface, data);
  const double inner =
      std::pow(3., std::floor(std::log(ground_reach(surface)) / (2 * std::log(3.))));
  Vec<dim> sum{};
  double length = 0;
  for (std::size_t node = 0; node < surface.nodes.size(); ++node)
    if (const double remoteness = ground.remoteness(surface.nodes.positions[node]);
        remoteness > inner && remoteness < 3 * inner)
    {
      sum += surface.nodes.weights[node] *
             (entry<dim>(data.displacement, node) +
              std::log(remoteness * ground.half_width / ground.reference_distance) * per_logarithm);
      length += surface.nodes.weights[node];
    }
  return sum / length;
}

template <int dim>
FarTranslation<dim>::FarTranslation(const DirectLevel<dim> &level) : system(level.system)
{
  const Discretization<dim> &surface = system.surface();
  if (dim == 2)
    directions = surface.boundary->ground ? std::vector<Vec<dim>>{{{1, 0}}, {{0, 1}}}
                                          : held_directions(system);
  for (const Vec<dim> &direction : directions)
  {
    CauchyData given = CauchyData::zeros(dim * surface.nodes.size());
    for_each_anchor(level.system, [&](const std::size_t node)
                    { add_to_entry(given.displacement, node, -1. * direction); });
    for (std::vector<double> *values : {&given.displacement, &given.traction})
      *values = part_of(*values, dim * surface.begin_node(), dim * surface.end_node());
    responses.push_back(
        at_held_nodes(surface, level.system.completed(given, level.solve(given, {}).unknowns)));
  }
}

template <int dim>
Vec<dim> FarTranslation<dim>::misfit(const CauchyData &data) const
{
  return system.surface().boundary->ground ? offset_from_reference(system, data)
                                           : net_force(system.surface(), data);
}

template <int dim>
Vec<dim> FarTranslation<dim>::settle(CauchyData &data) const
{
  const std::size_t n = directions.size();
  if (n == 0)
    return {};
  Dense matrix(n, n), amounts(n, 1);
  for (std::size_t i = 0; i < n; ++i)
  {
    amounts(i, 0) = -dot(directions[i], misfit(data));
    for (std::size_t j = 0; j < n; ++j)
      matrix(i, j) =
          dot(directions[i], misfit(responses[j])) + (i == j && system.surface().boundary->ground);
  }
  amounts = DenseLU(std::move(matrix)).solve(std::move(amounts));
  Vec<dim> translation{};
  for (std::size_t j = 0; j < n; ++j)
  {
    translation += amounts(j, 0) * directions[j];
    for (std::size_t k = 0; k < data.displacement.size(); ++k)
    {
      data.displacement[k] += amounts(j, 0) * responses[j].displacement[k];
      data.traction[k] += amounts(j, 0) * responses[j].traction[k];
    }
  }
  return translation;
}

template Vec<2> offset_from_reference(const DirectSystem<2> &, const CauchyData &);
template Vec<3> offset_from_reference(const DirectSystem<3> &, const CauchyData &);
template class FarTranslation<2>;
template class FarTranslation<3>;
} // namespace StringBEM::internal
