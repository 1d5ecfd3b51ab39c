#include "mesh/wall_gauge.h"

namespace StringBEM::internal
{
namespace
{
/** Thin places count down to this share of the mean thickness. Adaptivity sees to the rest. */
constexpr double share_of_mean = 0.5;

/** Patches may be this many thicknesses long, which keeps the error of a plate near 1%. */
double thicknesses_for(const int degree)
{
  return std::max(6., 0.4 * degree * degree);
}

/** Walls get longer patches than that if they would otherwise take more nodes than this. */
constexpr double max_nodes_for_walls = 20000;

/** Halving leaves patches of about this share of the length that they may have. */
constexpr double typical_share = 0.6;

/** The diameter of the tube that a strip between shallow kinks is part of, if it runs `along`. */
template <int dim>
double tube_diameter(const Patch<dim> &cell, const Vec<dim> &along)
{
  constexpr double parallel = 0.99;
  double turn = 0;
  for (int side = 0; side < 4 && cell.shape() == CellShape::quadrilateral; ++side)
    if (const Vec<dim> chord = cell.corners[(side + 1) % 4] - cell.corners[side];
        std::abs(dot(unit(chord), unit(along))) > parallel &&
        std::abs(cell.kinks[side]) <= sharp_angle)
      turn += cell.kinks[side] / 2;
  return std::abs(turn) > rough_angle ? 4 * cell.half_width() / std::abs(turn) : 0;
}
} // namespace

template <int dim>
WallGauge<dim>::WallGauge(const Boundary<dim> &boundary, const int degree)
    : boundary(boundary), locator(boundary.cells), max_ratio(thicknesses_for(degree))
{
  double n_nodes = 0;
  for (const Subdomain<dim> &subdomain : boundary.subdomains)
    n_nodes +=
        subdomain.area *
        std::pow((degree + 1) / (typical_share * max_ratio * subdomain.mean_thickness()), dim - 1);
  max_ratio *= std::max(1., std::pow(n_nodes / max_nodes_for_walls, 1. / (dim - 1)));
}

template <int dim>
bool WallGauge<dim>::is_too_long(const Patch<dim> &cell, const Vec<dim> &centre,
                                 const Vec<dim> &normal, const Vec<dim> &along) const
{
  return is_too_long_for(cell.component, cell, centre, normal, along) ||
         (cell.other_component &&
          is_too_long_for(*cell.other_component, cell, centre, -1. * normal, along));
}

template <int dim>
bool WallGauge<dim>::is_too_long_for(const unsigned int component, const Patch<dim> &cell,
                                     const Vec<dim> &centre, const Vec<dim> &normal,
                                     const Vec<dim> &along) const
{
  const double needed = norm(along) / max_ratio;
  if (needed <= share_of_mean *
                    boundary.subdomains[boundary.components[component].subdomain].mean_thickness())
    return false;
  // Along its axis, a thin tube bends no more easily than a bar of its diameter. All its strips are
  // near each other, which makes them dear to cut.
  constexpr double allowance_for_tubes = 3;
  if (needed <= allowance_for_tubes *
                    std::min(tube_diameter(cell, along), boundary.components[component].breadth))
    return false;
  constexpr double skin = 1e-3;
  if (locator.crossing(centre - (skin * needed) * normal, centre - needed * normal))
    return true;

  // The rim of a plate is thin across, and not in depth.
  const Vec<dim> inner = centre - (needed / 2) * normal, tangent = unit(along);
  std::vector<Vec<dim>> directions = {tangent};
  if constexpr (dim == 3)
    directions.push_back(cross(normal, tangent));
  return std::any_of(directions.begin(), directions.end(),
                     [&](const Vec<dim> &direction)
                     {
                       return locator.free_distance(inner, inner + needed * direction) +
                                  locator.free_distance(inner, inner - needed * direction) <
                              needed;
                     });
}

template class WallGauge<2>;
template class WallGauge<3>;
} // namespace StringBEM::internal
