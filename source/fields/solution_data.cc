#include "fields/solution_data.h"

#include "base/batch.h"
#include "base/convert.h"
#include "base/format.h"
#include "fields/peak_stress.h"
#include "operators/field_evaluation.h"

#include <stringbem/kernels/stress_measures.h>

namespace StringBEM::internal
{
namespace
{
template <int dim>
dealii::SymmetricTensor<2, dim> stress_of(const PointField<dim> &field)
{
  dealii::SymmetricTensor<2, dim> stress;
  for (int k = 0; k < n_stress_components(dim); ++k)
    stress[stress_index(dim, k).first][stress_index(dim, k).second] = field.stress[k];
  return stress;
}

/** A few nodes all over the surface, and one of each of the first few material ids. */
template <int dim>
std::vector<std::size_t> nodes_to_probe(const Discretization<dim> &surface)
{
  constexpr std::size_t few = 23;
  std::vector<std::size_t> nodes;
  for (std::size_t k = 0; k < few && surface.nodes.size() > 0; ++k)
    nodes.push_back(k * surface.nodes.size() / few);
  std::set<unsigned int> ids;
  for (std::size_t p = 0; p < surface.patches.size() && ids.size() < 2 * few; ++p)
    if (ids.insert(surface.patches[p].material_id).second)
      nodes.push_back(surface.nodes.first[p]);
  return nodes;
}

template <int dim>
auto surface_of(const IndirectUnknowns<dim> &unknowns)
{
  return unknowns.potential->surface;
}

template <int dim>
auto surface_of(const DirectUnknowns<dim> &unknowns)
{
  return unknowns.quadrature->surface;
}
} // namespace

template <int dim>
SolutionData<dim>::SolutionData(SolvedProblem<dim> problem)
    : surface(
          std::visit([](const auto &unknowns) { return surface_of(unknowns); }, problem.unknowns)),
      representation(std::visit([](auto &unknowns) { return represent(std::move(unknowns)); },
                                problem.unknowns)),
      loading(std::move(problem.loading)), statistics(problem.statistics),
      reactions(std::move(problem.reactions)), attachment(problem.attachment),
      drifts(std::move(problem.drifts)), probed_nodes(nodes_to_probe(patches()))
{
  patches().ranks.together([&] { probed_loads = in_batches([&] { return probe_loads(); }); });
  // Later, one rank might ask alone.
  if (patches().ranks.size() > 1)
    surface_fields();
}

template <int dim>
std::vector<double> SolutionData<dim>::probe_loads() const
{
  std::vector<double> values;
  for (const std::size_t index : probed_nodes)
  {
    const Patch<dim> &patch = patches().patches[patches().nodes.patch_of(index)];
    const Vec<dim> traction =
        loading.traction(patch, patches().nodes.positions[index], patches().nodes.normals[index]);
    const auto remote = loading.loads.remote_stress(
                            to_point(patches().frame().to_user(patches().nodes.positions[index]))) *
                        to_point(patches().nodes.normals[index]);
    for (int d = 0; d < dim; ++d)
      values.insert(values.end(), {traction[d], remote[d]});
  }
  return values;
}

template <int dim>
void SolutionData<dim>::check_loads_unchanged() const
{
  const std::vector<double> now = in_batches([&] { return probe_loads(); });
  for (std::size_t k = 0; k < now.size(); ++k)
    if (std::abs(now[k] - probed_loads[k]) > 1e-12 * std::abs(now[k]))
      throw InputError(
          "the load at " +
          format(
              patches().frame().to_user(patches().nodes.positions[probed_nodes[k / (2 * dim)]])) +
          " has changed since the solve. A solution calls its loads again, so evaluate "
          "it first, or let the loads capture their parameters by value.");
}

template <int dim>
const SurfaceFields<dim> &SolutionData<dim>::surface_fields() const
{
  {
    const std::lock_guard lock(mutex);
    if (fields)
      return *fields;
  }
  // The lock is open meanwhile: a thread that waits for these tasks may pick up a user's task that
  // asks for the same fields.
  std::unique_ptr<const SurfaceFields<dim>> made;
  run_apart_from_batches(
      [&]
      {
        made = std::make_unique<const SurfaceFields<dim>>(
            representation->on_surface(loading, attachment.n_cells));
      });
  const std::lock_guard lock(mutex);
  if (!fields)
    fields = std::move(made);
  return *fields;
}

template <int dim>
const PeakSearch<dim> &SolutionData<dim>::peak_search() const
{
  if (const std::lock_guard lock(mutex); peak)
    return *peak;
  auto found = std::make_shared<const PeakSearch<dim>>(find_peak_stress(*this));
  const std::lock_guard lock(mutex);
  if (!peak)
    peak = std::move(found);
  return *peak;
}

template <int dim>
FieldValue<dim> SolutionData<dim>::to_user(const PointField<dim> &field, const Vec<dim> &point,
                                           const unsigned int subdomain) const
{
  const Subdomain<dim> &own = patches().boundary->subdomains[subdomain];
  Vec<dim> displacement = field.displacement + loading.particular_displacement(subdomain, point);
  if (own.body)
    displacement -= drifts[*own.body](point);
  if (own.body && statistics.formulation == Formulation::indirect)
    displacement -= surface_fields().mean_motions[*own.body](point);
  const dealii::Point<dim> position = to_point(patches().frame().to_user(point));
  return {to_point(patches().frame().length / loading.solid.host.shear_modulus() * displacement) +
              attachment.translation + attachment.strain * position,
          stress_of(field) + loading.particular_stress(subdomain, point), true, own.zone};
}

template <int dim>
SurfaceValue<dim> SolutionData<dim>::on_surface(const unsigned int p, const Ref &at) const
{
  const Patch<dim> &patch = patches().patches[p];
  const Jet<dim> jet = patch.map.jet(at);
  const Vec<dim> normal = norm(jet.area_normal()) > 1e-7 * std::pow(patch.radius, dim - 1)
                              ? jet.normal()
                              : limit_normal(patch.map, at);
  const FieldValue<dim> value =
      to_user(surface_fields().at(p, at), jet.position, patches().subdomain_of(p));
  SurfaceValue<dim> result{to_point(patches().frame().to_user(jet.position)),
                           to_point(normal),
                           value.displacement,
                           {},
                           value.stress};
  if (patch.cell < attachment.n_cells || patch.other_component ||
      !loading.support(patch, normal).is_empty())
  {
    result.traction = value.stress * result.normal;
    return result;
  }
  result.traction = to_point(loading.traction(patch, jet.position, normal));
  result.stress +=
      stress_of(local_response(to_vec(result.traction - value.stress * result.normal), normal,
                               loading.material(value.zone).effective_poisson_ratio(dim)));
  return result;
}

template <int dim>
double SolutionData<dim>::von_mises_of(const SurfaceValue<dim> &value,
                                       const unsigned int patch) const
{
  return von_mises(loading.full_stress(value.stress, value.position, patches().zone_of(patch)));
}

template class SolutionData<2>;
template class SolutionData<3>;
} // namespace StringBEM::internal
