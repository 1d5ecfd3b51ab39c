#include "mesh/wall_gauge.h"

#include "geometry/element.h"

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
  std::vector<double> areas(boundary.subdomains.size()), volumes(areas.size());
  for (const Patch<dim> &cell : boundary.cells)
  {
    const unsigned int s = boundary.components[cell.component].subdomain;
    const Element &rule = Element::get(cell.shape(), std::min(2 * cell.map.degree() - 1, 5));
    for (std::size_t k = 0; k < rule.size(); ++k)
    {
      const Jet<dim> jet = cell.map.jet(rule.nodes[k]);
      areas[s] += rule.weights[k] * norm(jet.area_normal());
      volumes[s] += rule.weights[k] * dot(jet.position, jet.area_normal()) / dim;
    }
  }
  double n_nodes = 0;
  for (std::size_t s = 0; s < areas.size(); ++s)
  {
    const double mean =
        boundary.subdomains[s].is_bounded ? 2 * std::abs(volumes[s]) / areas[s] : HUGE_VAL;
    least_thickness.push_back(share_of_mean * mean);
    n_nodes += areas[s] * std::pow((degree + 1) / (typical_share * max_ratio * mean), dim - 1);
  }
  max_ratio *= std::max(1., std::pow(n_nodes / max_nodes_for_walls, 1. / (dim - 1)));
}

template <int dim>
bool WallGauge<dim>::is_too_long(const Patch<dim> &cell, const Vec<dim> &centre,
                                 const Vec<dim> &normal, const Vec<dim> &along) const
{
  const double needed = norm(along) / max_ratio;
  if (needed <= least_thickness[boundary.components[cell.component].subdomain])
    return false;
  // Along its axis, a thin tube bends no more easily than a bar of its diameter. All its strips are
  // near each other, which makes them dear to cut.
  constexpr double allowance_for_tubes = 3;
  const Vec<dim> extent = boundary.components[cell.component].box.extent();
  if (needed <= allowance_for_tubes * std::min(tube_diameter(cell, along),
                                               *std::min_element(extent.begin(), extent.end())))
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
