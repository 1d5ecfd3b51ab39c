#include "solver/loading.h"

#include "base/batch.h"
#include "base/convert.h"
#include "solver/ground_loads.h"
#include "solver/solid_checks.h"

#include <stringbem/kernels/stress_measures.h>

namespace StringBEM::internal
{
template <int dim>
Loading<dim>::Loading(const Discretization<dim> &surface, SolidParts<dim> its_solid,
                      const Loads<dim> &its_loads)
    : solid(std::move(its_solid)), loads(its_loads.implementation()), boundary(surface.boundary),
      fillings(fillings_of(*boundary, solid))
{
  for (const auto &[field, region] : loads.tractions)
    check_region(*boundary, region, "a load");
  for (const auto &[force, region] : loads.forces)
  {
    check_region(*boundary, region, "a force");
    double area = 0;
    for (std::size_t p = surface.counted().begin_patch; p < surface.counted().end_patch; ++p)
      if (acts_on(region, surface.patches[p]))
        area = std::accumulate(surface.nodes.weights.begin() + surface.nodes.first[p],
                               surface.nodes.weights.begin() + surface.nodes.first[p + 1], area);
    area = boundary->holders.sum(area);
    if (area == 0)
      throw InputError("a force has no free face to act on.");
    spread_forces.push_back(to_vec(force) / (area * std::pow(boundary->frame.length, dim - 1)));
  }
  const auto has_remote_stress = [&]
  {
    return std::any_of(
        surface.nodes.positions.begin(), surface.nodes.positions.end(),
        [&](const Vec<dim> &x)
        { return loads.remote_stress(to_point(boundary->frame.to_user(x))).norm() > 0; });
  };
  surface.ranks.together(
      [&]
      {
        if (boundary->domain == Domain::interior && !loads.remote_stresses.empty() &&
            in_batches(has_remote_stress))
          throw InputError("a remote stress needs an unbounded solid, but the domain is "
                           "interior. Make it exterior, or apply the stress as a traction.");
        if (boundary->ground)
          run_in_batches([&] { check_ground_loads(*boundary, loads); });
        particulars = in_batches([&] { return particular_solutions(*boundary, solid, loads); });
      });
}

template <int dim>
Vec<dim> Loading<dim>::traction(const Patch<dim> &patch, const Vec<dim> &position,
                                const Vec<dim> &normal) const
{
  if (patch.other_component)
    return {};
  const dealii::Point<dim> point = to_point(boundary->frame.to_user(position)),
                           direction = to_point(normal);
  Vec<dim> sum = to_vec(loads.traction_of_regions(point, direction, patch.material_id));
  if (acts_on({}, patch))
    sum += support(patch, normal).free() * to_vec(loads.traction_everywhere(point, direction));
  for (std::size_t k = 0; k < spread_forces.size(); ++k)
    if (acts_on(loads.forces[k].second, patch))
      sum += spread_forces[k];
  return sum;
}

template <int dim>
dealii::SymmetricTensor<2, dim> Loading<dim>::particular_stress(const unsigned int subdomain,
                                                                const Vec<dim> &position) const
{
  const ParticularSolution<dim> &own = particulars[subdomain];
  const auto of_weight = -own.pressure(position) * dealii::unit_symmetric_tensor<dim>();
  return own.bears_remote_stress
             ? of_weight + loads.remote_stress(to_point(boundary->frame.to_user(position)))
             : of_weight;
}

template <int dim>
void Loading<dim>::translate_far_field(const Vec<dim> &translation)
{
  for (std::size_t s = 0; s < particulars.size(); ++s)
    if (!boundary->subdomains[s].body)
      particulars[s].translation += translation;
}

template <int dim>
dealii::SymmetricTensor<2, 3>
Loading<dim>::full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                          const dealii::Point<dim> &point, const unsigned int zone) const
{
  const auto &[material, initial_stress] = fillings[zone];
  dealii::SymmetricTensor<2, 3> full = StringBEM::full_stress(stress, material);
  // Outside the material the stress is NaN, and the loads need not be defined.
  if (dim == 3 || std::isnan(stress[0][0]))
    return full;
  if (material.plane_model() == PlaneModel::stress)
  {
    if (!loads.remote_stresses_zz.empty())
      throw InputError("plane stress has no stress along z, but a remote one was given.");
    return full;
  }
  if (!loads.remote_stresses_zz.empty() && initial_stress == InitialStress::remote)
    full[2][2] = material.poisson_ratio() * dealii::trace(stress - loads.remote_stress(point)) +
                 loads.remote_stress_zz(point);
  full[2][2] -=
      material.young_modulus() * material.thermal_expansion() * loads.temperature_change(point);
  return full;
}

template class Loading<2>;
template class Loading<3>;
} // namespace StringBEM::internal
