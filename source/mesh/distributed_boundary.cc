#include "mesh/distributed_boundary.h"

#include "geometry/ghost_patches.h"
#include "geometry/locator.h"
#include "mesh/embedding.h"
#include "mesh/shape_features.h"
#include "mesh/topology.h"

#include <set>

namespace StringBEM::internal
{
namespace
{
/** A closed surface, whose normals point away from what it encloses. */
struct ClosedSurface
{
  double area = 0, volume = 0;
  Box<3> box;

  /** A point on it. */
  Vec<3> witness{};

  /** Those that enclose it. */
  std::vector<unsigned int> around;
};

/**
 * Numbers the closed surfaces, and makes the normals of each agree. The coarse cells tell both, and
 * whether the surface is closed. @return How many there are.
 */
unsigned int follow_coarse_cells(const MeshPart &part, CellComplex<3> &complex)
{
  CellComplex<3> coarse = make_cell_complex(part.coarse);
  const auto unflipped = coarse.cell_vertices;
  orient_outward(coarse);
  complex.repairs = coarse.repairs;
  std::map<unsigned int, unsigned int> numbers;
  for (const Patch<3> &cell : coarse.cells)
    numbers.emplace(cell.component, numbers.size());
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
  {
    const unsigned int ancestor = part.labels[c].ancestor;
    complex.cells[c].component = numbers.at(coarse.cells[ancestor].component);
    if (coarse.cell_vertices[ancestor] != unflipped[ancestor])
      flip(complex, c);
  }
  return numbers.size();
}

/** Also turns the normals of each outward. Collective. */
std::vector<ClosedSurface> measure_closed_surfaces(const MeshPart &part, CellComplex<3> &complex)
{
  const Ranks &ranks = part.holders;
  std::vector<ClosedSurface> surfaces(follow_coarse_cells(part, complex));

  // By surface: the lower corner of its box, minus the upper one, and the first rank that has it.
  constexpr std::size_t n_least = 7;
  std::vector<double> least(n_least * surfaces.size(), HUGE_VAL);
  for (std::size_t c = 0; c < part.n_own; ++c)
  {
    const Patch<3> &cell = complex.cells[c];
    double *own = &least[n_least * cell.component];
    for (int d = 0; d < 3; ++d)
    {
      own[d] = std::min(own[d], cell.box.lower[d]);
      own[3 + d] = std::min(own[3 + d], -cell.box.upper[d]);
    }
    own[n_least - 1] = ranks.rank();
  }
  ranks.min(least);
  for (std::size_t s = 0; s < surfaces.size(); ++s)
    for (int d = 0; d < 3; ++d)
    {
      surfaces[s].box.lower[d] = least[n_least * s + d];
      surfaces[s].box.upper[d] = -least[n_least * s + 3 + d];
    }

  for (std::size_t c = 0; c < part.n_own; ++c)
  {
    const Patch<3> &cell = complex.cells[c];
    ClosedSurface &surface = surfaces[cell.component];
    const auto [area, volume] = area_and_volume(cell, surface.box.centre());
    surface.area += area;
    surface.volume += volume;
    if (least[n_least * (cell.component + 1) - 1] == ranks.rank())
      surface.witness = cell.centre;
  }
  sum_numbers(surfaces, ranks,
              [](ClosedSurface &surface, const auto &f)
              {
                f(surface.area);
                f(surface.volume);
                std::for_each(surface.witness.begin(), surface.witness.end(), f);
              });
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    if (surfaces[complex.cells[c].component].volume < 0)
      flip(complex, c);
  for (ClosedSurface &surface : surfaces)
    surface.volume = std::abs(surface.volume);
  return surfaces;
}

/** Tries this rank's cells against all that come near them, whichever rank has those. Collective.
 */
void refuse_crossing_cells(const MeshPart &part, CellComplex<3> complex)
{
  std::vector<Patch<3>> own = part_of(complex.cells, 0, part.n_own);
  std::set<unsigned int> known;
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    known.insert(part.labels[c].global);
  for (std::size_t c = 0; c < own.size(); ++c)
    own[c].cell = part.labels[c].global;
  for (Patch<3> &cell : with_ghosts<3>(std::move(own), {}, part.holders).patches)
    if (known.count(cell.cell) == 0)
    {
      // It touches none of this rank's, so its vertices need no numbers in common with theirs.
      const unsigned int first = complex.vertices.size();
      complex.cell_vertices.push_back({first, first + 1, first + 2, first + 3});
      complex.vertices.insert(complex.vertices.end(), cell.corners.begin(), cell.corners.end());
      complex.cells.push_back(std::move(cell));
    }
  part.holders.together([&] { refuse_intersections(complex, part.n_own); });
}

/** The rank that is closest to a surface's witness tells whether another encloses it. Collective.
 */
void find_nesting(const MeshPart &part, const CellComplex<3> &complex,
                  std::vector<ClosedSurface> &surfaces)
{
  std::vector<Box<3>> boxes;
  boxes.reserve(surfaces.size());
  for (const ClosedSurface &surface : surfaces)
    boxes.push_back(surface.box);
  const BoxTree<3> tree(boxes);
  const std::vector<Patch<3>> own_cells = part_of(complex.cells, 0, part.n_own);
  const Locator<3> own(own_cells), with_neighbours(complex.cells);

  std::vector<std::pair<unsigned int, unsigned int>> pairs;
  std::vector<double> distances;
  for (unsigned int inner = 0; inner < surfaces.size(); ++inner)
    tree.for_each_overlap(Box<3>().include(surfaces[inner].witness),
                          [&](const unsigned int outer)
                          {
                            if (outer == inner)
                              return;
                            pairs.emplace_back(inner, outer);
                            const auto wall = own.project(surfaces[inner].witness,
                                                          norm(boxes[outer].extent()), outer);
                            distances.push_back(wall ? std::abs(wall->signed_distance) : HUGE_VAL);
                          });
  std::vector<double> least = distances, sides(pairs.size(), HUGE_VAL);
  part.holders.min(least);
  for (std::size_t k = 0; k < pairs.size(); ++k)
    if (const auto [inner, outer] = pairs[k]; distances[k] == least[k])
      sides[k] = with_neighbours.project(surfaces[inner].witness, HUGE_VAL, outer)->signed_distance;
  part.holders.min(sides);
  for (std::size_t k = 0; k < pairs.size(); ++k)
    if (sides[k] < 0)
      surfaces[pairs[k].first].around.push_back(pairs[k].second);
}

/** Sets the components, subdomains and bodies. */
void find_solids(const std::vector<ClosedSurface> &surfaces, Boundary<3> &boundary)
{
  const bool is_exterior = boundary.domain == Domain::exterior;
  const auto is_cavity = [&](const ClosedSurface &surface)
  {
    return is_exterior || surface.around.size() % 2 == 1;
  };
  Faults<3> nested(boundary.frame);
  std::vector<unsigned int> body_within(surfaces.size());
  if (is_exterior)
    boundary.subdomains.push_back({false, 0, {}, {}});
  for (std::size_t s = 0; s < surfaces.size(); ++s)
    if (is_exterior && !surfaces[s].around.empty())
      nested.add({surfaces[s].witness});
    else if (!is_cavity(surfaces[s]))
    {
      body_within[s] = boundary.n_bodies++;
      boundary.subdomains.push_back({true, 0, body_within[s], {}});
    }
  nested.refuse("a cavity is nested in the void of another",
                "Remove it. If the outer surface bounds a body, the domain is interior.");

  for (std::size_t s = 0; s < surfaces.size(); ++s)
  {
    const ClosedSurface &surface = surfaces[s];
    unsigned int index = body_within[s];
    for (const unsigned int outer : surface.around)
      if (is_cavity(surface) && surfaces[outer].around.size() + 1 == surface.around.size())
        index = body_within[outer];
    Subdomain<3> &subdomain = boundary.subdomains[index];
    subdomain.box.include(surface.box.lower).include(surface.box.upper);
    subdomain.area += surface.area;
    subdomain.volume += is_cavity(surface) ? -surface.volume : surface.volume;
    const Vec<3> extent = surface.box.extent();
    boundary.components.push_back({is_cavity(surface), subdomain.body, surface.box, index,
                                   *std::min_element(extent.begin(), extent.end())});
  }
}
} // namespace

Boundary<3> make_distributed_boundary(const MeshPart &part, const Domain domain)
{
  const Ranks &ranks = part.holders;
  CellComplex<3> complex = make_partial_complex(part.mesh, part.n_own, ranks);
  ranks.together([&] { refuse_folded_cells(complex); });
  std::vector<ClosedSurface> surfaces = measure_closed_surfaces(part, complex);
  refuse_crossing_cells(part, complex);
  find_nesting(part, complex, surfaces);

  Boundary<3> boundary;
  boundary.holders = ranks;
  boundary.domain = domain;
  boundary.frame = complex.frame;
  find_solids(surfaces, boundary);
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
    if (boundary.components[complex.cells[c].component].is_cavity)
      flip(complex, c);
  ranks.together([&] { measure_kinks(complex); });
  mark_tips(complex);
  estimate_geometric_errors(complex);

  boundary.cells = part_of(complex.cells, 0, part.n_own);
  std::set<unsigned int> ids;
  for (std::size_t c = 0; c < part.n_own; ++c)
  {
    boundary.cells[c].cell = part.labels[c].local;
    ids.insert(boundary.cells[c].material_id);
  }
  for (const double id : ranks.gather({ids.begin(), ids.end()}))
    boundary.material_ids.insert(static_cast<unsigned int>(id));
  boundary.repairs = std::move(complex.repairs);
  return boundary;
}
} // namespace StringBEM::internal
