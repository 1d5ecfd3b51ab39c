#include <stringbem/solver/loads.h>

#include "base/convert.h"
#include "base/format.h"
#include "base/observer.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace StringBEM
{
using dealii::Point;
using dealii::SymmetricTensor;
using dealii::Tensor;

namespace
{
template <int dim>
void check_components(const dealii::Function<dim> &function, const unsigned int expected,
                      const std::string &load)
{
  if (function.n_components != expected)
    throw InputError("the function for a " + load + " has " +
                     std::to_string(function.n_components) + " components, but needs " +
                     std::to_string(expected) + ".");
}

/** A callable that returns the user's function, or throws once that has been destroyed. */
template <int dim>
auto observe(const dealii::Function<dim> &function, const std::string &load)
{
  return [observer = std::make_shared<const internal::Observer<dealii::Function<dim>>>(function),
          load]() -> const dealii::Function<dim> &
  {
    if (const dealii::Function<dim> *alive = observer->get())
      return *alive;
    throw InputError("the dealii::Function for a " + load +
                     " has been destroyed, but must outlive "
                     "the loads and their solutions. Keep it, or pass a callable that owns it.");
  };
}

template <int dim>
void check_finite(const double norm, const char *load, const Point<dim> &point)
{
  if (!std::isfinite(norm))
    throw InputError(std::string("the ") + load + " is " + (std::isnan(norm) ? "NaN" : "infinite") +
                     " at " + internal::format(internal::to_vec<dim>(point)) +
                     ". A load must be finite everywhere that it acts.");
}

template <int dim>
double finite_sum(const std::vector<std::function<double(const Point<dim> &)>> &fields,
                  const char *load, const Point<dim> &point)
{
  double sum = 0;
  for (const auto &field : fields)
    sum += field(point);
  check_finite(sum, load, point);
  return sum;
}
} // namespace

template <int dim>
Loads<dim> &Loads<dim>::add_pressure(const double pressure, const Region &region)
{
  return add_pressure([pressure](const Point<dim> &, const Tensor<1, dim> &) { return pressure; },
                      region);
}

template <int dim>
Loads<dim> &Loads<dim>::add_pressure(PressureField pressure, const Region &region)
{
  return add_traction([pressure = std::move(pressure)](const Point<dim> &x, const Tensor<1, dim> &n)
                      { return -pressure(x, n) * n; },
                      region);
}

template <int dim>
Loads<dim> &Loads<dim>::add_pressure(const dealii::Function<dim> &pressure, const Region &region)
{
  check_components(pressure, 1, "pressure");
  return add_pressure(
      [function = observe(pressure, "pressure")](const Point<dim> &x, const Tensor<1, dim> &)
      { return function().value(x); },
      region);
}

template <int dim>
Loads<dim> &Loads<dim>::add_traction(const Tensor<1, dim> &traction, const Region &region)
{
  return add_traction([traction](const Point<dim> &, const Tensor<1, dim> &) { return traction; },
                      region);
}

template <int dim>
Loads<dim> &Loads<dim>::add_traction(TractionField traction, const Region &region)
{
  sum.tractions.emplace_back(std::move(traction), region);
  return *this;
}

template <int dim>
Loads<dim> &Loads<dim>::add_traction(const dealii::Function<dim> &traction, const Region &region)
{
  check_components(traction, dim, "traction");
  return add_traction(
      [function = observe(traction, "traction")](const Point<dim> &x, const Tensor<1, dim> &)
      {
        dealii::Vector<double> values(dim);
        function().vector_value(x, values);
        Tensor<1, dim> result;
        for (int d = 0; d < dim; ++d)
          result[d] = values[d];
        return result;
      },
      region);
}

template <int dim>
Loads<dim> &Loads<dim>::add_force(const Tensor<1, dim> &force, const Region &region)
{
  if (!std::isfinite(force.norm()))
    throw InputError("the force is " + internal::format(internal::to_vec(force)) +
                     ", but must be finite.");
  sum.forces.emplace_back(force, region);
  return *this;
}

template <int dim>
Loads<dim> &Loads<dim>::add_gravity(const Tensor<1, dim> &acceleration)
{
  if (!std::isfinite(acceleration.norm()))
    throw InputError("gravity is " + internal::format(internal::to_vec(acceleration)) +
                     ", but must be finite.");
  sum.gravity += acceleration;
  return *this;
}

template <int dim>
Loads<dim> &Loads<dim>::add_temperature_change(const double change)
{
  return add_temperature_change([change](const Point<dim> &) { return change; });
}

template <int dim>
Loads<dim> &Loads<dim>::add_temperature_change(std::function<double(const Point<dim> &)> change)
{
  sum.temperature_changes.push_back(std::move(change));
  return *this;
}

template <int dim>
Loads<dim> &Loads<dim>::set_reference_state(const ReferenceState state)
{
  sum.reference_state = state;
  return *this;
}

template <int dim>
Loads<dim> &Loads<dim>::add_remote_stress(const SymmetricTensor<2, dim> &stress)
{
  return add_remote_stress([stress](const Point<dim> &) { return stress; });
}

template <int dim>
Loads<dim> &Loads<dim>::add_remote_stress(StressField stress)
{
  sum.remote_stresses.push_back(std::move(stress));
  return *this;
}

template <int dim>
Loads<dim> &Loads<dim>::add_remote_stress_zz(const double stress)
{
  return add_remote_stress_zz([stress](const Point<dim> &) { return stress; });
}

template <int dim>
Loads<dim> &Loads<dim>::add_remote_stress_zz(std::function<double(const Point<dim> &)> stress)
{
  if (dim == 3)
    throw InputError("in 3D the stress along z is a component of add_remote_stress().");
  sum.remote_stresses_zz.push_back(std::move(stress));
  return *this;
}

template <int dim>
Tensor<1, dim> internal::LoadSum<dim>::traction(const Point &point, const Vector &normal,
                                                const unsigned int material_id) const
{
  return traction_everywhere(point, normal) + traction_of_regions(point, normal, material_id);
}

template <int dim>
Tensor<1, dim> internal::LoadSum<dim>::traction_everywhere(const Point &point,
                                                           const Vector &normal) const
{
  Tensor<1, dim> sum;
  for (const auto &[field, region] : tractions)
    if (!region.implementation())
      sum += field(point, normal);
  check_finite(sum.norm_square(), "pressure or traction", point);
  return sum;
}

template <int dim>
Tensor<1, dim> internal::LoadSum<dim>::traction_of_regions(const Point &point, const Vector &normal,
                                                           const unsigned int material_id) const
{
  Tensor<1, dim> sum;
  for (const auto &[field, region] : tractions)
    if (region.implementation() && region.contains(material_id))
      sum += field(point, normal);
  check_finite(sum.norm_square(), "pressure or traction", point);
  return sum;
}

template <int dim>
SymmetricTensor<2, dim> internal::LoadSum<dim>::remote_stress(const Point &point) const
{
  SymmetricTensor<2, dim> sum;
  for (const auto &field : remote_stresses)
    sum += field(point);
  check_finite(sum * sum, "remote stress", point);
  return sum;
}

template <int dim>
double internal::LoadSum<dim>::remote_stress_zz(const Point &point) const
{
  return finite_sum(remote_stresses_zz, "remote stress along z", point);
}

template <int dim>
double internal::LoadSum<dim>::temperature_change(const Point &point) const
{
  return finite_sum(temperature_changes, "temperature change", point);
}

template <int dim>
std::set<unsigned int> internal::LoadSum<dim>::material_ids() const
{
  std::set<unsigned int> ids;
  for (const auto &entry : tractions)
    if (const auto &some = entry.second.implementation())
      ids.insert(some->begin(), some->end());
  return ids;
}

template struct internal::LoadSum<2>;
template struct internal::LoadSum<3>;
template class Loads<2>;
template class Loads<3>;
} // namespace StringBEM
