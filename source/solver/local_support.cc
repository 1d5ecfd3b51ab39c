#include "solver/local_support.h"

#include "base/convert.h"

namespace StringBEM::internal
{
namespace
{
/** Directions that differ by less than these angles are one: on a patch, and between neighbours. */
constexpr double same_direction = 1e-3, same_for_neighbours = 0.1;
} // namespace

template <int dim>
LocalSupport<dim>::LocalSupport(const SolidParts<dim> &solid, const Frame<dim> &frame,
                                const Patch<dim> &patch, const Vec<dim> &normal)
    : solid(solid), frame(frame)
{
  for (std::size_t s = 0; s < solid.supports.size(); ++s)
  {
    if (!acts_on(solid.supports[s].region, patch))
      continue;
    const auto &data = solid.supports[s].support.implementation();
    for (const unsigned int axis : data.axes)
      add({s, SmallMatrix<dim>::scalar(1)[axis], normal}, same_direction);
    if (data.holds_normal)
      add({s, normal, normal}, same_direction);
    if (data.value)
      continue;
    const double unit = frame.length / solid.host.shear_modulus();
    SmallMatrix<dim> spring = SmallMatrix<dim>::scalar(unit * data.tangential_stiffness);
    spring.add_square(unit * (data.normal_stiffness - data.tangential_stiffness), normal);
    springs.emplace_back(s, spring);
    for (int d = 0; d < dim; ++d)
      stiffness[d] += spring[d];
  }
}

template <int dim>
void LocalSupport<dim>::add(Demand demand, const double least_novelty)
{
  demand.novel = free() * demand.direction;
  if (norm(demand.novel) < least_novelty)
    demand.novel = {};
  else
    held.add_square(1, unit(demand.novel));
  demands.push_back(demand);
}

template <int dim>
void LocalSupport<dim>::join(const LocalSupport &other)
{
  for (const Demand &demand : other.demands)
    add(demand, same_for_neighbours);
}

template <int dim>
bool LocalSupport<dim>::is_frictionless() const
{
  return std::all_of(
      demands.begin(), demands.end(),
      [](const Demand &demand)
      { return std::abs(dot(demand.direction, demand.normal)) > std::cos(same_for_neighbours); });
}

template <int dim>
typename LocalSupport<dim>::Prescribed LocalSupport<dim>::prescribed(const Vec<dim> &position) const
{
  Prescribed result;
  const dealii::Point<dim> point = to_point(frame.to_user(position));
  for (const auto &[s, direction, normal, novel] : demands)
  {
    const Vec<dim> value =
        to_vec(solid.supports[s].support.implementation().value(point, to_point(normal)));
    const double missing = solid.host.shear_modulus() / frame.length * dot(value, direction) -
                           dot(result.displacement, direction);
    if (!std::isfinite(missing))
      throw InputError("the displacement of the support '" + solid.supports[s].name +
                       "' is not finite at " + frame.describe(position) + ".");
    if (novel != Vec<dim>{})
      result.displacement += (missing / dot(novel, novel)) * novel;
    else if (std::abs(missing) > result.conflict)
    {
      const Vec<dim> &own = direction;
      const auto rival =
          std::max_element(demands.begin(), demands.end(),
                           [&](const Demand &a, const Demand &b)
                           { return std::abs(dot(a.novel, own)) < std::abs(dot(b.novel, own)); });
      result.conflict = std::abs(missing);
      result.rivals = {s, rival->support};
    }
  }
  return result;
}

template <int dim>
void LocalSupport<dim>::share_out(const Vec<dim> &reaction, const Vec<dim> &displacement,
                                  const std::function<void(std::size_t, const Vec<dim> &)> &f) const
{
  Vec<dim> left = reaction;
  for (const auto &[s, spring] : springs)
  {
    f(s, -1. * (spring * displacement));
    left += spring * displacement;
  }
  for (auto demand = demands.rbegin(); demand != demands.rend(); ++demand)
    if (demand->novel != Vec<dim>{})
    {
      const Vec<dim> part =
          (dot(left, demand->novel) / dot(demand->novel, demand->novel)) * demand->direction;
      f(demand->support, part);
      left -= part;
    }
}

template class LocalSupport<2>;
template class LocalSupport<3>;
} // namespace StringBEM::internal
