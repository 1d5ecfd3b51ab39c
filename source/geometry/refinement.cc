#include "geometry/refinement.h"

namespace StringBEM::internal
{
namespace
{
Part rectangle(const double u0, const double u1, const double v0, const double v1)
{
  return {CellShape::quadrilateral, {Ref{{u0, v0}}, Ref{{u1, v0}}, Ref{{u1, v1}}, Ref{{u0, v1}}}};
}

/** Next to a singular side, a piece has this share of its patch. */
constexpr double singular_share = 0.25;

/** grade_if_cheap() goes no further than this. */
constexpr std::size_t cheap_nodes = 5000;
constexpr unsigned int max_cheap_levels(const int dim)
{
  return dim == 2 ? 6 : 2;
}

template <int dim>
bool is_on(const Lines lines, const Patch<dim> &patch, const int side)
{
  return lines == Lines::seams ? patch.seams[side] != Seam::none : patch.kinks[side] > sharp_angle;
}

template <int dim>
bool is_rough(const Patch<dim> &patch, const int side)
{
  return is_on(Lines::seams, patch, side) || is_on(Lines::reentrant_edges, patch, side);
}

/** The ends of the pieces of a reference coordinate, which runs between the two given sides. */
template <int dim>
std::vector<double> ends_between(const Patch<dim> &patch, const int low, const int high,
                                 const Cut cut)
{
  const bool at_low = is_rough(patch, low), at_high = is_rough(patch, high);
  if (cut == Cut::in_half || !(at_low || at_high))
    return {-1, 0, 1};
  if (at_low && at_high)
    return {-1, singular_share - 1, 1 - singular_share, 1};
  return {-1, (at_low ? 1 : -1) * (2 * singular_share - 1), 1};
}

template <int dim>
std::vector<Part> parts(const Patch<dim> &patch, const Split split, const Cut cut)
{
  const CellShape shape = patch.shape();
  std::vector<Part> result;
  if (shape == CellShape::segment)
  {
    const std::vector<double> u = ends_between(patch, 0, 1, cut);
    for (std::size_t i = 1; i < u.size(); ++i)
      result.push_back({shape, {Ref{{u[i - 1], 0}}, Ref{{u[i], 0}}}});
    return result;
  }
  if (shape == CellShape::quadrilateral)
  {
    const std::vector<double> whole = {-1, 1};
    const auto u = split == Split::along_v ? whole : ends_between(patch, 3, 1, cut);
    const auto v = split == Split::along_u ? whole : ends_between(patch, 0, 2, cut);
    // Rows run back and forth, which keeps neighbours close.
    for (std::size_t j = 1; j < v.size(); ++j)
      for (std::size_t k = 1; k < u.size(); ++k)
      {
        const std::size_t i = j % 2 == 1 ? k : u.size() - k;
        result.push_back(rectangle(u[i - 1], u[i], v[j - 1], v[j]));
      }
    return result;
  }
  const auto middle = [&](const int side)
  {
    return on_side(shape, side % 3, 0.5);
  };
  for (int k = 0; k < 3; ++k)
    if (split == Split::to_quadrilaterals)
      result.push_back({CellShape::quadrilateral,
                        {corner(shape, k), middle(k), centroid(shape), middle(k + 2)}});
    else
      result.push_back({shape, {corner(shape, k), middle(k), middle(k + 2)}});
  if (split != Split::to_quadrilaterals)
    result.push_back({shape, {middle(0), middle(1), middle(2)}});
  return result;
}

template <int dim>
Split toward(const Lines lines, const Patch<dim> &patch)
{
  const bool even = is_on(lines, patch, 0) || is_on(lines, patch, 2);
  const bool odd = is_on(lines, patch, 1) || is_on(lines, patch, 3);
  if (!even && !odd)
    return Split::none;
  if (patch.shape() != CellShape::quadrilateral)
    return dim == 2 ? Split::both : Split::to_quadrilaterals;
  return even && odd ? Split::both : odd ? Split::along_u : Split::along_v;
}
} // namespace

template <int dim>
Split toward_kinks(const Patch<dim> &patch, const double angle)
{
  if (*std::max_element(patch.corner_kinks.begin(), patch.corner_kinks.end()) <= angle)
    return Split::none;
  if (patch.shape() != CellShape::quadrilateral)
    return dim == 2 ? Split::both : Split::to_quadrilaterals;
  const auto sharp = [&](const int side)
  {
    return patch.sharpness(side % 4) > angle;
  };
  for (int k = 0; k < 4; ++k)
    if (patch.corner_kinks[k] > angle && !sharp(k) && !sharp(k + 3))
      return Split::both;
  const bool along_u = sharp(1) || sharp(3), along_v = sharp(0) || sharp(2);
  return along_u && along_v ? Split::both : along_u ? Split::along_u : Split::along_v;
}

template <int dim>
void append_children(const Patch<dim> &patch, const Split split, std::vector<Patch<dim>> &patches,
                     const Cut cut)
{
  if (split == Split::none)
    return patches.push_back(patch);
  for (const Part &part : parts(patch, split, cut))
    patches.push_back(patch.restricted(part));
}

template <int dim>
unsigned int grade_if_cheap(std::vector<Patch<dim>> &patches, const int degree, const Lines lines,
                            const Ranks &holders)
{
  unsigned int level = 0;
  for (; level < max_cheap_levels(dim); ++level)
  {
    const bool is_optional = level > 0 || lines != Lines::seams;
    std::vector<Patch<dim>> graded;
    std::size_t n_nodes = 0;
    for (const Patch<dim> &patch : patches)
    {
      const std::size_t first = graded.size();
      append_children(patch, toward(lines, patch), graded, Cut::near_singular_sides);
      n_nodes += (graded.size() - first) * lattice_size(graded.back().shape(), degree);
      if (is_optional && n_nodes > cheap_nodes)
        break;
    }
    if ((is_optional && holders.sum(n_nodes) > cheap_nodes) ||
        !holders.any(graded.size() > patches.size()))
      break;
    patches = std::move(graded);
  }
  return level;
}

template <int dim>
void append_graded(const Patch<dim> &patch, const unsigned int levels, const double angle,
                   std::vector<Patch<dim>> &patches)
{
  const Split split = levels == 0 ? Split::none : toward_kinks(patch, angle);
  if (split == Split::none)
    return patches.push_back(patch);
  for (const Part &part : parts(patch, split, Cut::in_half))
    append_graded(patch.restricted(part), levels - 1, angle, patches);
}

template Split toward_kinks(const Patch<2> &, double);
template Split toward_kinks(const Patch<3> &, double);
template void append_children(const Patch<2> &, Split, std::vector<Patch<2>> &, Cut);
template void append_children(const Patch<3> &, Split, std::vector<Patch<3>> &, Cut);
template unsigned int grade_if_cheap(std::vector<Patch<2>> &, int, Lines, const Ranks &);
template unsigned int grade_if_cheap(std::vector<Patch<3>> &, int, Lines, const Ranks &);
template void append_graded(const Patch<2> &, unsigned int, double, std::vector<Patch<2>> &);
template void append_graded(const Patch<3> &, unsigned int, double, std::vector<Patch<3>> &);
} // namespace StringBEM::internal
