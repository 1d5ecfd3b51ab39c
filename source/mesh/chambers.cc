#include "mesh/chambers.h"

#include "geometry/locator.h"
#include "mesh/topology.h"

namespace StringBEM::internal
{
template <int dim>
Chambers<dim>::Chambers(const CellComplex<dim> &complex)
    : shell_of_face(find_shells(complex)),
      shells(1 + *std::max_element(shell_of_face.begin(), shell_of_face.end())),
      has_ground(complex.ground)
{
  for (unsigned int c = 0; c < complex.cells.size(); ++c)
  {
    const Patch<dim> &cell = complex.cells[c];
    const auto [area, volume] = area_and_volume(cell, complex.cells[cell.component].centre);
    for (const unsigned int is_front : {0, 1})
    {
      Shell &shell = shells[shell_of_face[face_of(c, is_front)]];
      shell.box.include(cell.box.lower).include(cell.box.upper);
      shell.area += area;
      shell.volume += is_front == 1 ? -volume : volume;
      shell.cell = c;
    }
  }
  if (complex.ground)
  {
    Shell &soil = shells[shell_of_face[face_of(complex.cells.size(), 0)]],
          &air = shells[shell_of_face.back()];
    if (&soil == &air)
      throw GeometryError(
          "the soil cannot be told from the air near " + complex.frame.describe(soil.box.centre()) +
          ". Mesh the ground within a ring of another material as a part of the model.");
    soil.volume = HUGE_VAL;
    for (const Patch<dim> &cell : complex.ground->cells)
      soil.box.include(cell.box.lower, cell.radius).include(cell.box.upper, cell.radius);
    for (const Patch<dim> &cell : complex.cells)
      soil.box.include(cell.centre);
    soil.chamber = n_chambers++;
    air.volume = -HUGE_VAL;
  }
  for (Shell &shell : shells)
    if (shell.volume > 0 && shell.chamber == 0)
      shell.chamber = n_chambers++;
  if (shells.size() > n_chambers)
    place_holes(complex);
}

template <int dim>
void Chambers<dim>::place_holes(const CellComplex<dim> &complex)
{
  // The outer shells of all chambers, with normals that point out of them.
  std::vector<Patch<dim>> walls;
  for (unsigned int face = 0; face < 2 * complex.cells.size(); ++face)
    if (shells[shell_of_face[face]].volume > 0)
      walls
          .emplace_back(face % 2 == 1 ? complex.cells[face / 2].flipped() : complex.cells[face / 2])
          .component = shell_of_face[face];
  for (std::size_t k = 0; complex.ground && k < complex.ground->cells.size(); ++k)
    walls.emplace_back(complex.ground->cells[k]).component =
        shell_of_face[face_of(complex.cells.size(), 0)];
  const Locator<dim> locator(walls);
  std::vector<Box<dim>> boxes;
  boxes.reserve(shells.size());
  for (const Shell &shell : shells)
    boxes.push_back(shell.volume > 0 ? shell.box : Box<dim>().include({}));
  const BoxTree<dim> tree(boxes);

  for (Shell &hole : shells)
  {
    if (hole.volume > 0 || std::isinf(hole.volume))
      continue;
    const Patch<dim> &sample = complex.cells[hole.cell];
    double least = HUGE_VAL;
    tree.for_each_overlap(
        Box<dim>().include(sample.centre),
        [&](const unsigned int s)
        {
          const Shell &outer = shells[s];
          if (outer.volume > 0 && outer.volume <= least &&
              (std::isinf(outer.volume) ||
               complex.cells[outer.cell].component != sample.component) &&
              locator.project(sample.centre, norm(outer.box.extent()), s)->signed_distance < 0)
            std::tie(least, hole.chamber) = std::pair(outer.volume, outer.chamber);
        });
  }
}

template class Chambers<2>;
template class Chambers<3>;
} // namespace StringBEM::internal
