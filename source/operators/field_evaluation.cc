#include "operators/field_evaluation.h"

#include "base/parallel.h"
#include "base/progress_meter.h"
#include "operators/route_displacement.h"
#include "summation/pair_sum.h"

namespace StringBEM::internal
{
namespace
{
constexpr Quantity quantity = Quantity::displacement_and_stress;

/** Sets `values` to the sum over the sources of all patches but `near`. */
template <int dim>
void sum_without(const LayerPotential<dim> &potential, const KernelParameters &kernel,
                 const Density<dim> &density, const std::vector<unsigned int> &near,
                 const Target<dim> &target, double *values)
{
  std::fill_n(values, n_values(dim, quantity), 0.);
  std::size_t begin = 0;
  for (std::size_t k = 0; k <= near.size(); ++k)
  {
    const std::size_t end = k < near.size() ? potential.quadrature.first_source[near[k]]
                                            : potential.quadrature.sources.size();
    add_pair_sum<dim>(kernel, quantity,
                      {potential.quadrature.sources.data() + begin,
                       density.strengths.data() + dim * begin, end - begin},
                      {&target, values, 1});
    if (k < near.size())
      begin = potential.quadrature.first_source[near[k] + 1];
  }
}

/** The field of the straight strings. `foot(t)` tells where target t is on the surface, if it is.
 */
template <int dim, typename F>
std::vector<double> layer_values(const LayerPotential<dim> &potential,
                                 const KernelParameters &kernel, const Density<dim> &density,
                                 const std::vector<Target<dim>> &targets, const F &foot,
                                 const Ranks &ranks, const std::string &step)
{
  constexpr int n = n_values(dim, quantity);
  ProgressMeter meter(potential.settings.progress, step, targets.size(), ranks);
  SummationSettings settings = potential.sum_settings(quantity, 1, ranks);
  settings.kernel = kernel;
  std::vector<double> values =
      make_summation(potential.quadrature.sources, targets, settings)->apply(density.strengths);
  const NodeSet<dim> &nodes = potential.surface->nodes;
  const auto correct = [&](const std::size_t begin, const std::size_t end)
  {
    Samples<dim> samples;
    for (std::size_t t = begin; t < end; ++t)
    {
      const Vec<dim> &point = targets[t].position;
      const std::optional<Foot> on_surface = foot(t);
      const std::vector<unsigned int> near = potential.quadrature.near_patches(point);
      const bool summed_apart = !on_surface && potential.quadrature.cancels_digits(near, point);
      if (summed_apart)
        sum_without(potential, kernel, density, near, targets[t], &values[n * t]);
      for (const unsigned int p : near)
      {
        potential.sample(p, point, on_surface, quantity, samples);
        if (!summed_apart)
          potential.quadrature.cancel_sources(p, point, samples);
        PatchIntegrals<dim>::get().of_density({kernel, quantity, {}, nodes.elements[p]}, samples,
                                              &density.coefficients[dim * nodes.first[p]],
                                              &values[n * t]);
      }
    }
  };
  meter.parallel_for(targets.size(), 16, correct);
  return values;
}

/** The whole field, but on the surface without the jump. */
template <int dim, typename F>
std::vector<PointField<dim>> evaluate(const LayerPotential<dim> &potential,
                                      const Density<dim> &density,
                                      const std::vector<Target<dim>> &targets, const F &foot,
                                      const Ranks &ranks, const std::string &step)
{
  constexpr int n = n_values(dim, quantity);
  const auto pass_for = [&](const Quantity part)
  {
    return layer_values(potential, potential.kernel_for(part), density, targets, foot, ranks, step);
  };
  std::vector<double> values = pass_for(quantity);
  if (!potential.strings.routes.empty())
  {
    const std::vector<double> to_hubs = pass_for(Quantity::displacement);
    const std::vector<double> rest = route_displacement(potential, density, targets);
    for (std::size_t t = 0; t < targets.size(); ++t)
      for (int d = 0; d < dim; ++d)
        values[n * t + d] = to_hubs[n * t + d] + rest[dim * t + d];
  }
  potential.cavities.add_field(density.poles, targets, quantity, values);

  std::vector<PointField<dim>> fields(targets.size());
  for (std::size_t t = 0; t < targets.size(); ++t)
    fields[t] = PointField<dim>::from_values(&values[n * t]);
  return fields;
}
} // namespace

template <int dim>
std::vector<PointField<dim>> field_in_material(const LayerPotential<dim> &potential,
                                               const Density<dim> &density,
                                               const std::vector<Vec<dim>> &points)
{
  std::vector<Target<dim>> targets;
  targets.reserve(points.size());
  for (const Vec<dim> &point : points)
    targets.push_back({point, {}});
  return evaluate(
      potential, density, targets, [](std::size_t) { return std::nullopt; }, Ranks(),
      "Fields at points");
}

template <int dim>
std::vector<PointField<dim>> field_on_surface(const LayerPotential<dim> &potential,
                                              const Density<dim> &density,
                                              const NodeSet<dim> &nodes)
{
  const Discretization<dim> &surface = *potential.surface;
  const std::size_t first = nodes.first[surface.begin_patch];
  const auto foot = [&](const std::size_t t)
  {
    return foot_of(nodes, first + t);
  };
  std::vector<PointField<dim>> fields = evaluate(potential, density, owned_targets(surface, nodes),
                                                 foot, surface.ranks, "Fields on the surface");
  const auto add_jump = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t t = begin; t < end; ++t)
    {
      const auto [p, at] = foot(t);
      const Vec<dim> rho = surface.nodes.elements[p]->template value<dim>(
          &density.coefficients[dim * surface.nodes.first[p]], at);
      fields[t].add(1,
                    local_response(rho, nodes.normals[first + t], potential.kernel.poisson_ratio));
    }
  };
  parallel_for(fields.size(), 1024, add_jump);
  return fields;
}

template std::vector<PointField<2>> field_in_material(const LayerPotential<2> &, const Density<2> &,
                                                      const std::vector<Vec<2>> &);
template std::vector<PointField<3>> field_in_material(const LayerPotential<3> &, const Density<3> &,
                                                      const std::vector<Vec<3>> &);
template std::vector<PointField<2>> field_on_surface(const LayerPotential<2> &, const Density<2> &,
                                                     const NodeSet<2> &);
template std::vector<PointField<3>> field_on_surface(const LayerPotential<3> &, const Density<3> &,
                                                     const NodeSet<3> &);
} // namespace StringBEM::internal
