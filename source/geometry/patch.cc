#include "geometry/patch.h"

#include <tuple>

namespace StringBEM::internal
{
namespace
{
/** The point of the reference shape that is closest to `goal` in the metric of `jet`. */
template <int dim>
Ref constrain(const CellShape shape, const Jet<dim> &jet, const Ref &goal)
{
  if constexpr (dim == 2)
    return {{std::clamp(goal[0], -1., 1.), 0}};
  else
  {
    if (distance_to_boundary(shape, goal) >= 0)
      return goal;
    const auto image = [&](const Ref &d)
    {
      return d[0] * jet.tangents[0] + d[1] * jet.tangents[1];
    };
    Ref best = corner(shape, 0);
    for (int side = 0; side < n_corners(shape); ++side)
    {
      const Ref start = corner(shape, side);
      const Vec<3> along = image(on_side(shape, side, 1) - start);
      const Ref candidate = on_side(
          shape, side, std::clamp(dot(image(goal - start), along) / dot(along, along), 0., 1.));
      if (norm(image(candidate - goal)) < norm(image(best - goal)))
        best = candidate;
    }
    return best;
  }
}

template <int dim>
Ref tangential_step(const Jet<dim> &jet, const Vec<dim> &offset)
{
  Ref step{};
  const auto gradients = jet.gradients();
  for (int d = 0; d < dim - 1; ++d)
    step[d] = dot(gradients[d], offset);
  return step;
}
} // namespace

template <int dim>
Patch<dim>::Patch(PolynomialMap<dim> polynomial, const unsigned int cell,
                  const unsigned int material_id)
    : map(std::move(polynomial)), cell(cell), material_id(material_id),
      in_cell(Part::whole(shape())), centre(map.value(centroid(shape())))
{
  for (int k = 0; k < n_corners(shape()); ++k)
  {
    corners[k] = map.value(corner(shape(), k));
    corner_normals[k] = limit_normal(map, corner(shape(), k));
  }

  const int n = map.degree() == 1 ? 2 : 4;
  std::array<std::array<Jet<dim>, 5>, 5> jets;
  for (int j = 0; j < n_rows(shape(), n); ++j)
    for (int i = 0; i < row_length(shape(), n, j); ++i)
      jets[i][j] = map.jet({{2. * i / n - 1, 2. * j / n - 1}});

  // Second and first differences along the lattice lines, scaled to the whole patch.
  const double area = norm(map.jet(centroid(shape())).area_normal());
  const auto measure = [&](const int d, const Jet<dim> &a, const Jet<dim> &b, const Jet<dim> &c)
  {
    sag[d] = std::max(sag[d], n * n / 8. * norm(a.position - 2. * b.position + c.position));
    bend[d] = std::max(bend[d], n / 4. * norm(c.area_normal() - a.area_normal()) / area);
  };
  for (int j = 0; j < n_rows(shape(), n); ++j)
    for (int i = 1; i + 1 < row_length(shape(), n, j); ++i)
    {
      measure(0, jets[i - 1][j], jets[i][j], jets[i + 1][j]);
      if (dim == 3)
        measure(1, jets[j][i - 1], jets[j][i], jets[j][i + 1]);
      if (shape() == CellShape::triangle)
        measure(1, jets[i - 1][j + 2], jets[i][j + 1], jets[i + 1][j]);
    }
  if (shape() == CellShape::triangle)
  {
    sag.fill(std::max(sag[0], sag[1]));
    bend.fill(std::max(bend[0], bend[1]));
  }

  const double margin = 2 * (sag[0] + sag[1]) / (n * n);
  for (int j = 0; j < n_rows(shape(), n); ++j)
    for (int i = 0; i < row_length(shape(), n, j); ++i)
    {
      radius = std::max(radius, norm(jets[i][j].position - centre) + margin);
      box.include(jets[i][j].position, margin + 1e-9 * radius);
    }
}

template <int dim>
Patch<dim> Patch<dim>::restricted(const Part &part) const
{
  Patch child(map.restricted(part), cell, material_id);
  child.inherit_from(*this);
  child.in_cell.shape = part.shape;
  for (int k = 0; k < n_corners(part.shape); ++k)
  {
    child.in_cell.corners[k] = in_cell(part.corners[k]);
    for (int side = 0; side < n_corners(shape()); ++side)
    {
      if (norm(part.corners[k] - corner(shape(), side)) < 1e-14)
      {
        child.corner_kinks[k] = corner_kinks[side];
        child.tips[k] = tips[side];
      }
      if (distance_to_side(shape(), side, part.corners[k]) > 1e-14)
        continue;
      child.corner_kinks[k] = std::max(child.corner_kinks[k], sharpness(side));
      if (distance_to_side(shape(), side, part.corners[side_end(part.shape, k)]) < 1e-14)
      {
        child.kinks[k] = kinks[side];
        child.seams[k] = seams[side];
      }
    }
  }
  return child;
}

template <int dim>
Patch<dim> Patch<dim>::flipped() const
{
  return restricted(Part::mirrored(shape()));
}

template <int dim>
Patch<dim> Patch<dim>::twin() const
{
  Patch other = flipped();
  other.component = other_component.value();
  other.other_component = component;
  other.is_twin = true;
  return other;
}

template <int dim>
Ref Patch<dim>::closest(const Vec<dim> &point, const double accuracy) const
{
  Ref at = centroid(shape());
  Jet<dim> jet = map.jet(at);
  for (int k = 0; k < n_corners(shape()) && bend[0] + bend[1] > 0.3; ++k)
  {
    const Ref seed = centroid(shape()) + 0.8 * (corner(shape(), k) - centroid(shape()));
    const Jet<dim> there = map.jet(seed);
    if (norm(there.position - point) < norm(jet.position - point))
      std::tie(at, jet) = std::pair(seed, there);
  }

  // Gauss-Newton steps, halved where the curvature makes them overshoot.
  for (int iteration = 0; iteration < 40; ++iteration)
  {
    const double distance = norm(point - jet.position);
    const Ref goal = at + tangential_step(jet, point - jet.position);
    if (!std::isfinite(goal[0] + goal[1]))
      break;
    Ref step = constrain(shape(), jet, goal) - at;
    Jet<dim> next;
    for (;; step = 0.5 * step)
    {
      if (norm(step) * radius < 1e-14 * radius + accuracy * std::min(distance, radius))
        return at;
      next = map.jet(at + step);
      if (norm(point - next.position) < distance)
        break;
    }
    at += step;
    jet = next;
  }
  return at;
}

template <int dim>
std::optional<double> Patch<dim>::crossing(const Curve &curve) const
{
  const int n_seeds = map.degree() == 1 ? 1 : 3;
  for (int seed = 0; seed < n_seeds; ++seed)
  {
    double t = (seed + 0.5) / n_seeds;
    Ref at = map.degree() == 1 ? centroid(shape()) : closest(curve(t)[0]);
    for (int iteration = 0; iteration < 20; ++iteration)
    {
      const auto [point, slope] = curve(t);
      const Jet<dim> jet = map.jet(at);
      const Vec<dim> gap = point - jet.position, normal = jet.normal();
      if (norm(gap) < 1e-10 * radius + 1e-15)
      {
        if (distance_to_boundary(shape(), at) > -1e-9 && std::abs(t - 0.5) < 0.5 + 1e-9)
          return t;
        break;
      }
      const double rate = dot(slope, normal);
      const double dt = std::abs(rate) > 1e-9 * norm(slope) ? -dot(gap, normal) / rate : 0;
      t += dt;
      at += tangential_step(jet, gap + dt * slope);
      if (!(distance_to_boundary(shape(), at) > -2 && std::abs(t - 0.5) < 1.5) ||
          (dt == 0 && iteration > 2))
        break;
    }
  }
  return std::nullopt;
}

template struct Patch<2>;
template struct Patch<3>;
} // namespace StringBEM::internal
