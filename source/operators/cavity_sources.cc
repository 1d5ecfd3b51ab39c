#include "operators/cavity_sources.h"

#include "base/parallel.h"
#include "operators/cavity_dilatation.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
Vec<dim> axis(const int d)
{
  Vec<dim> result{};
  result[d] = 1;
  return result;
}

/** An orthogonal basis of the traceless matrices. */
std::vector<std::array<Vec<3>, 3>> traceless_matrices()
{
  const Vec<3> x = axis<3>(0), y = axis<3>(1), z = axis<3>(2);
  std::vector<std::array<Vec<3>, 3>> matrices = {{x, -1. * y, Vec<3>{}}, {x, y, -2. * z}};
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      if (i != j)
        matrices.emplace_back()[i][j] = 1;
  return matrices;
}
} // namespace

template <int dim>
CavitySources<dim>::CavitySources(const Discretization<dim> &surface,
                                  const KernelParameters &kernel, const StringLayout<dim> &strings)
    : surface(surface), poisson_ratio(kernel.poisson_ratio)
{
  const bool layer_suffices = kernel.kind == Kernel::loaded &&
                              poisson_ratio <= nearly_incompressible && strings.routes.empty();
  if (layer_suffices && strings.is_automatic)
    return;
  const auto points = deep_points(surface);
  component_nodes.resize(points.size());
  for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
    for (std::size_t node = surface.nodes.first[p]; node < surface.nodes.first[p + 1]; ++node)
      component_nodes[surface.patches[p].component].push_back(node);

  // The layer's change of volume also fades as the tips close in on the middle of a cavity.
  std::vector<double> longest(points.size());
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    longest[surface.patches[p].component] =
        std::max(longest[surface.patches[p].component], strings.patches[p].length);
  for (unsigned int c = 0; c < points.size(); ++c)
    if (surface.boundary->components[c].is_cavity &&
        (!layer_suffices || longest[c] > 0.6 * points[c].depth))
      add_cavity(c, points[c], kernel.kind);

  // The loaded kernel is the balanced one and a Kelvin force at the tip.
  const double kelvin = kernel.kind == Kernel::loaded ? 4 * (1 - poisson_ratio) : 0;
  for (const Route<dim> &route : strings.routes)
    for (int d = 0; d < dim; ++d)
      terms.push_back({route.component,
                       axis<dim>(d),
                       {},
                       {{route.end, kelvin * axis<dim>(d), 0, axis<dim>(d)}}});
}

template <int dim>
void CavitySources<dim>::add_cavity(const unsigned int c, const DeepPoint<dim> &point,
                                    const Kernel kind)
{
  const auto [centre, depth] = point;
  if (!(depth > 0))
    throw GeometryError("the cavity near " +
                        surface.frame().describe(surface.boundary->components[c].box.centre()) +
                        " is too thin to hold a point source. Open it to a finite width.");
  std::array<Vec<dim>, dim> identity;
  for (int d = 0; d < dim; ++d)
    identity[d] = axis<dim>(d);
  std::vector<Pole<dim>> sources = {{centre, {}, 1}};
  if (spreads_dilatation(surface))
  {
    sources.clear();
    for (const Dilatation<dim> &source : smoothest_dilatation(surface, c, centre))
      sources.push_back({source.centre, {}, source.share, {}, source.spread});
  }
  add_scaled({c, {}, identity, sources});
  if (kind == Kernel::loaded)
    return;
  for (const Vec<dim> &force : identity)
    add_scaled({c, force, {}, {{centre, force, 0}}});
  if constexpr (dim == 3)
    for (const auto &dipole : traceless_matrices())
    {
      // Pairs of opposing forces are exact solutions too, and have the same far field.
      std::vector<Pole<3>> poles;
      for (int j = 0; j < 3; ++j)
        for (const double sign : {-1., 1.})
          if (const Vec<3> force{{dipole[0][j], dipole[1][j], dipole[2][j]}}; norm(force) > 0)
            poles.push_back({centre + (0.1 * sign * depth) * identity[j], sign * force, 0});
      add_scaled({c, {}, dipole, poles});
    }
}

template <int dim>
Vec<dim> CavitySources<dim>::Term::shape(const Vec<dim> &normal) const
{
  Vec<dim> result = force;
  for (int d = 0; d < dim; ++d)
    result[d] += dot(dipole[d], normal);
  return result;
}

template <int dim>
void CavitySources<dim>::add_scaled(Term term)
{
  // On its own cavity the term gets the norm 1, and is positive on its own shape.
  double shape_squared = 0, traction_squared = 0, overlap = 0;
  for (const std::size_t node : component_nodes[term.component])
  {
    const Vec<dim> &normal = surface.nodes.normals[node];
    const Vec<dim> shape = term.shape(normal);
    const Vec<dim> traction = field(term.poles, surface.nodes.positions[node]).traction(normal);
    const double area = surface.nodes.weights[node];
    shape_squared += area * dot(shape, shape);
    traction_squared += area * dot(traction, traction);
    overlap += area * dot(shape, traction);
  }
  std::vector<double> sums = {shape_squared, traction_squared, overlap};
  surface.ranks.sum(sums);
  const double scale = std::copysign(1 / std::sqrt(sums[0] * sums[1]), sums[2]);
  for (Pole<dim> &pole : term.poles)
    pole = pole.times(scale);
  terms.push_back(std::move(term));
}

template <int dim>
Vec<dim> CavitySources<dim>::weight(const std::size_t term, const std::size_t node) const
{
  if (surface.patches[surface.nodes.patch_of(node)].component != terms[term].component)
    return {};
  return surface.nodes.weights[node] * terms[term].shape(surface.nodes.normals[node]);
}

template <int dim>
std::vector<Pole<dim>> CavitySources<dim>::poles(const std::vector<double> &density) const
{
  if (terms.empty())
    return {};
  std::vector<double> moments(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k)
    for (const std::size_t node : component_nodes[terms[k].component])
      moments[k] +=
          surface.nodes.weights[node] * dot(terms[k].shape(surface.nodes.normals[node]),
                                            entry<dim>(density, node - surface.begin_node()));
  surface.ranks.sum(moments);
  std::vector<Pole<dim>> result;
  for (std::size_t k = 0; k < terms.size(); ++k)
    for (const Pole<dim> &pole : terms[k].poles)
      result.push_back(pole.times(moments[k]));
  return result;
}

template <int dim>
PointField<dim> CavitySources<dim>::field(const std::vector<Pole<dim>> &poles,
                                          const Vec<dim> &point) const
{
  PointField<dim> sum;
  for (const Pole<dim> &pole : poles)
  {
    const Vec<dim> r = point - pole.position;
    if (pole.dilatation != 0)
      sum.add(pole.dilatation, pole.spread.field(r));
    if (pole.force != Vec<dim>{})
      sum.add(1, kelvin_field(poisson_ratio, r, pole.force));
    if (pole.tips != Vec<dim>{})
      sum.stress -= kelvin_field(0.5, r, 2. * pole.tips).stress;
  }
  return sum;
}

template <int dim>
void CavitySources<dim>::add_field(const std::vector<Pole<dim>> &poles,
                                   const std::vector<Target<dim>> &targets, const Quantity quantity,
                                   std::vector<double> &values) const
{
  const auto add = [&](const std::size_t begin, const std::size_t end)
  {
    double *value = &values[begin * n_values(dim, quantity)];
    const auto append = [&](const auto &terms_to_add)
    {
      for (const double x : terms_to_add)
        *value++ += x;
    };
    for (std::size_t t = begin; t < end; ++t)
    {
      const PointField<dim> sum = field(poles, targets[t].position);
      if (has_displacement(quantity))
        append(sum.displacement);
      if (has_traction(quantity))
        append(sum.traction(targets[t].normal));
      if (has_stress(quantity))
        append(sum.stress);
    }
  };
  if (!poles.empty())
    parallel_for(targets.size(), 1 + 4096 / poles.size(), add);
}

template class CavitySources<2>;
template class CavitySources<3>;
} // namespace StringBEM::internal
