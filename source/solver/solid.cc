#include <stringbem/solver/solid.h>

#include "base/format.h"

#include <stringbem/base/exceptions.h>

namespace StringBEM
{
template <int dim>
Support<dim> Support<dim>::clamp()
{
  return displacement(dealii::Tensor<1, dim>());
}

template <int dim>
Support<dim> Support<dim>::displacement(const dealii::Tensor<1, dim> &value,
                                        const std::optional<std::set<unsigned int>> &axes)
{
  return displacement(VectorField([value](const auto &, const auto &) { return value; }), axes);
}

template <int dim>
Support<dim> Support<dim>::displacement(VectorField value,
                                        const std::optional<std::set<unsigned int>> &axes)
{
  if (axes && (axes->empty() || *axes->rbegin() >= dim))
    throw InputError(
        "a displacement must be given along at least one axis, and those count from 0 to " +
        std::to_string(dim - 1) + ".");
  return Support({axes.value_or(std::set<unsigned int>{0, 1, dim - 1}), false, std::move(value)});
}

template <int dim>
Support<dim> Support<dim>::roller(const double normal_displacement)
{
  return roller(ScalarField([=](const auto &, const auto &) { return normal_displacement; }));
}

template <int dim>
Support<dim> Support<dim>::roller(ScalarField normal_displacement)
{
  return Support({{},
                  true,
                  [value = std::move(normal_displacement)](const auto &x, const auto &n)
                  {
                    return value(x, n) * n;
                  }});
}

template <int dim>
Support<dim> Support<dim>::spring(const double normal, const double tangential)
{
  if (!(normal >= 0 && tangential >= 0 && normal + tangential > 0 &&
        std::isfinite(normal + tangential)))
    throw InputError("the stiffnesses of a spring are " + internal::format(normal) + " and " +
                     internal::format(tangential) +
                     ", but must be finite, not negative, and not both 0.");
  return Support({{}, false, {}, normal, tangential});
}

template <int dim>
Solid<dim> &Solid<dim>::fill(const std::string &zone, const Material &material,
                             const InitialStress initial_stress)
{
  if (dim == 2 && material.plane_model() != parts.host.plane_model())
    throw InputError("the material of '" + zone + "' has another plane model than the host.");
  if (!parts.zones.insert({zone, {material, initial_stress}}).second)
    throw InputError("the zone '" + zone + "' has a material already.");
  return *this;
}

template <int dim>
Solid<dim> &Solid<dim>::hold(const std::string &name, const Region &region,
                             const Support<dim> &support)
{
  parts.supports.push_back({name, region, support});
  return *this;
}

template <int dim>
std::vector<Zone> Solid<dim>::zones() const
{
  std::vector<Zone> all;
  for (const auto &entry : parts.zones)
    all.push_back({entry.first});
  return all;
}

template class Support<2>;
template class Support<3>;
template class Solid<2>;
template class Solid<3>;
} // namespace StringBEM
