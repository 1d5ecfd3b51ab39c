#include <stringbem/solver/solution.h>

#include "base/batch.h"
#include "base/convert.h"
#include "fields/facet_warnings.h"
#include "fields/ground_values.h"
#include "fields/interface_error.h"
#include "fields/peak_stress.h"
#include "fields/point_values.h"
#include "geometry/slenderness.h"

namespace StringBEM
{
using namespace internal;

template <int dim>
Solution<dim>::Solution(std::shared_ptr<const SolutionData<dim>> data) : data(std::move(data))
{
}

template <int dim>
Solution<dim>::Solution(SolvedProblem<dim> problem)
    : data(std::make_shared<const SolutionData<dim>>(std::move(problem)))
{
}

template <int dim>
std::vector<FieldValue<dim>>
Solution<dim>::evaluate(const std::vector<dealii::Point<dim>> &points) const
{
  data->holders().together([&] { data->check_loads_unchanged(); });
  return evaluate_at(*data, points);
}

template <int dim>
std::vector<GroundValue<dim>>
Solution<dim>::on_ground(const std::vector<dealii::Point<dim - 1>> &places) const
{
  if (!data->patches().boundary->ground)
    throw InputError("places on the ground need the domain ground.");
  data->check_loads_unchanged();
  std::vector<GroundValue<dim>> values(places.size());
  run_in_batches(
      [&]
      {
        for (std::size_t k = 0; k < places.size(); ++k)
          values[k] = ground_value(*data, places[k]);
      });
  return values;
}

template <int dim>
dealii::Tensor<1, dim> Solution<dim>::displacement(const dealii::Point<dim> &point) const
{
  return evaluate({point})[0].displacement;
}

template <int dim>
dealii::SymmetricTensor<2, dim> Solution<dim>::stress(const dealii::Point<dim> &point) const
{
  return evaluate({point})[0].stress;
}

template <int dim>
std::vector<PatchValues<dim>> Solution<dim>::on_patches(const unsigned int subdivisions) const
{
  if (subdivisions < 1 || subdivisions > 1000)
    throw InputError("the number of subdivisions is " + std::to_string(subdivisions) +
                     ", but must be from 1 to 1000.");
  data->check_loads_unchanged();
  const Discretization<dim> &surface = data->patches();
  const double algebraic_share = std::pow(data->algebraic_error(), 2) / surface.n_all_patches;
  std::vector<PatchValues<dim>> result;
  const auto sample = [&]
  {
    result.clear();
    for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
    {
      const Patch<dim> &patch = surface.patches[p];
      if (surface.boundary->is_distant(patch))
        continue;
      result.push_back({patch.shape(),
                        patch.material_id,
                        std::sqrt(data->surface_fields().errors[p].total() + algebraic_share),
                        {},
                        surface.zone_of(p),
                        patch.other_component.has_value(),
                        !data->loading.support(patch, patch.corner_normals[0]).is_empty(),
                        patch.cell});
      for (const Ref &at : lattice(patch.shape(), subdivisions))
        result.back().values.push_back(data->on_surface(p, at));
    }
  };
  run_in_batches(sample);
  return result;
}

template <int dim>
PeakStress<dim> Solution<dim>::peak_stress() const
{
  data->holders().together([&] { data->check_loads_unchanged(); });
  return data->peak_search().peak;
}

template <int dim>
double Solution<dim>::estimated_error() const
{
  data->check_loads_unchanged();
  return std::hypot(data->surface_fields().estimated_error, data->algebraic_error());
}

template <int dim>
std::vector<std::string> Solution<dim>::warnings() const
{
  data->holders().together([&] { data->check_loads_unchanged(); });
  std::vector<std::string> warnings = facet_warnings(*data);
  for (std::string &warning : interface_warnings(*data))
    warnings.push_back(std::move(warning));
  if (is_too_thin(*data))
    warnings.push_back("the result cannot be trusted." + remark_if_too_thin(data->patches()));
  return warnings;
}

template <int dim>
const SolveStatistics &Solution<dim>::statistics() const
{
  return data->statistics;
}

template <int dim>
const Surface<dim> &Solution<dim>::surface() const
{
  return data->surface;
}

template <int dim>
dealii::SymmetricTensor<2, 3>
Solution<dim>::full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                           const dealii::Point<dim> &point) const
{
  const Discretization<dim> &patches = data->patches();
  const auto wall = patches.boundary->zone_names.empty()
                        ? std::nullopt
                        : patches.locator.project(patches.frame().from_user(to_vec<dim>(point)));
  return full_stress(stress, point, wall ? patches.zone_of(wall->patch) : 0);
}

template <int dim>
dealii::SymmetricTensor<2, 3>
Solution<dim>::full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                           const dealii::Point<dim> &point, const unsigned int zone) const
{
  if (zone > surface().zone_names().size())
    throw InputError("there is no zone " + std::to_string(zone) + ".");
  return data->loading.full_stress(stress, point, zone);
}

template <int dim>
const std::map<std::string, Reaction<dim>> &Solution<dim>::reactions() const
{
  return data->reactions;
}

template <int dim>
const Material &Solution<dim>::material() const
{
  return data->loading.solid.host;
}

template class Solution<2>;
template class Solution<3>;
} // namespace StringBEM
