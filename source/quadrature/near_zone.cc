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

/** A zone lies within this distance of the string at its patch's centre. */
template <int dim>
double reach_from_string(const Patch<dim> &patch, const PatchString<dim> &string,
                         const double focal_sum)
{
  const double fan =
      string.length * (string.field ? 1 : std::min(1., patch.bend[0] + patch.bend[1]));
  // The focal sum of a line is at least the distance from its middle over half of its length.
  double side = 0;
  for (int k = 0; k < n_corners(patch.shape()); ++k)
    side =
        std::max(side, norm(patch.corners[k] - patch.corners[(k + 1) % n_corners(patch.shape())]));
  return (widening * focal_sum + (dim == 2 ? 0 : 0.5)) * (side / 2 + fan / 2) + patch.sag[0] +
         patch.sag[1];
}

/** The ends of the sides, and of a quadrilateral's middle lines, from its corners. */
template <int dim, typename F>
void for_each_line(const CellShape shape, const std::array<Vec<dim>, 4> &x, const F &f)
{
  f(0, x[0], x[1]);
  if (shape == CellShape::segment)
    return;
  f(1, x[1], x[2]);
  if (shape == CellShape::triangle)
    return f(2, x[2], x[0]);
  f(2, x[3], x[2]);
  f(3, x[0], x[3]);
  f(4, 0.5 * (x[0] + x[3]), 0.5 * (x[1] + x[2]));
  f(5, 0.5 * (x[0] + x[1]), 0.5 * (x[3] + x[2]));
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
double near_reach(const Patch<dim> &patch, const Accuracy &accuracy)
{
  const double length = longest_automatic_string * patch.radius;
  const Element &far = Element::get(patch.shape(), far_degree(patch.shape(), accuracy));
  return length + reach_from_string(patch, {length, {}}, far_focal_sum(far, accuracy));
}

template <int dim>
NearZone<dim>::NearZone(const Patch<dim> &patch, const PatchString<dim> &string, const Element &far,
                        const Accuracy &accuracy)
    : patch(&patch), focal_sum(far_focal_sum(far, accuracy))
{
  const Ref middle = centroid(patch.shape());
  axis = string.vector(middle, patch.map.jet(middle).normal());
  reach = reach_from_string(patch, string, focal_sum);

  const int n = n_corners(patch.shape());
  Vec<dim> mean{};
  for (int k = 0; k < n; ++k)
  {
    strings[k] = string.vector(corner(patch.shape(), k), patch.corner_normals[k]);
    mean += strings[k] / n;
  }
  for (int k = 0; k < n; ++k)
    fan = std::max(fan, norm(strings[k] - mean));
  for_each_line(patch.shape(), patch.corners,
                [&](const int k, const Vec<dim> &a, const Vec<dim> &b)
                {
                  inverse_halves[k] = 2 / (norm(b - a) + 1e-30);
                  sags[k] = k < 4 ? patch.sag[k % 2] : patch.sag[0] + patch.sag[1];
                });
}

template <int dim>
Box<dim> NearZone<dim>::box() const
{
  return Box<dim>().include(patch->centre, reach).include(patch->centre + axis, reach);
}

template <int dim>
[[gnu::flatten]] bool NearZone<dim>::is_near_layer(const Vec<dim> &target, const double layer,
                                                   const double sum) const
{
  std::array<Vec<dim>, 4> x;
  for (int k = 0; k < 4; ++k)
    x[k] = patch->corners[k] - target + layer * strings[k];
  const double layer_sag = layer > 0 ? layer * fan * fan / norm(axis) : 0;
  bool is_near = false;
  for_each_line(patch->shape(), x,
                [&](const int k, const Vec<dim> &a, const Vec<dim> &b)
                {
                  const Vec<dim> middle = a + b, along = b - a;
                  const double major = sum + (sags[k] + layer_sag) * inverse_halves[k];
                  const double square = major * major, length2 = dot(along, along);
                  const double product = dot(middle, along);
                  is_near |= square * length2 * (dot(middle, middle) - (square - 1) * length2) <
                             product * product;
                });
  return is_near;
}

template <int dim>
bool NearZone<dim>::contains(const Vec<dim> &target) const
{
  const Vec<dim> offset = target - patch->centre;
  const double length2 = dot(axis, axis), layer = dot(offset, axis) / (length2 + 1e-300);
  const Vec<dim> from_string = offset - std::clamp(layer, 0., 1.) * axis;
  if (dot(from_string, from_string) > reach * reach)
    return false;
  if (dot(offset, offset) < patch->radius * patch->radius)
    return true;
  const double sum = (is_off_sheet(*patch, target) ? widening : 1) * focal_sum;
  if (is_near_layer(target, 0, sum))
    return true;
  // Strings that lead away from the target, without fanning out toward it, are harmless. In 2D a
  // string is only a branch cut, and singular at its tip.
  return length2 > 0 && layer + 2 * fan / std::sqrt(length2) >= 0.1 &&
         (is_near_layer(target, 1, sum) ||
          (dim == 3 && layer > 0 && layer < 1 && is_near_layer(target, layer, sum)));
}

template double near_reach(const Patch<2> &, const Accuracy &);
template double near_reach(const Patch<3> &, const Accuracy &);
template class NearZone<2>;
template class NearZone<3>;
} // namespace StringBEM::internal
