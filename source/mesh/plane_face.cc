#include "mesh/plane_face.h"

namespace StringBEM::internal
{
namespace
{
/** The corners of a good quadrilateral are within this of a right angle. */
constexpr double max_skew = 40 * pi / 180;

/** Vertices on one circle would be flipped for ever without this margin on their angles. */
constexpr double flip_margin = 1e-8;

/** Each pass refines every bad triangle once. Only an input with odd angles needs them all. */
constexpr int max_passes = 40;
} // namespace

double aspect_of(const Vec<3> &a, const Vec<3> &b, const Vec<3> &c)
{
  return std::max({dot(a - b, a - b), dot(b - c, b - c), dot(c - a, c - a)}) /
         norm(cross(b - a, c - a));
}

void PlaneFace::add(const Patch<3> &cell, const std::array<unsigned int, 4> &mesh_vertices)
{
  assert(cell.shape() == CellShape::triangle);
  std::array<unsigned int, 3> own;
  for (int k = 0; k < 3; ++k)
  {
    const auto [place, is_new] = by_mesh_vertex.try_emplace(mesh_vertices[k], vertices.size());
    if (is_new)
      vertices.push_back({cell.corners[k], cell.corner_kinks[k], cell.tips[k]});
    own[k] = place->second;
  }
  add_triangle(own[0], own[1], own[2]);
  for (int k = 0; k < 3; ++k)
    kinks[{own[k], own[(k + 1) % 3]}] = cell.kinks[k];
}

void PlaneFace::add_triangle(const unsigned int a, const unsigned int b, const unsigned int c)
{
  apexes[{a, b}] = c;
  apexes[{b, c}] = a;
  apexes[{c, a}] = b;
}

void PlaneFace::remove_triangle(const HalfEdge &edge)
{
  const auto [a, b] = edge;
  const unsigned int c = apexes.at(edge);
  for (const HalfEdge &side : {HalfEdge(a, b), HalfEdge(b, c), HalfEdge(c, a)})
    apexes.erase(side);
}

double PlaneFace::length(const HalfEdge &edge) const
{
  return norm(vertices[edge.first].position - vertices[edge.second].position);
}

PlaneFace::HalfEdge PlaneFace::longest_side(const HalfEdge &edge) const
{
  // Ties go by the vertices, so that both triangles at an edge agree.
  const unsigned int apex = apexes.at(edge);
  const auto key = [&](const HalfEdge &side)
  {
    return std::pair(length(side), HalfEdge(std::minmax(side.first, side.second)));
  };
  return std::max({edge, HalfEdge(edge.second, apex), HalfEdge(apex, edge.first)},
                  [&](const HalfEdge &a, const HalfEdge &b) { return key(a) < key(b); });
}

double PlaneFace::angle(const unsigned int a, const unsigned int b, const unsigned int c) const
{
  const Vec<3> back = vertices[a].position - vertices[b].position;
  const Vec<3> on = vertices[c].position - vertices[b].position;
  const double turn = std::atan2(dot(cross(on, back), normal), dot(on, back));
  return turn < 0 ? turn + 2 * pi : turn;
}

void PlaneFace::make_delaunay(std::vector<HalfEdge> suspects)
{
  while (!suspects.empty())
  {
    const auto [a, b] = suspects.back();
    suspects.pop_back();
    if (apexes.count({a, b}) == 0 || !is_inner({a, b}))
      continue;
    const unsigned int c = apexes[{a, b}], d = apexes[{b, a}];
    const bool is_convex = angle(c, a, d) < pi - flip_margin && angle(d, b, c) < pi - flip_margin;
    if (!is_convex || angle(b, c, a) + angle(a, d, b) < pi + flip_margin ||
        apexes.count({c, d}) + apexes.count({d, c}) > 0)
      continue;
    remove_triangle({a, b});
    remove_triangle({b, a});
    add_triangle(c, a, d);
    add_triangle(d, b, c);
    suspects.insert(suspects.end(), {{c, a}, {a, d}, {d, b}, {b, c}});
  }
}

void PlaneFace::remove_vertex(const HalfEdge &spoke)
{
  std::vector<unsigned int> ring = {spoke.second};
  while (apexes.at({spoke.first, ring.back()}) != ring[0])
    ring.push_back(apexes.at({spoke.first, ring.back()}));

  // Ears are clipped, the best first. Nothing changes unless they fill the whole polygon.
  std::vector<std::array<unsigned int, 3>> ears;
  for (std::vector<unsigned int> left = ring; left.size() > 2;)
  {
    std::pair<double, std::size_t> best(HUGE_VAL, 0);
    const auto ear_at = [&](const std::size_t k)
    {
      return std::array{left[(k + left.size() - 1) % left.size()], left[k],
                        left[(k + 1) % left.size()]};
    };
    for (std::size_t k = 0; k < left.size(); ++k)
    {
      const std::array<unsigned int, 3> v = ear_at(k);
      const auto is_within = [&](const unsigned int other)
      {
        return std::count(v.begin(), v.end(), other) == 0 &&
               angle(v[0], v[1], other) < pi + flip_margin &&
               angle(v[1], v[2], other) < pi + flip_margin &&
               angle(v[2], v[0], other) < pi + flip_margin;
      };
      if (angle(v[0], v[1], v[2]) < pi - flip_margin &&
          std::none_of(left.begin(), left.end(), is_within))
        best = std::min(best, {aspect_of(vertices[v[0]].position, vertices[v[1]].position,
                                         vertices[v[2]].position),
                               k});
    }
    if (!(best.first < 1 / flip_margin))
      return;
    ears.push_back(ear_at(best.second));
    left.erase(left.begin() + best.second);
  }
  for (const unsigned int other : ring)
    remove_triangle({spoke.first, other});
  std::vector<HalfEdge> suspects;
  for (const auto &[a, b, c] : ears)
  {
    add_triangle(a, b, c);
    suspects.insert(suspects.end(), {{a, b}, {b, c}, {c, a}});
  }
  make_delaunay(std::move(suspects));
}

void PlaneFace::remove_vertices_of_slivers()
{
  std::vector<bool> is_on_rim(vertices.size());
  for (const auto &[edge, apex] : apexes)
    if (!is_inner(edge))
      is_on_rim[edge.first] = true;
  for (unsigned int v = 0; v < vertices.size(); ++v)
  {
    const auto begin = apexes.lower_bound({v, 0}), end = apexes.lower_bound({v + 1, 0});
    const auto is_sliver = [&](const auto &entry)
    {
      return aspect_of(vertices[v].position, vertices[entry.first.second].position,
                       vertices[entry.second].position) > sliver_aspect;
    };
    if (!is_on_rim[v] && std::any_of(begin, end, is_sliver))
      remove_vertex(HalfEdge(begin->first));
  }
}

void PlaneFace::bisect(const HalfEdge &edge)
{
  const unsigned int middle = vertices.size();
  const auto kink = kinks.find(edge);
  vertices.push_back({0.5 * (vertices[edge.first].position + vertices[edge.second].position),
                      kink == kinks.end() ? 0 : std::abs(kink->second), false});
  if (kink != kinks.end())
    kinks[{edge.first, middle}] = kinks[{middle, edge.second}] = kink->second;
  std::vector<HalfEdge> suspects;
  for (const auto &[a, b] : {edge, HalfEdge(edge.second, edge.first)})
    if (apexes.count({a, b}) > 0)
    {
      const unsigned int c = apexes[{a, b}];
      remove_triangle({a, b});
      add_triangle(a, middle, c);
      add_triangle(middle, b, c);
      suspects.insert(suspects.end(), {{b, c}, {c, a}, {middle, c}});
    }
  make_delaunay(std::move(suspects));
}

bool PlaneFace::needs_refining(const HalfEdge &longest, const SizeLimit &is_too_long) const
{
  const auto [a, b] = longest;
  const unsigned int c = apexes.at(longest);
  const Vec<3> &x = vertices[a].position, &y = vertices[b].position, &z = vertices[c].position;
  // No cutting widens a sharp corner of the face itself.
  const HalfEdge other = length({b, c}) > length({c, a}) ? HalfEdge(b, c) : HalfEdge(c, a);
  const bool is_in_corner = !is_inner(longest) && !is_inner(other);
  return (aspect_of(x, y, z) > sliver_aspect && !is_in_corner) ||
         is_too_long((x + y + z) / 3, y - x);
}

void PlaneFace::refine(const SizeLimit &is_too_long)
{
  // Rivara's method: from a bad triangle, follow ever longer sides, and halve the last.
  bool has_changed = true;
  for (int pass = 0; pass < max_passes && has_changed; ++pass)
  {
    std::vector<std::pair<HalfEdge, unsigned int>> bad;
    for (const auto &[edge, apex] : apexes)
      if (longest_side(edge) == edge && needs_refining(edge, is_too_long))
        bad.emplace_back(edge, apex);
    has_changed = !bad.empty();
    for (const auto &[start, apex] : bad)
    {
      if (const auto found = apexes.find(start); found == apexes.end() || found->second != apex)
        continue;
      HalfEdge edge = start;
      while (is_inner(edge) &&
             longest_side({edge.second, edge.first}) != HalfEdge(edge.second, edge.first))
        edge = longest_side({edge.second, edge.first});
      bisect(edge);
    }
  }
}

void PlaneFace::take_quadrilaterals(
    const std::function<bool(const std::array<unsigned int, 4> &)> &accepted)
{
  std::multimap<double, std::array<unsigned int, 4>> by_skew;
  for (const auto &[edge, apex] : apexes)
    if (edge.first < edge.second && is_inner(edge))
    {
      const std::array corners = {edge.first, apexes.at({edge.second, edge.first}), edge.second,
                                  apex};
      double skew = 0;
      for (int k = 0; k < 4; ++k)
        skew = std::max(
            skew, std::abs(angle(corners[k], corners[(k + 1) % 4], corners[(k + 2) % 4]) - pi / 2));
      if (skew < max_skew && accepted(corners))
        by_skew.emplace(skew, corners);
    }
  for (const auto &[skew, corners] : by_skew)
    if (const HalfEdge diagonal(corners[0], corners[2]);
        apexes.count(diagonal) > 0 && is_inner(diagonal))
    {
      remove_triangle(diagonal);
      remove_triangle({diagonal.second, diagonal.first});
      emit({corners.begin(), corners.end()});
    }
}

void PlaneFace::emit(const std::vector<unsigned int> &corners)
{
  const CellShape shape = corners.size() == 3 ? CellShape::triangle : CellShape::quadrilateral;
  const Vec<3> &origin = vertices[corners[0]].position;
  std::vector<Vec<3>> offsets(corners.size());
  for (std::size_t k = 0; k < corners.size(); ++k)
    offsets[lattice_corner(shape, 1, k)] = vertices[corners[k]].position - origin;
  Patch<3> &cell = cells.emplace_back(PolynomialMap<3>(shape, 1, origin, offsets), model.cell,
                                      model.material_id);
  cell.inherit_from(model);
  for (std::size_t k = 0; k < corners.size(); ++k)
  {
    const auto kink = kinks.find({corners[k], corners[(k + 1) % corners.size()]});
    cell.kinks[k] = kink == kinks.end() ? 0 : kink->second;
    cell.corner_kinks[k] = vertices[corners[k]].kink;
    cell.tips[k] = vertices[corners[k]].is_tip;
  }
}

std::vector<Patch<3>> PlaneFace::remeshed(const SizeLimit &is_too_long)
{
  std::vector<HalfEdge> inner;
  for (const auto &[edge, apex] : apexes)
    if (is_inner(edge))
    {
      inner.push_back(edge);
      kinks.erase(edge);
    }
  make_delaunay(std::move(inner));
  remove_vertices_of_slivers();

  // The stress varies along a strip no faster than along the faces beside it.
  take_quadrilaterals(
      [&](const std::array<unsigned int, 4> &v)
      {
        const int k = length({v[0], v[1]}) > length({v[1], v[2]}) ? 0 : 1;
        return !is_inner({v[k], v[k + 1]}) && !is_inner({v[k + 2], v[(k + 3) % 4]});
      });
  refine(is_too_long);
  take_quadrilaterals([](const std::array<unsigned int, 4> &) { return true; });
  for (const auto &[edge, apex] : apexes)
    if (edge.first < edge.second && edge.first < apex)
      emit({edge.first, edge.second, apex});
  return std::move(cells);
}
} // namespace StringBEM::internal
