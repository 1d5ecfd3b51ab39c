#include "mesh/same_on_all_ranks.h"

#include <stringbem/base/exceptions.h>

#include <optional>

namespace StringBEM::internal
{
namespace
{
/** Unlike processors may round a mapping differently, by this part of the mesh's size. */
constexpr double rounding = 1e-12;

/** The first index at which the ranks differ by more than `tolerance`. Their sizes must agree. */
std::optional<std::size_t> first_difference(const std::vector<double> &values,
                                            const double tolerance, const Ranks &ranks)
{
  std::vector<double> least = values;
  ranks.min(least);
  std::size_t first = 0;
  while (first < values.size() && !(values[first] - least[first] > tolerance))
    ++first;
  first = ranks.min(first);
  return first < values.size() ? std::optional(first) : std::nullopt;
}

[[noreturn]] void refuse(const std::string &difference)
{
  throw InputError("the ranks passed different meshes: " + difference +
                   ". Each must pass the whole surface, with its cells in the same order.");
}
} // namespace

template <int dim>
void require_same_on_all_ranks(const SurfaceMesh<dim> &mesh, const double size,
                               const std::vector<double> &options, const Ranks &ranks)
{
  if (ranks.size() == 1)
    return;
  if (first_difference({double(mesh.cells.size())}, 0, ranks))
    refuse("the number of cells differs");
  if (first_difference(options, 0, ranks))
    throw InputError("the ranks passed different domains or options for one surface.");

  constexpr std::size_t labels_per_cell = 3;
  std::vector<double> labels, coordinates;
  std::vector<std::size_t> cell_of_point;
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
  {
    const auto &cell = mesh.cells[c];
    labels.insert(labels.end(),
                  {double(cell.degree), double(cell.points.size()), double(cell.material_id)});
    for (const unsigned int point : cell.points)
    {
      coordinates.insert(coordinates.end(), mesh.points[point].begin(), mesh.points[point].end());
      cell_of_point.push_back(c);
    }
  }
  if (const auto k = first_difference(labels, 0, ranks))
    refuse("the shape, degree or material id of cell " + std::to_string(*k / labels_per_cell) +
           " differs");
  if (const auto k = first_difference(coordinates, rounding * size, ranks))
    refuse("the points of cell " + std::to_string(cell_of_point[*k / dim]) + " differ");
}

template void require_same_on_all_ranks(const SurfaceMesh<2> &, double, const std::vector<double> &,
                                        const Ranks &);
template void require_same_on_all_ranks(const SurfaceMesh<3> &, double, const std::vector<double> &,
                                        const Ranks &);
} // namespace StringBEM::internal
