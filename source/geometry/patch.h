#pragma once

#include "geometry/box_tree.h"
#include "geometry/polynomial_map.h"

#include <functional>
#include <optional>

namespace StringBEM::internal
{
/** Kinks of more than this angle are edges of the solid, and smaller ones the facets of a mesh. */
constexpr double sharp_angle = (30 + 1e-6) * pi / 180;

/** Smaller kinks are taken for the rounding of a smooth mesh. */
constexpr double smooth_angle = 1e-3;

/** Curved cells of a smooth shape often meet at this angle, and do little harm. */
constexpr double rough_angle = 2 * pi / 180;

/** What the stress does at a line where a material, a support or a load ends. */
enum class Seam : unsigned char
{
  none,
  /** It may jump. */
  bounded,
  /** It may grow without bound. */
  singular
};

/** A curved piece of the surface: a cell of the mesh, or a part of one. */
template <int dim>
struct Patch
{
  Patch(PolynomialMap<dim> map, unsigned int cell, unsigned int material_id);

  CellShape shape() const { return map.shape(); }

  /** About half of its extent across its longest direction. */
  double half_width() const
  {
    return norm(map.jet(centroid(shape())).area_normal()) / (dim == 2 ? 1 : radius);
  }

  /** Whether the stress can feel a kink of this angle at its rim. */
  bool is_kink(const double angle) const
  {
    return std::abs(angle) > (map.degree() == 1 ? smooth_angle : rough_angle);
  }

  /** Whether the stress may grow without bound toward a side. */
  bool is_singular_at(const int side) const
  {
    return kinks[side] > sharp_angle || seams[side] == Seam::singular;
  }

  /** The magnitude of the kink at a side. A seam counts as a right angle. */
  double sharpness(const int side) const
  {
    return seams[side] == Seam::none ? std::abs(kinks[side]) : pi / 2;
  }

  /** Takes over what all pieces of a face share. */
  void inherit_from(const Patch &other)
  {
    component = other.component;
    other_component = other.other_component;
    is_twin = other.is_twin;
    geometric_error = other.geometric_error;
  }

  /** A part of this patch, which inherits the kinks that it touches. */
  Patch restricted(const Part &part) const;

  /** The same patch with the opposite normal. */
  Patch flipped() const;

  /** The other side of an interface. Its points are those of Part::mirrored() on this one. */
  Patch twin() const;

  /** The point of the patch that is closest to `point`, to a share of their distance. */
  Ref closest(const Vec<dim> &point, double accuracy = 1e-7) const;

  /** A curve over [0, 1]: its point and derivative. */
  using Curve = std::function<std::array<Vec<dim>, 2>(double)>;

  /** A parameter of the curve at which it meets the patch. */
  std::optional<double> crossing(const Curve &curve) const;

  PolynomialMap<dim> map;
  unsigned int cell;
  unsigned int material_id;
  Part in_cell;

  /** The index of the closed surface that it belongs to. */
  unsigned int component = 0;

  /** On an interface, that of the material before it. */
  std::optional<unsigned int> other_component;

  /** Whether it is the second side of an interface, which only a Discretization has. */
  bool is_twin = false;

  /** The angle between the normals at each side: positive if a material is re-entrant there. */
  std::array<double, 4> kinks{};

  /** Only a solver marks these. */
  std::array<Seam, 4> seams{};

  /** The largest sharpness() of the lines that end at each corner. */
  std::array<double, 4> corner_kinks{};

  /** Whether each corner is the tip of a conical void. */
  std::array<bool, 4> tips{};

  /** How far the smooth shape that its cell may stand for could lie in the void. */
  double geometric_error = 0;

  std::array<Vec<dim>, 4> corners{}, corner_normals{};
  Vec<dim> centre;
  double radius = 0;
  Box<dim> box;

  /** How far the lines along each reference coordinate stray from their chords. */
  Ref sag{};

  /** The largest relative change of the area normal from the centre, along each coordinate. */
  Ref bend{};
};

/** The unit normal, also where a side of the patch has collapsed to a point. */
template <int dim>
Vec<dim> limit_normal(const PolynomialMap<dim> &map, const Ref &at)
{
  return map.jet(at + 1e-9 * (centroid(map.shape()) - at)).normal();
}
} // namespace StringBEM::internal
