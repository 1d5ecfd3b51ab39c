#include "io/rounding.h"

#include "base/format.h"
#include "base/vec.h"
#include "io/text.h"

#include <limits>

namespace StringBEM::internal
{
namespace
{
/** Kinks of this many radians between facets change the stress on them by some tenths of 1%. */
constexpr double harmless_tilt = 1e-3;

constexpr int float_bits = std::numeric_limits<float>::digits;

template <typename Condition>
bool all_coordinates(const ElementMesh &mesh, const Condition &condition)
{
  return std::all_of(mesh.points.begin(), mesh.points.end(),
                     [&](const auto &point)
                     { return std::all_of(point.begin(), point.end(), condition); });
}

bool fits_in_bits(const double x, const int bits)
{
  int exponent = 0;
  const double scaled = std::ldexp(std::frexp(x, &exponent), bits);
  return scaled == std::floor(scaled);
}

/**
 * Whether the mesh was in single precision before it was converted. Round numbers fit that too, so
 * some must have a fraction that nobody would type.
 */
bool was_single(const ElementMesh &mesh)
{
  constexpr double typed_fraction = 1024;
  return all_coordinates(mesh, [](const double x) { return fits_in_bits(x, float_bits); }) &&
         !all_coordinates(mesh,
                          [](const double x) { return std::fmod(x * typed_fraction, 1) == 0; });
}

/** How far storing may have moved a coordinate of the size `largest`. */
double rounding(const ElementMesh &mesh, const double largest)
{
  const double of_float = std::ldexp(1., std::ilogb(largest) - float_bits);
  if (mesh.precision == Precision::short_text)
    for (int digits = std::numeric_limits<float>::digits10;
         digits <= std::numeric_limits<float>::max_digits10; ++digits)
      if (all_coordinates(mesh, [&](const double x) { return to_number(format(x, digits)) == x; }))
        return std::max(of_float, std::pow(10., std::floor(std::log10(largest)) + 1 - digits) / 2);
  return mesh.precision == Precision::single || was_single(mesh) ? of_float : 0;
}
} // namespace

std::optional<std::string> rounding_warning(const ElementMesh &mesh)
{
  double largest = 0;
  std::vector<double> lengths;
  for (const FileElement &element : mesh.elements)
    if (element.type.dimension() > 0)
    {
      const Vec<3> start{mesh.points[element.nodes[0]]};
      lengths.push_back(norm(Vec<3>{mesh.points[element.nodes[1]]} - start));
      largest = std::max({largest, std::abs(start[0]), std::abs(start[1]), std::abs(start[2])});
    }
  if (largest == 0)
    return {};
  const auto median = lengths.begin() + lengths.size() / 2;
  std::nth_element(lengths.begin(), median, lengths.end());
  constexpr double coarsest_rounding = 5e-6; // Of six digits.
  if (coarsest_rounding * largest <= harmless_tilt * *median)
    return {};
  const double shift = rounding(mesh, largest);
  if (shift <= harmless_tilt * *median)
    return {};
  return "single precision has moved the vertices by up to " + format(shift, 2) +
         ", beside edges of about " + format(*median, 2) +
         ", which may have bent the surface and changed its stress. Export the model again, moved "
         "close to the origin or in double precision, as .obj or .dxf have it.";
}
} // namespace StringBEM::internal
