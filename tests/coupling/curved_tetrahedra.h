#pragma once

#include <stringbem/io/read_mesh.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/vector.h>

#include <map>

/** The code that doc/coupling.md shows. */
namespace manual
{
using namespace dealii;
using namespace StringBEM;

// The positions of the nodes of quadratic tetrahedra, with those on the boundary as in `curved`.
inline Vector<double> positions(const DoFHandler<3> &dofs, const SurfaceMesh<3> &curved)
{
  using Place = std::array<double, 3>;
  std::map<std::set<Place>, Place> middles;
  for (const auto &cell : curved.cells)
    for (const auto &[a, middle, b] : {std::array{0, 1, 2}, {0, 3, 5}, {2, 4, 5}})
      middles[{curved.points[cell.points[a]], curved.points[cell.points[b]]}] =
          curved.points[cell.points[middle]];

  Vector<double> result(dofs.n_dofs());
  for (const auto &cell : dofs.active_cell_iterators())
    for (const unsigned int l : cell->line_indices())
    {
      const auto line = cell->line(l);
      const Point<3> a = line->vertex(0), b = line->vertex(1);
      const auto middle = middles.find({{a[0], a[1], a[2]}, {b[0], b[1], b[2]}});
      for (unsigned int d = 0; d < 3; ++d)
      {
        result[line->vertex_dof_index(0, d)] = a[d];
        result[line->vertex_dof_index(1, d)] = b[d];
        result[line->dof_index(d)] =
            middle == middles.end() ? (a[d] + b[d]) / 2 : middle->second[d];
      }
    }
  return result;
}
} // namespace manual
