#pragma once

#include "geometry/patch.h"

namespace StringBEM::internal
{
/**
 * A square of ground that is cut into smaller ones where needed, with a cubic height on each. A
 * corner on the side of a larger square takes its height and slopes from that, as in the PHT
 * splines of Deng and others, so the whole has no gap or kink. In 2D the squares are segments.
 */
template <int dim>
class Terrain
{
public:
  /** A place on the map, whose second coordinate is 0 in 2D. */
  using Place = Vec<2>;

  struct Square
  {
    Place centre;
    double half;
    int level = 0;

    /** The first of its children, or 0. */
    std::size_t children = 0;
  };

  /** `data` gives heights, and must be level at the rim. All is in the surface's frame. */
  Terrain(const Place &centre, double half_width, std::function<double(const Place &)> data);

  /** Cuts each leaf for which `is_too_large`, and then its children, and fits the heights anew. */
  void refine(const std::function<bool(const Square &)> &is_too_large);

  /** Cuts these leaves once, and fits the heights anew. */
  void cut(const std::vector<std::size_t> &some);

  std::vector<std::size_t> leaves() const;

  /** The leaf that holds a place, if any does. */
  std::optional<std::size_t> leaf_at(const Place &place) const;

  /** The fitted height. */
  double height(const Place &place) const;

  /** The largest difference from the data at some places of a leaf. */
  double misfit(std::size_t leaf) const;

  /** The point of the data above a place. */
  Vec<dim> on_data(const Place &place) const { return lifted(place, data(place)); }

  static Vec<dim> lifted(const Place &place, const double height)
  {
    Vec<dim> point = resized<dim>(place);
    point[dim - 1] = height;
    return point;
  }

  /** The patch of a leaf, with its normal up. */
  Patch<dim> patch(std::size_t leaf) const;

  std::vector<Square> squares;

private:
  static constexpr int n_children = dim == 2 ? 2 : 4;

  /** The height and its derivatives along x, along y and along both. */
  using HeightJet = std::array<double, 4>;

  static Place corner_of(const Square &square, int k, double scale = 1);
  void split(std::size_t leaf);
  void fit();
  HeightJet fit_corner(const Place &corner, double half);
  HeightJet jet_on(std::size_t leaf, const Place &place) const;

  std::function<double(const Place &)> data;

  /** By square, at its corners. */
  std::vector<std::array<HeightJet, n_children>> jets;
};

/** A flat or curved square of ground with its normal up, whose lattice has the given heights. */
template <int dim>
Patch<dim> ground_patch(const Vec<2> &centre, double half, int degree,
                        const std::function<double(const Vec<2> &)> &height);
} // namespace StringBEM::internal
