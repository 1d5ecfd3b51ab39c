#include "operators/field_evaluation.h"

#include "base/parallel.h"
#include "base/progress_meter.h"
#include "operators/route_displacement.h"
#include "operators/sums_apart.h"
#include "summation/pair_sum.h"

namespace StringBEM::internal
{
namespace
{
constexpr Quantity quantity = Quantity::displacement_and_stress;

/** Adds the sum over the sources of a share of the patches, without those near the point. */
template <int dim>
void add_far_patches(const SurfaceQuadrature<dim> &quadrature, const KernelParameters &kernel,
                     const Density<dim> &density, const Share &share, const Vec<dim> &point,
                     double *values)
{
  const Target<dim> target{point, {}};
  const auto add = [&](const std::size_t begin_patch, const std::size_t end_patch)
  {
    const std::size_t begin = quadrature.first_source[begin_patch];
    add_pair_sum<dim>(kernel, quantity,
                      {quadrature.sources.data() + begin, density.strengths.data() + dim * begin,
                       quadrature.first_source[end_patch] - begin},
                      {&target, values, 1});
  };
  std::size_t next = share.begin_patch;
  for (const unsigned int p : quadrature.near_patches(point))
    if (p >= share.begin_patch && p < share.end_patch)
      add(std::exchange(next, p + 1), p);
  add(next, share.end_patch);
}

/** The field of the straight strings. `foot(t)` tells where target t is on the surface, if it is.
 */
template <int dim, typename F>
std::vector<double> layer_values(const LayerPotential<dim> &potential,
                                 const KernelParameters &kernel, const Density<dim> &density,
                                 const std::vector<Target<dim>> &targets, const F &foot,
                                 const Share &share, const std::string &step)
{
  constexpr int n = n_values(dim, quantity);
  ProgressMeter meter(potential.settings.progress, step, targets.size(), share.ranks);
  SummationSettings settings = potential.sum_settings(quantity, 1, share.ranks);
  settings.kernel = kernel;
  const std::vector<std::size_t> &first = potential.quadrature.first_source;
  std::vector<double> values =
      make_summation(potential.quadrature.sources_of(share), targets, settings)
          ->apply(part_of(density.strengths, dim * first[share.begin_patch],
                          dim * first[share.end_patch]));
  std::vector<char> is_apart(targets.size());
  const NodeSet<dim> &nodes = potential.surface->nodes;
  const auto correct = [&](const std::size_t begin, const std::size_t end)
  {
    thread_local Samples<dim> samples;
    samples.rounding = rounding_for(kernel);
    for (std::size_t t = begin; t < end; ++t)
    {
      const Vec<dim> &point = targets[t].position;
      const std::optional<Foot> on_surface = foot(t);
      const std::vector<unsigned int> near = potential.quadrature.near_patches(point);
      const bool summed_apart = !on_surface && potential.quadrature.cancels_digits(near, point);
      is_apart[t] = summed_apart ? 1 : 0;
      if (summed_apart)
        std::fill_n(&values[n * t], n, 0.);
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
  add_sums_apart(
      targets, is_apart, n,
      [&](const Vec<dim> &point, double *sums)
      { add_far_patches(potential.quadrature, kernel, density, share, point, sums); },
      share.ranks, values);
  return values;
}

/** The whole field, but on the surface without the jump. */
template <int dim, typename F>
std::vector<PointField<dim>> evaluate(const LayerPotential<dim> &potential,
                                      const Density<dim> &density,
                                      const std::vector<Target<dim>> &targets, const F &foot,
                                      const Share &share, const std::string &step)
{
  constexpr int n = n_values(dim, quantity);
  const auto pass_for = [&](const Quantity part)
  {
    return layer_values(potential, potential.kernel_for(part), density, targets, foot, share, step);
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
      potential, density, targets, [](std::size_t) { return std::nullopt; },
      potential.surface->counted(), "Fields at points");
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
                                                 foot, surface.owned(), "Fields on the surface");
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
