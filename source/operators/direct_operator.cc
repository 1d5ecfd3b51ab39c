#include "operators/direct_operator.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/progress_meter.h"
#include "geometry/row_strings.h"
#include "geometry/slenderness.h"
#include "operators/cavity_sources.h"
#include "operators/rigid_defect.h"
#include "summation/accuracy.h"
#include "summation/layer_pair_sum.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
std::vector<Source<dim>> strings_of_rows(const Discretization<dim> &surface)
{
  std::vector<Source<dim>> strings;
  for (const double length : row_string_lengths(surface))
  {
    const std::size_t node = surface.begin_node() + strings.size();
    strings.push_back({surface.nodes.positions[node], surface.nodes.normals[node], length});
  }
  return strings;
}

/** Refuses a solve that would not fit, judged from a sample of the rows. Collective. */
template <int dim>
void require_memory_for(const SurfaceQuadrature<dim> &quadrature, const SummationSettings &settings)
{
  const Discretization<dim> &surface = *quadrature.surface;
  const std::size_t n_owned = surface.n_owned_nodes();
  const std::size_t n_samples = std::min<std::size_t>(n_owned, 211);
  double n_entries = 0;
  for (std::size_t k = 0; k < n_samples; ++k)
  {
    const std::size_t node = surface.begin_node() + k * n_owned / n_samples;
    for (const unsigned int p :
         near_patches_in(quadrature, surface.subdomain_of(surface.nodes.patch_of(node)),
                         surface.nodes.positions[node]))
      n_entries += 2 * dim * dim * surface.nodes.elements[p]->size();
  }
  const double near = NearMatrix::entry_size(settings.tolerance) * n_entries * n_owned /
                      std::max<std::size_t>(n_samples, 1);
  // A Krylov basis, and the conditions, the solution and its check on all nodes.
  const double vectors = 8. * dim * (3 * typical_iterations * n_owned + 40 * surface.nodes.size());
  require_memory(
      near + vectors + summation_memory(dim, quadrature.n_all_sources(), n_owned, settings),
      "a solve on " + std::to_string(surface.n_all_nodes()) + " nodes",
      "Lower the degree or the number of refinements, or raise the tolerance.", surface.ranks);
}

template <int dim>
NearBlock columns_of(const NodeSet<dim> &nodes, const unsigned int patch)
{
  return {static_cast<unsigned int>(dim * nodes.first[patch]),
          static_cast<unsigned int>(dim * nodes.elements[patch]->size())};
}
} // namespace

template <int dim>
DirectOperator<dim>::DirectOperator(
    const std::shared_ptr<const Discretization<dim>> &discretization,
    std::vector<Elasticity> by_subdomain, const OperatorSettings &settings)
    : quadrature(stringless_quadrature(discretization, settings.tolerance)),
      materials(std::move(by_subdomain)), strings(strings_of_rows(surface())),
      single_layer(strings.size(), dim, settings.tolerance),
      double_layer(strings.size(), dim, settings.tolerance)
{
  assert(materials.size() == surface().boundary->subdomains.size());
  const NodeSet<dim> &nodes = surface().nodes;
  const std::size_t first = surface().begin_node();
  SummationSettings sum_settings{
      {},
      Quantity::displacement_and_traction,
      settings.tolerance,
      settings.summation,
      typical_iterations,
      surface().ranks,
      // Rounding is not linear, so no remedy for rigid motions takes it off a slender body.
      std::pow(std::max(1., slenderness(surface()) / slender), 2)};
  require_memory_for(*quadrature, sum_settings);
  const Rounding rounding =
      MultipoleAccuracy(dim, sum_settings).allows_float ? Rounding::to_tolerance : Rounding::none;
  ProgressMeter(settings.progress, "Near quadrature", strings.size(), surface().ranks)
      .parallel_for(strings.size(), 8,
                    [&](const std::size_t begin, const std::size_t end)
                    {
                      for (std::size_t k = begin; k < end; ++k)
                        integrate_near_patches(k, rounding);
                    });

  ghosts.emplace(surface(), nodes.first, double_layer.patches_in_use(nodes.first, dim));
  plan_sums(sum_settings);

  const RigidDefect<dim> defect(*this, settings.tolerance);
  parallel_for(strings.size(), 256,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t k = begin; k < end; ++k)
                 {
                   double_layer.append(k, columns_of(nodes, nodes.patch_of(first + k)),
                                       defect.remedy(first + k).data());
                   double_layer.shrink(k);
                 }
               });
  make_pressure_exact();
}

template <int dim>
void DirectOperator<dim>::plan_sums(SummationSettings settings)
{
  const NodeSet<dim> &nodes = surface().nodes;
  std::vector<Indices> patches = patches_by_subdomain(surface(), surface().owned());
  std::vector<double> n_ranks;
  n_ranks.reserve(patches.size());
  for (const Indices &own : patches)
    n_ranks.push_back(own.empty() ? 0 : 1);
  surface().ranks.sum(n_ranks);
  for (std::size_t s = 0; s < patches.size(); ++s)
  {
    Indices owned;
    std::vector<Source<dim>> tests;
    for (const unsigned int p : patches[s])
      for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
        tests.push_back(strings[owned.emplace_back(node - surface().begin_node())]);
    settings.kernel = {Kernel::loaded, materials[s].poisson_ratio};
    settings.ranks = n_ranks[s] > 1 ? surface().ranks : Ranks();
    std::unique_ptr<Summation> sum;
    const auto plan = [&]
    {
      sum = make_summation(layer_points(*quadrature, patches[s]), tests, settings);
    };
    n_ranks[s] > 1 ? plan() : surface().ranks.together(plan);
    sums.push_back({std::move(patches[s]), std::move(owned), std::move(sum), n_ranks[s] > 1});
  }
}

template <int dim>
void DirectOperator<dim>::make_pressure_exact()
{
  const NodeSet<dim> &nodes = surface().nodes;
  const auto needs_it = [&](const unsigned int s)
  {
    return surface().boundary->subdomains[s].is_bounded &&
           materials[s].poisson_ratio > nearly_incompressible;
  };
  CauchyData tension = CauchyData::zeros(dim * strings.size());
  bool is_needed = false;
  for (std::size_t k = 0, node = surface().begin_node(); k < strings.size(); ++k, ++node)
    if (const unsigned int s = surface().subdomain_of(nodes.patch_of(node)); needs_it(s))
    {
      const auto [nu, mu] = materials[s];
      add_to_entry(tension.displacement, k,
                   (1 - 2 * nu) / (2 * mu * (dim == 2 ? 1 : 1 + nu)) * nodes.positions[node]);
      add_to_entry(tension.traction, k, nodes.normals[node]);
      is_needed = true;
    }
  if (!surface().ranks.any(is_needed))
    return;
  const std::vector<double> errors = apply(tension);
  for (std::size_t k = 0, node = surface().begin_node(); k < strings.size(); ++k, ++node)
    if (const auto [p, at] = foot_of(nodes, node); needs_it(surface().subdomain_of(p)))
    {
      const std::vector<double> modes = nodes.elements[p]->modes_at(at);
      std::vector<double> remedy;
      for (int entry = 0; entry < dim * dim; ++entry)
        for (const double mode : modes)
          remedy.push_back(materials[surface().subdomain_of(p)].shear_modulus *
                           errors[dim * k + entry / dim] * nodes.normals[node][entry % dim] * mode);
      single_layer.append(k, columns_of(nodes, p), remedy.data());
      single_layer.shrink(k);
    }
}

template <int dim>
void DirectOperator<dim>::integrate_near_patches(const std::size_t k, const Rounding rounding)
{
  const NodeSet<dim> &nodes = surface().nodes;
  const Foot foot = foot_of(nodes, surface().begin_node() + k);
  const unsigned int subdomain = surface().subdomain_of(foot.patch);
  const auto &[base, direction, length] = strings[k];
  thread_local Samples<dim> samples;
  samples.rounding = rounding;
  thread_local std::vector<double> entries;
  for (const unsigned int p : near_patches_in(*quadrature, subdomain, base))
  {
    if (p == foot.patch)
      quadrature->sample_singular(
          foot, length, dim == 2 ? Singularity::logarithmic : Singularity::bounded_in_polar,
          samples);
    else
      quadrature->sample_near(p, base, samples);
    quadrature->cancel_sources(p, base, samples);
    const NearBlock block = columns_of(nodes, p);
    entries.resize(2 * dim * block.size);
    PatchIntegrals<dim>::get().of_row(
        {materials[subdomain].poisson_ratio, direction, length, nodes.elements[p]}, samples,
        entries.data());
    single_layer.append(k, block, entries.data());
    double_layer.append(k, block, &entries[dim * block.size]);
  }
  single_layer.shrink(k);
  double_layer.shrink(k);
}

template <int dim>
std::vector<double> DirectOperator<dim>::apply(const CauchyData &data) const
{
  const BettiLayers<dim> layers(*quadrature, materials, data, surface().begin_patch,
                                surface().end_patch);
  std::vector<double> rows = data.displacement;
  const auto add_sum = [&](const SubdomainSum &part)
  {
    const std::vector<double> values = part.sum->apply(layers.strengths(*quadrature, part.patches));
    for (std::size_t k = 0; k < part.owned_nodes.size(); ++k)
      add_to_entry(rows, part.owned_nodes[k], entry<dim>(values, k));
  };
  // Sums that communicate must come in the same order on all ranks.
  for (const SubdomainSum &part : sums)
    if (part.is_shared)
      add_sum(part);
  parallel_for(sums.size(), 1,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t s = begin; s < end; ++s)
                   if (!sums[s].is_shared)
                     add_sum(sums[s]);
               });
  double_layer.add_product(ghosts->fetch(layers.double_layer.coefficients, dim), rows);
  if (surface().ranks.any(std::any_of(data.traction.begin(), data.traction.end(),
                                      [](const double t) { return t != 0; })))
    single_layer.add_product(ghosts->fetch(layers.single_layer.coefficients, dim), rows);
  return rows;
}

template <int dim>
Dense DirectOperator<dim>::far_block(const Quantity kernel, const std::vector<Source<dim>> &tests,
                                     const unsigned int patch, const BlockPrecision precision) const
{
  const Elasticity &material = materials[surface().subdomain_of(patch)];
  const double factor = kernel == Quantity::traction ? 1 : -1 / material.shear_modulus;
  const NodeSet<dim> &nodes = surface().nodes;
  const bool uses_nodes =
      quadrature->sources_are_nodes(patch) ||
      (precision == BlockPrecision::preconditioner &&
       std::all_of(tests.begin(), tests.end(),
                   [&](const Source<dim> &test)
                   {
                     return quadrature->nodes_suffice(
                         patch, norm(test.position - surface().patches[patch].centre));
                   }));
  std::vector<LayerPoint<dim>> points;
  for (std::size_t node = nodes.first[patch]; uses_nodes && node < nodes.first[patch + 1]; ++node)
    points.push_back({nodes.positions[node], nodes.normals[node]});
  if (!uses_nodes)
    points = layer_points(*quadrature, {patch});
  const double *weights = uses_nodes ? &nodes.weights[nodes.first[patch]]
                                     : &quadrature->source_weights[quadrature->first_source[patch]];

  // Each column holds the `dim` columns of a point, so that one product mixes all components.
  Dense matrix(dim * dim * tests.size(), points.size());
  set_layer_matrix(material.poisson_ratio, kernel, points, tests, matrix.entries.data());
  if (uses_nodes)
    for (std::size_t s = 0; s < matrix.columns; ++s)
      for (std::size_t i = 0; i < matrix.rows; ++i)
        matrix(i, s) *= factor * weights[s];
  else
  {
    Dense shares(points.size(), surface().nodes.elements[patch]->size());
    for (std::size_t s = 0; s < shares.rows; ++s)
    {
      const double *row = quadrature->node_shares(patch, s).data();
      for (std::size_t k = 0; k < shares.columns; ++k)
        shares(s, k) = weights[s] * row[k];
    }
    matrix = plus_product({matrix.rows, shares.columns}, factor, matrix, shares);
  }
  matrix.rows /= dim;
  matrix.columns *= dim;
  return matrix;
}

template <int dim>
Dense DirectOperator<dim>::block(const Quantity kernel, const Indices &row_nodes,
                                 const unsigned int patch, const BlockPrecision precision) const
{
  const NodeSet<dim> &nodes = surface().nodes;
  const std::size_t first = surface().begin_node();
  std::vector<Source<dim>> tests;
  tests.reserve(row_nodes.size());
  for (const unsigned int node : row_nodes)
    tests.push_back(strings[node - first]);
  Dense result = far_block(kernel, tests, patch, precision);

  const bool is_double = kernel == Quantity::traction;
  const double factor = is_double ? 1 : -1 / materials[surface().subdomain_of(patch)].shear_modulus;
  const NearBlock wanted = columns_of(nodes, patch);
  std::vector<double> row;
  for (std::size_t i = 0; i < row_nodes.size(); ++i)
  {
    (is_double ? double_layer : single_layer)
        .for_each_block(
            row_nodes[i] - first,
            [&](const NearBlock &block) { return block.first == wanted.first; },
            [&](const NearBlock &block, const std::vector<double> &entries)
            {
              for (int d = 0; d < dim; ++d)
              {
                row.assign(block.size, 0);
                nodes.elements[patch]->add_nodal_row(&entries[d * block.size], dim, row.data());
                for (std::size_t j = 0; j < row.size(); ++j)
                  result(dim * i + d, j) += factor * row[j];
              }
            });
    if (is_double && row_nodes[i] >= nodes.first[patch] && row_nodes[i] < nodes.first[patch + 1])
      for (int d = 0; d < dim; ++d)
        result(dim * i + d, dim * row_nodes[i] + d - wanted.first) += 1;
  }
  return result;
}

template <int dim>
Indices DirectOperator<dim>::near_patches(const std::size_t node) const
{
  Indices patches = single_layer.first_columns(node - surface().begin_node());
  for (unsigned int &column : patches)
    column = surface().nodes.patch_of(column / dim);
  std::sort(patches.begin(), patches.end());
  patches.erase(std::unique(patches.begin(), patches.end()), patches.end());
  return patches;
}

template class DirectOperator<2>;
template class DirectOperator<3>;
} // namespace StringBEM::internal
