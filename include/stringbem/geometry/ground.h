#pragma once

#include <stringbem/base/deal_ii.h>

#include <deal.II/base/point.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace StringBEM
{
namespace internal
{
class HeightGrid;
}

/** The material id of the ground that is added to a mesh. Loads act on it only through this id. */
constexpr unsigned int ground_id = 2'000'000'000;

/** The height of the ground within a rectangle, or in 2D an interval. It is cheap to copy. */
template <int dim>
class Topography
{
public:
  /** A point of the map. */
  using Place = dealii::Point<dim - 1>;

  /**
   * From the heights at evenly spaced places, from `lower` to `upper`, with x running fastest. Gaps
   * are NaN, and are filled from their surroundings.
   * @throws InputError if the sizes do not fit, or a gap is too wide.
   */
  static Topography from_grid(const Place &lower, const Place &upper,
                              const std::array<unsigned int, dim - 1> &counts,
                              std::vector<double> heights);

  /** From points of the ground in any order. @throws InputError if they span no area, or contradict
   * each other. */
  static Topography from_points(const std::vector<dealii::Point<dim>> &points);

  /** From a function, which is sampled at once. */
  static Topography from_function(const std::function<double(const Place &)> &height,
                                  const Place &lower, const Place &upper);

  /** What was done to the data, such as the gaps that were filled. Show it to users. */
  const std::vector<std::string> &warnings() const;

  /** @cond internal */
  const internal::HeightGrid &implementation() const { return *grid; }
  /** @endcond */

private:
  explicit Topography(internal::HeightGrid grid);

  std::shared_ptr<const internal::HeightGrid> grid;
};

/** The free surface of Domain::ground. By default it is level, at the height 0. */
template <int dim>
struct Ground
{
  /** The height of the level ground far away. By default 0, or the mean on the topography's rim. */
  std::optional<double> level = {};

  /** The terrain, which blends into the level ground outside its data. */
  std::optional<Topography<dim>> topography = {};

  /**
   * Near the mesh, the patches follow the terrain to this share of their distance from the mesh,
   * and further out more loosely. Surface::repairs() says how closely they did.
   */
  double terrain_tolerance = 1e-3;

  /** At most this many patches are added for the sake of that tolerance. */
  unsigned int max_terrain_patches = 300;

  /**
   * In 2D the displacement under a net force grows like log(r / this distance). By default it is 20
   * times the larger of the model's depth and half width.
   */
  std::optional<double> reference_distance = {};
};

// GCC 12 crashes on a braced Surface::AdditionalData unless it has worked this out before.
static_assert(noexcept(Ground<2>{}));
static_assert(noexcept(Ground<3>{}));
} // namespace StringBEM
