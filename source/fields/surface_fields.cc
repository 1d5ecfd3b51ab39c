#include "fields/surface_fields.h"

#include "fields/stress_jumps.h"

namespace StringBEM::internal
{
template <int dim>
SurfaceFields<dim>::SurfaceFields(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                  const std::vector<PointField<dim>> &fields,
                                  const std::vector<Vec<n_stress_components(dim)>> &stress_errors)
{
  std::vector<double> both, of_error;
  for (std::size_t k = 0; k < fields.size(); ++k)
  {
    const auto &[displacement, stress] = fields[k];
    both.insert(both.end(), displacement.begin(), displacement.end());
    both.insert(both.end(), stress.begin(), stress.end());
    of_error.insert(of_error.end(), stress_errors[k].begin(), stress_errors[k].end());
  }
  values = {surface, nodes, both};
  stress_error = {surface, nodes, of_error};
  jumps = find_stress_jumps(surface, *this);
}

template <int dim>
void SurfaceFields<dim>::set_errors(const std::vector<PatchError> &own, const double squared_stress,
                                    const Ranks &ranks)
{
  std::vector<double> all;
  for (const PatchError &error : own)
    all.insert(all.end(), {error.along_u, error.along_v});
  all = ranks.gather(all);
  errors.assign(all.size() / 2, {});
  double sum = 0;
  for (std::size_t p = 0; p < errors.size(); ++p)
    if (const auto [along_u, along_v] = std::array<double, 2>(entry<2>(all, p));
        along_u + along_v != 0)
    {
      const double scale = std::max(squared_stress, along_u + along_v);
      errors[p] = {along_u / scale, along_v / scale};
      sum += errors[p].total();
    }
  estimated_error = std::sqrt(sum);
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
