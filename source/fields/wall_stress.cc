#include "fields/wall_stress.h"

#include "base/parallel.h"

namespace StringBEM::internal
{
namespace
{
/** The modes of one element and their slopes, at a node of another. */
struct ModesAtNode
{
  std::vector<double> values;
  std::array<std::vector<double>, 2> slopes;
};

template <int dim>
Vec<dim> combine(const std::vector<double> &coefficients, const std::vector<double> &modes)
{
  Vec<dim> sum;
  for (int d = 0; d < dim; ++d)
    sum[d] = std::inner_product(modes.begin(), modes.end(), &coefficients[d * modes.size()], 0.);
  return sum;
}

/** `slopes` are the derivatives of the displacement along the reference coordinates. */
template <int dim>
Vec<n_stress_components(dim)> wall_stress(const Jet<dim> &jet,
                                          const std::array<Vec<dim>, dim - 1> &slopes,
                                          const Vec<dim> &traction, const Elasticity &material)
{
  const auto [nu, mu] = material;
  const Vec<dim> n = jet.normal();
  const auto gradients = jet.gradients();
  std::array<Vec<dim>, dim - 1> along;
  double stretch = 0;
  for (int a = 0; a < dim - 1; ++a)
  {
    along[a] = slopes[a] - dot(slopes[a], n) * n;
    stretch += dot(along[a], gradients[a]);
  }
  const double pull = dot(traction, n), mean = nu / (1 - nu) * (2 * mu * stretch + pull);
  Vec<n_stress_components(dim)> stress;
  for (int k = 0; k < n_stress_components(dim); ++k)
  {
    const auto [i, j] = stress_index(dim, k);
    stress[k] =
        traction[i] * n[j] + n[i] * traction[j] + (i == j) * mean - (pull + mean) * n[i] * n[j];
    for (int a = 0; a < dim - 1; ++a)
      stress[k] += mu * (along[a][i] * gradients[a][j] + gradients[a][i] * along[a][j]);
  }
  return stress;
}
} // namespace

template <int dim>
std::vector<PointField<dim>>
wall_fields(const Discretization<dim> &surface, const std::vector<Elasticity> &materials,
            const CauchyData &data, const Discretization<dim> &owner, const NodeSet<dim> &nodes)
{
  std::array<std::vector<ModesAtNode>, 3> by_shape;
  for (std::size_t p = owner.begin_patch; p < owner.end_patch; ++p)
    if (auto &table = by_shape[static_cast<int>(surface.patches[p].shape())]; table.empty())
      for (const Ref &at : nodes.elements[p]->nodes)
        table.push_back(
            {surface.nodes.elements[p]->modes_at(at), surface.nodes.elements[p]->slopes_at(at)});

  const std::size_t offset = nodes.first[owner.begin_patch];
  std::vector<PointField<dim>> fields(nodes.first[owner.end_patch] - offset);
  const auto evaluate = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t p = owner.begin_patch + begin; p < owner.begin_patch + end; ++p)
    {
      const Element &element = *surface.nodes.elements[p];
      std::vector<double> u(dim * element.size()), t(u.size());
      element.expand(&data.displacement[dim * surface.nodes.first[p]], dim, u.data());
      element.expand(&data.traction[dim * surface.nodes.first[p]], dim, t.data());
      for (std::size_t k = 0; k < nodes.elements[p]->size(); ++k)
      {
        const ModesAtNode &modes = by_shape[static_cast<int>(element.shape)][k];
        std::array<Vec<dim>, dim - 1> slopes;
        for (int a = 0; a < dim - 1; ++a)
          slopes[a] = combine<dim>(u, modes.slopes[a]);
        fields[nodes.first[p] - offset + k] = {
            combine<dim>(u, modes.values),
            wall_stress<dim>(surface.patches[p].map.jet(nodes.elements[p]->nodes[k]), slopes,
                             combine<dim>(t, modes.values), materials[surface.subdomain_of(p)])};
      }
    }
  };
  parallel_for(owner.end_patch - owner.begin_patch, 16, evaluate);
  return fields;
}

template std::vector<PointField<2>> wall_fields(const Discretization<2> &,
                                                const std::vector<Elasticity> &, const CauchyData &,
                                                const Discretization<2> &, const NodeSet<2> &);
template std::vector<PointField<3>> wall_fields(const Discretization<3> &,
                                                const std::vector<Elasticity> &, const CauchyData &,
                                                const Discretization<3> &, const NodeSet<3> &);
} // namespace StringBEM::internal
