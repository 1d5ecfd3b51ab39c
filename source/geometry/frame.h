#pragma once

#include "base/format.h"
#include "base/vec.h"

#include <stringbem/base/exceptions.h>

namespace StringBEM::internal
{
/**
 * The coordinates that all numerical work is done in: about the model's centre, in units of its
 * size. Results then depend neither on the user's units nor on map coordinates.
 */
template <int dim>
struct Frame
{
  Vec<dim> centre{};
  double length = 1;

  Vec<dim> from_user(const Vec<dim> &point) const { return (point - centre) / length; }
  Vec<dim> to_user(const Vec<dim> &point) const { return centre + length * point; }

  /** The user's coordinates of a point, to about a millionth of the model's size. */
  std::string describe(const Vec<dim> &point) const
  {
    const double unit = std::pow(10., std::floor(std::log10(length)) - 5);
    Vec<dim> rounded = to_user(point);
    for (double &x : rounded)
      x = unit * std::round(x / unit);
    return format<dim>(rounded, 12);
  }

  GeometryError::Place place(const std::vector<Vec<dim>> &points) const
  {
    GeometryError::Place result(points.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      result[k] = resized<3>(to_user(points[k]));
    return result;
  }
};

/** The area of a mesh in its frame: that of the unit circle or sphere. */
constexpr double area_in_frame(const int dim)
{
  return 2 * pi * (dim - 1);
}

/** Collects the places that have one kind of fault. */
template <int dim>
class Faults
{
public:
  explicit Faults(const Frame<dim> &frame) : frame(frame) {}

  /** Adds a point or a polyline. */
  void add(const std::vector<Vec<dim>> &points)
  {
    if (places.empty())
      first = frame.describe(0.5 * (points.front() + points.back()));
    places.push_back(frame.place(points));
  }

  /** If there are any, throws "`fault`, at 3 places, the first near (x, y, z). `remedy`". */
  void refuse(const std::string &fault, const std::string &remedy) const
  {
    if (places.empty())
      return;
    const std::string count =
        places.size() == 1 ? " " : ", at " + std::to_string(places.size()) + " places, the first ";
    throw GeometryError(fault + count + "near " + first + ". " + remedy, places);
  }

private:
  Frame<dim> frame;
  std::string first;
  std::vector<GeometryError::Place> places;
};
} // namespace StringBEM::internal
