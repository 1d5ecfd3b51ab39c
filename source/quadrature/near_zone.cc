#include "quadrature/near_zone.h"

#include "quadrature/panel.h"

namespace StringBEM::internal
{
namespace
{
/** Off a patch's sheet the kernel's poles are of higher order, and the zone wider by this. */
constexpr double widening = 1.3;

/** The smallest focal sum at which the nodes of `far` meet the accuracy. */
double far_focal_sum(const Element &far, const Accuracy &accuracy)
{
  // A triangle is narrower than the side that measures it.
  const double narrowing = far.shape == CellShape::triangle ? 0.8 : 1;
  return std::max(narrowing * std::cosh((accuracy.e_folds + 0.5) / (far.exactness + 1)), 1.3);
}
} // namespace

int far_degree(const CellShape shape, const Accuracy &accuracy)
{
  // More nodes slow the sum, and fewer widen the near zone, whose corrections fill the memory.
  const auto too_wide = [&](const int degree)
  {
    const double sum = far_focal_sum(Element::get(shape, degree), accuracy);
    const double n_patches = (shape == CellShape::triangle ? 2 : 0.9) * sum * sum;
    return sum > 2.5 && (n_patches > 36 || n_patches * lattice_size(shape, accuracy.degree) > 450);
  };
  int degree = accuracy.degree;
  while (degree < max_element_degree(3) && too_wide(degree))
    ++degree;
  return degree;
}

template <int dim>
NearZone<dim>::NearZone(const Patch<dim> &patch, const PatchString<dim> &string, const Element &far,
                        const Accuracy &accuracy)
    : patch(&patch), string(&string), focal_sum(far_focal_sum(far, accuracy))
{
  const double fan =
      string.length * (string.field ? 1 : std::min(1., patch.bend[0] + patch.bend[1]));
  const Ref middle = centroid(patch.shape());
  axis = string.vector(middle, patch.map.jet(middle).normal());
  // The focal sum of a line is at least the distance from its middle over half of its length.
  double side = 0;
  for (int k = 0; k < n_corners(patch.shape()); ++k)
    side =
        std::max(side, norm(patch.corners[k] - patch.corners[(k + 1) % n_corners(patch.shape())]));
  reach = (widening * focal_sum + (dim == 2 ? 0 : 0.5)) * (side / 2 + fan / 2) + patch.sag[0] +
          patch.sag[1];
}

template <int dim>
Box<dim> NearZone<dim>::box() const
{
  return Box<dim>().include(patch->centre, reach).include(patch->centre + axis, reach);
}

template <int dim>
[[gnu::flatten]] bool NearZone<dim>::contains(const Vec<dim> &target) const
{
  const Vec<dim> offset = target - patch->centre;
  const double layer = std::clamp(dot(offset, axis) / (dot(axis, axis) + 1e-300), 0., 1.);
  if (norm(offset - layer * axis) > reach)
    return false;
  if (norm(offset) < patch->radius)
    return true;
  const auto triangle_sums = [](const std::array<Vec<dim>, 4> &x, const Ref &sag)
  {
    return Ref{{std::min(focal_sum_of(x[0], x[1], sag[0]), focal_sum_of(x[1], x[2], sag[0])),
                focal_sum_of(x[2], x[0], sag[0])}};
  };
  const Panel<dim> whole(*patch, *string, target);
  const Ref sums = patch->shape() == CellShape::triangle
                       ? whole.over_layers(*patch, triangle_sums)
                       : whole.over_layers(*patch, focal_sums<dim>);
  return std::min(sums[0], sums[1]) < (is_off_sheet(*patch, target) ? widening : 1) * focal_sum;
}

template class NearZone<2>;
template class NearZone<3>;
} // namespace StringBEM::internal
