#include "fields/surface_fields.h"

#include "fields/stress_jumps.h"

namespace StringBEM::internal
{
template <int dim>
SurfaceFields<dim>::SurfaceFields(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                  const std::vector<PointField<dim>> &fields,
                                  const std::vector<Vec<n_stress_components(dim)>> &stress_errors)
{
  std::vector<double> numbers;
  numbers.reserve(fields.size() * n_values(dim, Quantity::displacement_and_stress));
  for (const auto &[displacement, stress] : fields)
  {
    numbers.insert(numbers.end(), displacement.begin(), displacement.end());
    numbers.insert(numbers.end(), stress.begin(), stress.end());
  }
  values = {surface, nodes, numbers};
  numbers.clear();
  for (const auto &error : stress_errors)
    numbers.insert(numbers.end(), error.begin(), error.end());
  stress_error = {surface, nodes, numbers};
  jumps = find_stress_jumps(surface, *this);
}

template <int dim>
void SurfaceFields<dim>::set_errors(const std::vector<PatchError> &own, const double squared_stress,
                                    const Discretization<dim> &surface)
{
  std::vector<double> all;
  for (const PatchError &error : own)
    all.insert(all.end(), {error.along_u, error.along_v});
  all = on_held_patches(surface, std::move(all), 2);
  errors.assign(all.size() / 2, {});
  double sum = 0;
  for (std::size_t p = 0; p < errors.size(); ++p)
    if (const auto [along_u, along_v] = std::array<double, 2>(entry<2>(all, p));
        along_u + along_v != 0)
    {
      const double scale = std::max(squared_stress, along_u + along_v);
      errors[p] = {along_u / scale, along_v / scale};
    }
  const Share share = surface.counted();
  for (std::size_t p = share.begin_patch; p < share.end_patch; ++p)
    sum += errors[p].total();
  estimated_error = std::sqrt(share.ranks.sum(sum));
}

template <int dim>
void SurfaceFields<dim>::raise_errors(const double further_error)
{
  const double total = std::hypot(estimated_error, further_error),
               growth = std::pow(total / estimated_error, 2);
  if (!std::isfinite(growth))
    return;
  for (PatchError &error : errors)
    error = {growth * error.along_u, growth * error.along_v};
  estimated_error = total;
}

template struct SurfaceFields<2>;
template struct SurfaceFields<3>;
} // namespace StringBEM::internal
