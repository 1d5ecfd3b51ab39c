#include "fields/ground_values.h"

#include "base/convert.h"

namespace StringBEM::internal
{
namespace
{
/** The derivatives of the uplift along the map's axes, by differences on a patch's polynomial. */
template <int dim>
dealii::Tensor<1, dim - 1> tilt_on(const SolutionData<dim> &solution, const unsigned int p,
                                   const Ref &at)
{
  constexpr double step = 1e-4;
  const Jet<dim> jet = solution.patches().patches[p].map.jet(at);
  dealii::Tensor<2, dim - 1> runs;
  dealii::Tensor<1, dim - 1> rises;
  for (int a = 0; a < dim - 1; ++a)
  {
    Ref offset{};
    offset[a] = step;
    rises[a] = (solution.on_surface(p, at + offset).displacement -
                solution.on_surface(p, at - offset).displacement)[dim - 1] /
               (2 * step);
    for (int d = 0; d < dim - 1; ++d)
      runs[a][d] = solution.patches().frame().length * jet.tangents[a][d];
  }
  return invert(runs) * rises;
}
} // namespace

template <int dim>
GroundValue<dim> ground_value(const SolutionData<dim> &solution,
                              const dealii::Point<dim - 1> &place)
{
  // Patches that are steeper than this are walls, and those within this share of a patch touch it.
  constexpr double least_upward = 1e-3, contact = 1e-6;
  const Discretization<dim> &surface = solution.patches();
  const Box<dim> box = surface.boundary->box();
  Vec<dim> top = surface.frame().from_user(resized<dim>(to_vec(place))), down{};
  top[dim - 1] = box.upper[dim - 1] + box.extent()[dim - 1];
  down[dim - 1] = -1;
  const double height = 3 * box.extent()[dim - 1];
  GroundValue<dim> sum;
  double count = 0;
  const double drop =
      std::isfinite(norm(top)) ? surface.locator.free_distance(top, top + height * down) : height;
  const Vec<dim> point = top + drop * down;
  // The polynomials of neighbours differ a little, and their mean is better than each.
  if (const auto nearest =
          drop < (1 - contact) * height ? surface.locator.project(point) : std::nullopt)
    for (const Projection &wall :
         surface.locator.all_within(point, contact * surface.patches[nearest->patch].radius))
      if (const SurfaceValue<dim> value = solution.on_surface(wall.patch, wall.at);
          value.normal[dim - 1] > least_upward && !surface.patches[wall.patch].other_component)
      {
        sum.displacement += value.displacement;
        sum.tilt += tilt_on(solution, wall.patch, wall.at);
        sum.stress += value.stress;
        ++count;
      }
  const double share = count > 0 ? 1 / count : NAN;
  dealii::Point<dim> position = to_point(resized<dim>(to_vec(place)));
  position[dim - 1] = count > 0 ? surface.frame().to_user(point)[dim - 1] : NAN;
  return {position, share * sum.displacement, share * sum.tilt, share * sum.stress};
}

template GroundValue<2> ground_value(const SolutionData<2> &, const dealii::Point<1> &);
template GroundValue<3> ground_value(const SolutionData<3> &, const dealii::Point<2> &);
} // namespace StringBEM::internal
