#include "operators/somigliana_field.h"

#include "base/parallel.h"
#include "base/progress_meter.h"
#include "operators/sums_apart.h"
#include "summation/accuracy.h"
#include "summation/layer_pair_sum.h"

namespace StringBEM::internal
{
namespace
{
constexpr Quantity field_values = Quantity::displacement_and_stress;

/** The stress of a double layer is one derivative beyond what the sum's degrees are fitted to. */
constexpr double margin_of_sum = 0.1;

/** Adds the sum over the sources of some patches, without those near the point. */
template <int dim>
void add_far_patches(const SurfaceQuadrature<dim> &quadrature, const KernelParameters &kernel,
                     const BettiLayers<dim> &layers, const std::vector<unsigned int> &patches,
                     const Vec<dim> &point, double *values)
{
  const std::vector<unsigned int> near = quadrature.near_patches(point);
  std::vector<unsigned int> far;
  std::set_difference(patches.begin(), patches.end(), near.begin(), near.end(),
                      std::back_inserter(far));
  const auto sources = layer_points(quadrature, far);
  const auto strengths = layers.strengths(quadrature, far);
  const Target<dim> target{point, {}};
  add_layer_sums<dim>(kernel, {{sources.data(), strengths.data(), sources.size()}},
                      TargetBlock<dim>{&target, values, 1});
}

/**
 * Adds to the sum at a point what its near patches need.
 * @return Whether it has replaced that sum, so that add_far_patches() is still due.
 */
template <int dim>
bool correct_near_patches(const SurfaceQuadrature<dim> &quadrature, const KernelParameters &kernel,
                          const BettiLayers<dim> &layers, const MaterialPoint<dim> &point,
                          double *values)
{
  thread_local Samples<dim> samples;
  const Discretization<dim> &surface = *quadrature.surface;
  const auto near = near_patches_in(quadrature, point.subdomain, point.position);
  const bool sum_anew = quadrature.cancels_digits(near, point.position);
  if (sum_anew)
    std::fill_n(values, n_values(dim, field_values), 0.);
  for (const unsigned int p : near)
  {
    // The integrand is as large as the displacement over the depth, and all but cancels.
    const double cancelled = std::log(1 + surface.patches[p].radius / point.depth);
    quadrature.sample_near(p, point.position, samples, 2 + cancelled);
    if (!sum_anew)
      quadrature.cancel_sources(p, point.position, samples);
    const std::size_t first = dim * surface.nodes.first[p];
    PatchIntegrals<dim>::get().of_layers({kernel, field_values, {}, surface.nodes.elements[p]},
                                         samples, &layers.single_layer.coefficients[first],
                                         &layers.double_layer.coefficients[first], values);
  }
  return sum_anew;
}
} // namespace

template <int dim>
std::vector<PointField<dim>>
somigliana_field(const SurfaceQuadrature<dim> &quadrature, const std::vector<Elasticity> &materials,
                 const BettiLayers<dim> &layers, const std::vector<MaterialPoint<dim>> &points,
                 const OperatorSettings &settings)
{
  constexpr int n = n_values(dim, field_values);
  const Share share = quadrature.surface->counted();
  const auto patches = patches_by_subdomain(*quadrature.surface, share);
  std::vector<std::vector<std::size_t>> members(patches.size());
  for (std::size_t k = 0; k < points.size(); ++k)
    members[points[k].subdomain].push_back(k);

  ProgressMeter meter(settings.progress, "Fields at points", points.size(), share.ranks);
  std::vector<PointField<dim>> fields(points.size());
  for (std::size_t s = 0; s < patches.size(); ++s)
  {
    if (!share.ranks.any(!members[s].empty()))
      continue;
    std::vector<Target<dim>> targets;
    for (const std::size_t k : members[s])
      targets.push_back({points[k].position, {}});
    const KernelParameters kernel{Kernel::loaded, materials[s].poisson_ratio};
    const double tolerance = std::max(margin_of_sum * settings.tolerance,
                                      std::min(settings.tolerance, finest_fast_tolerance));
    std::vector<double> values =
        make_summation(layer_points(quadrature, patches[s]), targets,
                       {kernel, field_values, tolerance, settings.summation, 1, share.ranks})
            ->apply(layers.strengths(quadrature, patches[s]));
    std::vector<char> is_apart(targets.size());
    const auto correct = [&](const std::size_t begin, const std::size_t end)
    {
      for (std::size_t t = begin; t < end; ++t)
        if (correct_near_patches(quadrature, kernel, layers, points[members[s][t]], &values[n * t]))
          is_apart[t] = 1;
    };
    meter.parallel_for(targets.size(), 16, correct);
    add_sums_apart(
        targets, is_apart, n,
        [&](const Vec<dim> &point, double *sums)
        { add_far_patches(quadrature, kernel, layers, patches[s], point, sums); },
        share.ranks, values);
    for (std::size_t t = 0; t < targets.size(); ++t)
    {
      PointField<dim> &field = fields[members[s][t]];
      field.add(-1 / (4 * (1 - kernel.poisson_ratio)),
                PointField<dim>::from_values(&values[n * t]));
      field.stress = materials[s].shear_modulus * field.stress;
    }
  }
  return fields;
}

template std::vector<PointField<2>> somigliana_field(const SurfaceQuadrature<2> &,
                                                     const std::vector<Elasticity> &,
                                                     const BettiLayers<2> &,
                                                     const std::vector<MaterialPoint<2>> &,
                                                     const OperatorSettings &);
template std::vector<PointField<3>> somigliana_field(const SurfaceQuadrature<3> &,
                                                     const std::vector<Elasticity> &,
                                                     const BettiLayers<3> &,
                                                     const std::vector<MaterialPoint<3>> &,
                                                     const OperatorSettings &);
} // namespace StringBEM::internal
