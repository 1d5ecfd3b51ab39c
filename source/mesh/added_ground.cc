#include "mesh/added_ground.h"

#include "geometry/ground_reach.h"
#include "mesh/embedding.h"
#include "mesh/height_grid.h"
#include "mesh/topology.h"

namespace StringBEM::internal
{
namespace
{
/** The square reaches this many times the model's scale, and the reference in 2D by default as far.
 */
constexpr double reach_of_square = 5, default_reference = 20;

/** A rim lies on level ground to this share of the model's size, and on terrain to this share of
 * the data's spacing. */
constexpr double on_level = 1e-5, on_data = 0.25;

/** The width of a patch over its distance from the mesh, which keeps its error near 3e-5. */
double coarseness_for(const int degree)
{
  return std::clamp(0.125 * degree, 0.5, 0.8);
}

/** Beyond this many scales the displacement is small, and the squares are as large as they come. */
constexpr double far_scales = 2.5, far_coarseness = 0.9;

template <int dim>
void check(const Ground<dim> &ground)
{
  if (!std::isfinite(ground.level.value_or(0)) || !(ground.terrain_tolerance > 0) ||
      !(ground.reference_distance.value_or(1) > 0))
    throw InputError(
        "the ground needs a finite level, and a positive tolerance and reference distance.");
}
} // namespace

template <int dim>
void AddedGround<dim>::lay_out(const Ground<dim> &ground, CellComplex<dim> &complex)
{
  const HeightGrid *const grid = ground.topography ? &ground.topography->implementation() : nullptr;
  const double level = ground.level.value_or(grid ? grid->rim_level() : 0);
  Frame<dim> &frame = complex.frame;
  if (complex.cells.empty() && !grid)
    throw InputError("the mesh has no cells, and the ground no topography.");
  if (complex.cells.empty())
    frame = {Terrain<dim>::lifted(grid->box.centre(), level), norm(grid->box.extent()) / 8};
  heights = [=](const Vec<2> &place)
  {
    const Vec<2> users = Rim<dim>::on_map(frame.centre) + frame.length * place;
    return ((grid ? grid->height(users, level) : level) - frame.centre[dim - 1]) / frame.length;
  };
  layout.centre[dim - 1] = (level - frame.centre[dim - 1]) / frame.length;

  layout.scale = complex.cells.empty() ? 1 : 0;
  for (const Patch<dim> &cell : complex.cells)
    for (const Vec<dim> &x : {cell.box.lower, cell.box.upper})
    {
      box.include(x);
      const Vec<2> place = Rim<dim>::on_map(x);
      layout.scale = std::max({layout.scale, std::abs(place[0]), std::abs(place[1]),
                               std::abs(x[dim - 1] - heights(place))});
    }
  layout.half_width = reach_of_square * layout.scale;
  layout.reference_distance = ground.reference_distance ? *ground.reference_distance / frame.length
                                                        : default_reference * layout.scale;
  box.include(layout.centre, layout.scale);
  if (!grid)
    return;
  if (grid->box.distance(Rim<dim>::on_map(frame.centre)) >
      norm(grid->box.extent()) + layout.half_width * frame.length)
    throw InputError(
        "the mesh at " + frame.describe({}) + " lies far from the topography, which reaches from " +
        format(resized<dim - 1>(grid->box.lower)) + " to " +
        format(resized<dim - 1>(grid->box.upper)) + ". Give both in the same coordinates.");
  for (const auto &[place, height] :
       {std::pair(grid->box.lower, grid->lowest), std::pair(grid->box.upper, grid->highest)})
  {
    const Vec<dim> x = frame.from_user(Terrain<dim>::lifted(place, height));
    box.include(x);
    for (int d = 0; d < dim - 1; ++d)
      layout.half_width =
          std::max(layout.half_width, std::abs(x[d]) + grid->blending_width() / frame.length);
  }
}

template <int dim>
AddedGround<dim>::AddedGround(const Ground<dim> &ground, const int degree,
                              CellComplex<dim> &complex)
{
  check(ground);
  lay_out(ground, complex);
  layout.coarseness = coarseness_for(degree);
  Terrain<dim> terrain({}, layout.half_width, heights);
  const double resolution =
      ground.topography ? ground.topography->implementation().resolution / complex.frame.length : 0;
  const Rim<dim> rim(complex, terrain, std::max(on_level * layout.scale, on_data * resolution));

  const Locator<dim> mesh(complex.cells);
  terrain.refine(
      [&](const typename Terrain<dim>::Square &square)
      {
        const auto nearest = mesh.project(terrain.on_data(square.centre));
        // A few levels let the misfit see the terrain at all.
        if (!nearest || (ground.topography && square.level < 2))
          return square.level < 2;
        const double distance = std::abs(nearest->signed_distance),
                     cell_size = 2 * complex.cells[nearest->patch].radius;
        const double to_rim = rim.distance(square.centre);
        if (to_rim > 2 * square.half && rim.encloses(square.centre))
          return false;
        // Beside the rim the squares are as large as the cells, and above a cavity no smaller than
        // a share of them.
        const double least =
            to_rim < distance + 2 * cell_size ? layout.coarseness * cell_size : cell_size / 32;
        const double coarseness =
            distance > far_scales * layout.scale ? far_coarseness : layout.coarseness;
        return 2 * square.half > std::max(least, size_at_distance(distance, cell_size, coarseness));
      });
  if (ground.topography)
    follow_data(ground, complex, terrain);
  tiles = tile_ground(terrain, rim, complex.frame);

  Box<2> span;
  auto &joint = complex.ground.emplace();
  for (const auto &piece : rim.pieces)
  {
    const Vec<2> place = Rim<dim>::on_map(piece.at(0.5)), outward = rim.outward(piece);
    const double step = 1e-3 * piece.cell.radius;
    const Vec<dim> inward = unit(Terrain<dim>::lifted(
        step * outward, terrain.height(place + step * outward) - terrain.height(place)));
    const Vec<dim> up = Terrain<dim>::lifted({}, 1);
    joint.rim[piece.edge] = {inward, unit(up - dot(up, inward) * inward)};
    span.include(place);
  }
  breadth = rim.pieces.empty() ? layout.scale : std::min(span.extent()[0], span.extent()[dim - 2]);
  for (const Tile<dim> &tile : tiles)
    joint.cells.push_back(tile.patch);
  refuse_crossings(complex);
}

template <int dim>
void AddedGround<dim>::follow_data(const Ground<dim> &ground, CellComplex<dim> &complex,
                                   Terrain<dim> &terrain) const
{
  const double resolution = ground.topography->implementation().resolution / complex.frame.length;
  const Locator<dim> mesh(complex.cells);
  const std::size_t n_before = terrain.leaves().size();
  for (;;)
  {
    // A misfit matters like its share of the distance from the mesh, and far away still less.
    std::multimap<double, std::size_t, std::greater<>> by_excess;
    double largest = 0, above_mesh = 0;
    for (const std::size_t leaf : terrain.leaves())
    {
      const auto &square = terrain.squares[leaf];
      const auto nearest = mesh.project(terrain.on_data(square.centre));
      const double distance =
          nearest ? std::max(std::abs(nearest->signed_distance) - square.half, square.half)
                  : layout.scale;
      const double misfit = terrain.misfit(leaf),
                   excess = misfit / (ground.terrain_tolerance * distance *
                                      std::max(1., distance / layout.scale));
      largest = std::max(largest, misfit);
      above_mesh = std::max(above_mesh, distance <= layout.scale ? misfit : 0);
      if (excess > 1 && square.half > resolution / 2)
        by_excess.emplace(excess, leaf);
    }
    const std::size_t n_added = terrain.leaves().size() - n_before, per_cut = dim == 2 ? 1 : 3;
    std::vector<std::size_t> worst;
    for (const auto &[excess, leaf] : by_excess)
      if (4 * excess > by_excess.begin()->first &&
          n_added + per_cut * (worst.size() + 1) <= ground.max_terrain_patches)
        worst.push_back(leaf);
    const std::size_t n_squares = terrain.squares.size();
    terrain.cut(worst);
    if (terrain.squares.size() == n_squares)
      return complex.repairs.push_back(
          "Smoothed the terrain, which moved it by up to " +
          format(complex.frame.length * above_mesh, 2) + " near the model and " +
          format(complex.frame.length * largest, 2) + " anywhere" +
          (by_excess.empty() ? "." : ". More terrain patches would follow it more closely."));
  }
}

template <int dim>
void AddedGround<dim>::refuse_crossings(const CellComplex<dim> &complex) const
{
  std::set<unsigned int> on_rim;
  for (const auto &entry : complex.ground->rim)
    on_rim.insert({entry.first.first, entry.first.second});
  const BoxTree<dim> tree = make_box_tree(complex.ground->cells);
  Faults<dim> crossings(complex.frame);
  for (std::size_t c = 0; c < complex.cells.size(); ++c)
  {
    const auto &vertices = complex.cell_vertices[c];
    if (std::any_of(vertices.begin(), vertices.end(),
                    [&](const unsigned int v) { return on_rim.count(v) > 0; }))
      continue;
    std::optional<Vec<dim>> place;
    tree.for_each_overlap(complex.cells[c].box,
                          [&](const unsigned int k)
                          {
                            if (!place)
                              place = find_crossing(complex.cells[c], tiles[k].patch);
                            if (!place)
                              place = find_crossing(tiles[k].patch, complex.cells[c]);
                          });
    if (place)
      crossings.add({*place});
  }
  crossings.refuse("the mesh crosses or touches the ground",
                   "Lower a cavity, or cut it off at the ground to leave an open pit.");
}

template <int dim>
void AddedGround<dim>::measure_rim(CellComplex<dim> &complex, const unsigned int component)
{
  layout.component = component;
  std::map<Edge, Side> beside;
  for (const Side &side : complex.sides())
    if (const Patch<dim> &cell = complex.cells[side.cell];
        complex.ground->rim.count(side.edge) > 0 && cell.component == component)
      beside[side.edge] = side;
  for (Tile<dim> &tile : tiles)
    for (int k = 0; k < n_corners(tile.patch.shape()); ++k)
      if (const auto side = tile.rim_edges[k] ? beside.find(*tile.rim_edges[k]) : beside.end();
          side != beside.end())
      {
        Patch<dim> &cell = complex.cells[side->second.cell];
        const double kink = kink_between(tile.patch, k, cell);
        for (const auto &[patch, index] :
             {std::pair(&tile.patch, k), std::pair(&cell, side->second.index)})
        {
          patch->kinks[index] = kink;
          for (const int corner : {index, side_end(patch->shape(), index)})
            patch->corner_kinks[corner] = std::max(patch->corner_kinks[corner], std::abs(kink));
        }
      }
}

template <int dim>
void AddedGround<dim>::append_to(Boundary<dim> &boundary) const
{
  const auto append = [&](Patch<dim> patch)
  {
    patch.cell = boundary.cells.empty() ? 0 : boundary.cells.back().cell + 1;
    patch.component = layout.component;
    boundary.cells.push_back(std::move(patch));
  };
  for (const Tile<dim> &tile : tiles)
    append(tile.patch);
  double half = layout.half_width;
  for (int ring = 0; ring < n_rings(dim); ++ring, half *= 3)
    for (const Ref &at : lattice(dim == 2 ? CellShape::segment : CellShape::quadrilateral, 2))
      if (at != Ref{})
        append(ground_patch<dim>((2 * half) * at, half, 1,
                                 [&](const Vec<2> &) { return layout.centre[dim - 1]; }));
  boundary.ground = layout;
  boundary.material_ids.insert(ground_id);
  Component<dim> &component = boundary.components[layout.component];
  component.box = box;
  component.breadth = breadth;
  boundary.subdomains[0].box = box;
}

template class AddedGround<2>;
template class AddedGround<3>;
} // namespace StringBEM::internal
