#include "mesh/shape_features.h"

namespace StringBEM::internal
{
namespace
{
/** A cone's wall then leans from the plane by more than the kink of a sharp edge. */
constexpr double tip_angle = sharp_angle;

/** No estimate of the geometric error exceeds this share of a cell's radius. */
constexpr double max_relative_error = 0.1;

/** How far a cell reaches from one of its sides. */
template <int dim>
double reach_from(const Patch<dim> &cell, const int side)
{
  const Vec<dim> &start = cell.corners[side];
  const Vec<dim> along = cell.corners[side_end(cell.shape(), side)] - start;
  double reach = 0;
  for (int k = 0; k < n_corners(cell.shape()); ++k)
  {
    const Vec<dim> offset = cell.corners[k] - start;
    reach =
        std::max(reach, norm(offset - dot(offset, along) / (dot(along, along) + 1e-300) * along));
  }
  return reach;
}

/** The next term of a curved cell's series, if they keep falling like its angle. */
template <int dim>
double truncation_error(const Patch<dim> &cell)
{
  const int q = cell.map.degree();
  if (q == 1)
    return 0;
  double top = 0;
  for (int j = 0; j < n_rows(cell.shape(), q); ++j)
    top = std::max(top, norm(cell.map(q - j, j)));
  return top * std::max(cell.sag[0], cell.sag[1]) / cell.radius;
}
} // namespace

template <int dim>
void mark_tips(CellComplex<dim> &complex)
{
  if constexpr (dim == 3)
  {
    /** Sums over the cells at a vertex, weighted by their angles there. */
    struct Fan
    {
      double angle = 0;
      Vec<3> normal{}, outward{};
    };
    std::vector<Fan> fans(complex.vertices.size());
    for (std::size_t c = 0; c < complex.cells.size(); ++c)
    {
      const Patch<3> &cell = complex.cells[c];
      const int n = n_corners(cell.shape());
      for (int k = 0; k < n; ++k)
      {
        // A side may have collapsed into the vertex, so look from just inside the cell.
        constexpr double step = 1e-3;
        const auto ray = [&](const Ref &toward)
        {
          const Ref at = corner(cell.shape(), k);
          return unit(cell.map.value(at + step * (toward - at) +
                                     step * step * (centroid(cell.shape()) - at)) -
                      cell.corners[k]);
        };
        const Vec<3> a = ray(corner(cell.shape(), (k + 1) % n)),
                     b = ray(corner(cell.shape(), (k + n - 1) % n));
        const double angle = std::atan2(norm(cross(a, b)), dot(a, b));
        Fan &fan = fans[complex.cell_vertices[c][k]];
        fan.angle += angle;
        fan.normal += angle * cell.corner_normals[k];
        fan.outward += angle * unit(a + b + step * ray(centroid(cell.shape())));
      }
    }
    for (std::size_t c = 0; c < complex.cells.size(); ++c)
      for (int k = 0; k < n_corners(complex.cells[c].shape()); ++k)
        if (const Fan &fan = fans[complex.cell_vertices[c][k]]; fan.angle > 0)
          complex.cells[c].tips[k] =
              dot(fan.outward, unit(fan.normal)) > fan.angle * std::sin(tip_angle);
  }
}

template <int dim>
void estimate_geometric_errors(CellComplex<dim> &complex)
{
  for (Patch<dim> &cell : complex.cells)
    cell.geometric_error = truncation_error(cell);
  // An arc bulges over chords of length L with kinks k by L k / 8. This allows for uneven cells.
  constexpr double bulge = 1. / 3;
  for_each_edge(complex.sides(),
                [&](const Side *sides, const std::size_t count)
                {
                  double length = HUGE_VAL;
                  for (std::size_t k = 0; k < count; ++k)
                    length =
                        std::min(length, reach_from(complex.cells[sides[k].cell], sides[k].index));
                  for (std::size_t k = 0; k < count; ++k)
                  {
                    Patch<dim> &cell = complex.cells[sides[k].cell];
                    const double kink = cell.kinks[sides[k].index];
                    // Flat cells of a re-entrant wall lie in the void themselves.
                    if (std::abs(kink) <= sharp_angle && (kink < 0 || cell.map.degree() > 1))
                      cell.geometric_error =
                          std::max(cell.geometric_error, bulge * length * std::abs(kink));
                  }
                });
  for (Patch<dim> &cell : complex.cells)
    cell.geometric_error = std::min(cell.geometric_error, max_relative_error * cell.radius);
}

template void mark_tips(CellComplex<2> &);
template void mark_tips(CellComplex<3> &);
template void estimate_geometric_errors(CellComplex<2> &);
template void estimate_geometric_errors(CellComplex<3> &);
} // namespace StringBEM::internal
