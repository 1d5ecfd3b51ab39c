#include "mesh/embedding.h"

#include "base/parallel.h"
#include "geometry/locator.h"

namespace StringBEM::internal
{
template <int dim>
std::optional<Vec<dim>> find_fold(const Patch<dim> &cell)
{
  // Where the area element changes sign, the normal reverses from one sample to the next.
  const int n = cell.map.degree() == 1 ? 2 : 8 + cell.map.degree();
  const Ref middle = centroid(cell.shape());
  std::vector<Vec<dim>> row(n + 1);
  for (int j = 0; j < n_rows(cell.shape(), n); ++j)
    for (int i = 0; i < row_length(cell.shape(), n, j); ++i)
    {
      const Ref at{{2. * i / n - 1, 2. * j / n - 1}};
      const Jet<dim> jet = cell.map.jet(middle + 0.98 * (at - middle));
      const Vec<dim> normal = jet.area_normal();
      if ((i > 0 && dot(normal, row[i - 1]) <= 0) || (j > 0 && dot(normal, row[i]) <= 0))
        return jet.position;
      row[i] = normal;
    }
  return std::nullopt;
}

namespace
{
/** The lines of a cell that are tried against other cells: its sides, and inner ones if curved. */
template <int dim>
std::vector<std::array<Ref, 2>> test_lines(const Patch<dim> &cell)
{
  const CellShape shape = cell.shape();
  if (dim == 2)
    return {{corner(shape, 0), corner(shape, 1)}};
  std::vector<std::array<Ref, 2>> lines;
  for (int side = 0; side < n_corners(shape); ++side)
  {
    lines.push_back({on_side(shape, side, 0), on_side(shape, side, 1)});
    if (cell.map.degree() > 1 && (shape == CellShape::triangle || side < 2))
      for (const double fraction : {0.25, 0.5, 0.75})
        lines.push_back({on_side(shape, side, fraction),
                         on_side(shape, (side + 2) % n_corners(shape), 1 - fraction)});
  }
  return lines;
}
} // namespace

template <int dim>
std::optional<Vec<dim>> find_crossing(const Patch<dim> &cell, const Patch<dim> &other)
{
  for (const auto &line : test_lines(cell))
  {
    const auto curve = [&](const double t)
    {
      const Ref along = line[1] - line[0];
      const Jet<dim> jet = cell.map.jet(line[0] + t * along);
      return std::array{jet.position, along[0] * jet.tangents[0] + along[1] * jet.tangents.back()};
    };
    const double margin = cell.sag[0] + cell.sag[1];
    if (!other.box.overlaps(Box<dim>().include(curve(0)[0], margin).include(curve(1)[0], margin)))
      continue;
    if (const auto t = other.crossing(curve))
      return curve(*t)[0];
  }
  return std::nullopt;
}

template <int dim>
void refuse_folded_cells(const CellComplex<dim> &complex)
{
  Faults<dim> folds(complex.frame);
  for (const Patch<dim> &cell : complex.cells)
    if (const auto place = find_fold(cell))
      folds.add({*place});
  folds.refuse("a cell is folded over itself",
               "Refine the mesh there, or use Gmsh's high-order optimisation.");
}

template <int dim>
void refuse_intersections(const CellComplex<dim> &complex, const std::size_t n_tried)
{
  const auto &cells = complex.cells;
  std::vector<std::vector<unsigned int>> vertices(cells.size());
  for (const Side &side : complex.sides())
    vertices[side.cell].insert(vertices[side.cell].end(), {side.edge.first, side.edge.second});
  const auto adjacent = [&](const std::size_t a, const std::size_t b)
  {
    return cells[a].component == cells[b].component &&
           std::find_first_of(vertices[a].begin(), vertices[a].end(), vertices[b].begin(),
                              vertices[b].end()) != vertices[a].end();
  };

  const BoxTree<dim> tree = make_box_tree(cells);
  std::vector<std::optional<std::pair<Vec<dim>, unsigned int>>> found(cells.size());
  parallel_for(std::min(n_tried, cells.size()), 64,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t c = begin; c < end; ++c)
                   tree.for_each_overlap(cells[c].box,
                                         [&](const unsigned int other)
                                         {
                                           if (found[c] || adjacent(c, other))
                                             return;
                                           if (auto place = find_crossing(cells[c], cells[other]))
                                             found[c] = {*place, cells[other].component};
                                         });
               });

  Faults<dim> itself(complex.frame), another(complex.frame);
  for (std::size_t c = 0; c < cells.size(); ++c)
    if (found[c])
      (found[c]->second == cells[c].component ? itself : another).add({found[c]->first});
  if (!complex.zone_names.empty())
    for (const Faults<dim> &faults : {another, itself})
      faults.refuse("surfaces cross, or an interface does not conform", conforming_remedy);
  itself.refuse("the surface intersects itself", "Untangle or remesh it there.");
  another.refuse("two closed surfaces overlap or touch",
                 "Unite them into one, or move them apart.");
}

template std::optional<Vec<2>> find_fold(const Patch<2> &);
template std::optional<Vec<3>> find_fold(const Patch<3> &);
template std::optional<Vec<2>> find_crossing(const Patch<2> &, const Patch<2> &);
template std::optional<Vec<3>> find_crossing(const Patch<3> &, const Patch<3> &);
template void refuse_folded_cells(const CellComplex<2> &);
template void refuse_folded_cells(const CellComplex<3> &);
template void refuse_intersections(const CellComplex<2> &, std::size_t);
template void refuse_intersections(const CellComplex<3> &, std::size_t);
} // namespace StringBEM::internal
