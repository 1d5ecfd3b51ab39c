#include "mesh/ground_tiles.h"

#include "geometry/blending.h"
#include "mesh/delaunay.h"

#include <stringbem/geometry/ground.h>

namespace StringBEM::internal
{
namespace
{
/** In half sides: leaves whose centre is this close to the rim give way to triangles, and so do
 * such corners. */
constexpr double band_width = 2.2, clearance_of_corners = 1.1;

/** Each round halves the lines that the triangles miss, or that bulge so far that they fold one. */
constexpr int max_rounds = 20;

/** The ground between the rim and the leaves that are clear of it, as a conforming Delaunay
 * triangulation. */
class Band
{
public:
  Band(const Terrain<3> &terrain, const Rim<3> &rim, const std::set<std::size_t> &leaves)
      : terrain(terrain), rim(rim), leaves(leaves)
  {
    for (const Rim<3>::Piece &piece : rim.pieces)
    {
      const Vec<2> along = Rim<3>::on_map(piece.at(1) - piece.at(0));
      lines.push_back({add_point(piece.at(0)), add_point(piece.at(1)), piece,
                       twice_area({}, along, rim.outward(piece)) > 0});
    }
    for (const std::size_t leaf : leaves)
      add_leaf(terrain.squares[leaf]);
  }

  std::vector<Tile<3>> tiles(const Frame<3> &frame)
  {
    for (int round = 0;; ++round)
    {
      std::set<std::size_t> bad;
      std::vector<Tile<3>> found = triangulate(bad);
      if (bad.empty())
        return found;
      if (round == max_rounds)
        throw GeometryError("the ground cannot be joined to the rim near " +
                            frame.describe(points[lines[*bad.begin()].from]) +
                            ". Seen from above, the rim must not cross or touch itself.");
      for (const std::size_t line : bad)
        halve(line);
    }
  }

private:
  /** A line that the triangles must have: a piece of the rim, or a side toward a leaf that stays.
   */
  struct Line
  {
    unsigned int from, to;
    std::optional<Rim<3>::Piece> piece;
    bool has_ground_on_left = true;
  };

  Vec<3> on_terrain(const Vec<2> &place) const
  {
    return Terrain<3>::lifted(place, terrain.height(place));
  }

  unsigned int add_point(const Vec<3> &point)
  {
    // The ends of neighbouring pieces differ by rounding, or by what the repair of the mesh allows.
    const Vec<2> place = Rim<3>::on_map(point);
    const double same =
        1e-3 * std::min(terrain.squares[terrain.leaf_at(place).value_or(0)].half, shortest);
    for (auto other = by_x.lower_bound(place[0] - same);
         other != by_x.end() && other->first <= place[0] + same; ++other)
      if (norm(places[other->second] - place) <= same)
        return other->second;
    by_x.emplace(place[0], points.size());
    points.push_back(point);
    places.push_back(place);
    return points.size() - 1;
  }

  double shortest_piece() const
  {
    double least = HUGE_VAL;
    for (const Rim<3>::Piece &piece : rim.pieces)
      least = std::min(least, norm(piece.at(1) - piece.at(0)));
    return least;
  }

  bool is_in_band(const Vec<2> &place) const
  {
    return leaves.count(terrain.leaf_at(place).value_or(SIZE_MAX)) > 0;
  }

  void add_leaf(const Terrain<3>::Square &square)
  {
    for (int k = 0; k < 4; ++k)
    {
      const Vec<2> from = square.centre + square.half * corner(CellShape::quadrilateral, k);
      if (rim.distance(from) > clearance_of_corners * square.half && !rim.encloses(from))
        add_point(on_terrain(from));
      add_side(from, square.centre + square.half * corner(CellShape::quadrilateral, (k + 1) % 4));
    }
  }

  /** Adds what borders a leaf that stays, of a side that has its own leaf on the left. */
  void add_side(const Vec<2> &from, const Vec<2> &to)
  {
    const Vec<2> along = to - from,
                 beyond = from + 0.49 * along + 1e-3 * Vec<2>{{along[1], -along[0]}};
    if (const auto other = terrain.leaf_at(beyond);
        other && terrain.squares[*other].half < 0.4 * norm(along))
    {
      add_side(from, from + 0.5 * along);
      add_side(from + 0.5 * along, to);
    }
    else if (!is_in_band(beyond) && !rim.encloses(beyond))
      lines.push_back({add_point(on_terrain(from)), add_point(on_terrain(to)), {}});
  }

  void halve(const std::size_t index)
  {
    Line second = lines[index];
    Line &first = lines[index];
    first.to = second.from =
        add_point(first.piece ? first.piece->at(0.5)
                              : on_terrain(0.5 * (places[first.from] + places[first.to])));
    if (first.piece)
      first.piece->to = second.piece->from = (first.piece->from + first.piece->to) / 2;
    lines.push_back(std::move(second));
  }

  /** The triangle between three points. Its height is the terrain's, bent to meet the rim. */
  Tile<3> tile(const std::array<unsigned int, 3> &corners,
               const std::array<const Line *, 3> &own) const
  {
    constexpr int degree_on_slopes = 6;
    const Vec<3> origin = points[corners[0]];
    int degree = terrain.height((places[corners[0]] + places[corners[1]] + places[corners[2]]) /
                                3) == terrain.height(places[corners[0]])
                     ? 1
                     : degree_on_slopes;
    std::array<std::optional<Edge>, 4> rim_edges;
    for (int k = 0; k < 3; ++k)
      if (own[k] != nullptr && own[k]->piece)
      {
        degree = std::max(degree, own[k]->piece->cell.map.degree());
        rim_edges[k] = own[k]->piece->edge;
      }
    const auto over_terrain = [&](Vec<3> point)
    {
      point[2] -= terrain.height(Rim<3>::on_map(point));
      return point;
    };
    std::array<std::vector<Vec<3>>, 3> sides;
    for (int k = 0; k < 3; ++k)
      for (int i = 0; i <= degree; ++i)
      {
        const double t = double(i) / degree;
        sides[k].push_back(
            rim_edges[k] ? over_terrain(own[k]->piece->at(own[k]->from == corners[k] ? t : 1 - t))
                         : (1 - t) * over_terrain(points[corners[k]]) +
                               t * over_terrain(points[corners[(k + 1) % 3]]));
      }
    std::vector<Vec<3>> offsets;
    for (const Ref &at : lattice(CellShape::triangle, degree))
    {
      Vec<3> point =
          blend_triangle(sides, {{-(at[0] + at[1]) / 2, (1 + at[0]) / 2, (1 + at[1]) / 2}});
      point[2] += terrain.height(Rim<3>::on_map(point));
      offsets.push_back(point - origin);
    }
    return {{{CellShape::triangle, degree, origin, offsets}, 0, ground_id}, rim_edges};
  }

  /** A curved side may take at most half of the height of its triangle anywhere. */
  static bool is_distorted(const Patch<3> &patch)
  {
    const double flat =
        cross(patch.corners[1] - patch.corners[0], patch.corners[2] - patch.corners[0])[2] / 4;
    const std::vector<Ref> samples = lattice(CellShape::triangle, 4);
    return std::any_of(samples.begin(), samples.end(),
                       [&](const Ref &at)
                       { return patch.map.jet(at).area_normal()[2] < flat / 2; });
  }

  std::vector<Tile<3>> triangulate(std::set<std::size_t> &bad) const
  {
    std::map<Edge, std::size_t> by_ends;
    for (std::size_t k = 0; k < lines.size(); ++k)
      by_ends[make_edge(lines[k].from, lines[k].to)] = *bad.insert(k).first;
    std::vector<std::array<unsigned int, 3>> triangles;
    for (const std::vector<unsigned int> &face : delaunay_faces(places))
      for (std::size_t k = 2; k < face.size(); ++k)
      {
        const std::array<unsigned int, 3> &v =
            triangles.emplace_back(std::array{face[0], face[k - 1], face[k]});
        for (int side = 0; side < 3; ++side)
          if (const auto line = by_ends.find(make_edge(v[side], v[(side + 1) % 3]));
              line != by_ends.end())
            bad.erase(line->second);
      }
    std::vector<Tile<3>> found;
    for (std::size_t t = 0, n = bad.empty() ? triangles.size() : 0; t < n; ++t)
    {
      const std::array<unsigned int, 3> &v = triangles[t];
      const Vec<2> centre = (places[v[0]] + places[v[1]] + places[v[2]]) / 3;
      std::array<const Line *, 3> own{};
      std::optional<bool> is_ground;
      for (int side = 0; side < 3; ++side)
        if (const auto line = by_ends.find(make_edge(v[side], v[(side + 1) % 3]));
            line != by_ends.end())
          if (own[side] = &lines[line->second]; own[side]->piece)
            is_ground = (own[side]->from == v[side]) == own[side]->has_ground_on_left;
      // Rounding may leave triangles of no area between points on a line.
      const bool has_area = twice_area(places[v[0]], places[v[1]], places[v[2]]) >
                            1e-6 * std::pow(norm(places[v[0]] - centre), 2);
      if (!has_area || !is_in_band(centre) || !is_ground.value_or(!rim.encloses(centre)))
        continue;
      if (is_distorted(found.emplace_back(tile(v, own)).patch))
        for (const Line *line : own)
          if (line != nullptr && line->piece)
            bad.insert(line - lines.data());
    }
    return found;
  }

  const Terrain<3> &terrain;
  const Rim<3> &rim;
  const std::set<std::size_t> &leaves;
  const double shortest = shortest_piece();
  std::vector<Vec<3>> points;
  std::vector<Vec<2>> places;
  std::multimap<double, unsigned int> by_x;
  std::vector<Line> lines;
};
} // namespace

std::vector<Tile<3>> tile_ground(const Terrain<3> &terrain, const Rim<3> &rim,
                                 const Frame<3> &frame)
{
  std::vector<Tile<3>> tiles;
  std::set<std::size_t> beside_rim;
  for (const std::size_t leaf : terrain.leaves())
    if (const Terrain<3>::Square &square = terrain.squares[leaf];
        rim.distance(square.centre) < band_width * square.half)
      beside_rim.insert(leaf);
    else if (!rim.encloses(square.centre))
      tiles.push_back({terrain.patch(leaf)});
  if (!beside_rim.empty())
    for (Tile<3> &tile : Band(terrain, rim, beside_rim).tiles(frame))
      tiles.push_back(std::move(tile));
  return tiles;
}

std::vector<Tile<2>> tile_ground(const Terrain<2> &terrain, const Rim<2> &rim,
                                 const Frame<2> & /*frame*/)
{
  // The ends of the cells by x, each with its piece of the rim if it is one.
  std::map<double, const Rim<2>::Piece *> ends;
  for (const Rim<2>::Piece &piece : rim.pieces)
    ends[piece.at(0)[0]] = &piece;
  const Terrain<2>::Square &whole = terrain.squares[0];
  ends.emplace(whole.centre[0] - whole.half, nullptr);
  for (const std::size_t leaf : terrain.leaves())
    if (const Terrain<2>::Square &square = terrain.squares[leaf];
        rim.distance({{square.centre[0] + square.half, 0}}) > square.half / 2)
      ends.emplace(square.centre[0] + square.half, nullptr);

  std::vector<Tile<2>> tiles;
  for (auto left = ends.begin(), right = std::next(left); right != ends.end(); left = right++)
  {
    const Vec<2> centre{{(left->first + right->first) / 2, 0}};
    if (rim.encloses(centre))
      continue;
    const double half = centre[0] - left->first;
    const auto lift = [&](const auto &end)
    {
      return end.second ? end.second->at(0)[1] - terrain.height({{end.first, 0}}) : 0;
    };
    const auto height = [&](const Vec<2> &place)
    {
      const double t = (place[0] - left->first) / (2 * half);
      return terrain.height(place) + (1 - t) * lift(*left) + t * lift(*right);
    };
    Tile<2> &tile = tiles.emplace_back(Tile<2>{ground_patch<2>(centre, half, 3, height)});
    tile.patch.geometric_error = 2 * terrain.misfit(*terrain.leaf_at(centre));
    for (const auto &[side, piece] : {std::pair(0, right->second), std::pair(1, left->second)})
      if (piece != nullptr)
        tile.rim_edges[side] = piece->edge;
  }
  return tiles;
}
} // namespace StringBEM::internal
