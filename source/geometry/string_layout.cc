#include "geometry/string_layout.h"

#include "base/convert.h"
#include "base/parallel.h"
#include "geometry/automatic_strings.h"
#include "geometry/clearance.h"
#include "geometry/string_routes.h"

namespace StringBEM::internal
{
namespace
{
/** A user's length in the surface's frame, for the string at `base` or for all. */
template <int dim>
double checked_length(const Frame<dim> &frame, const double length,
                      const std::optional<Vec<dim>> &base = {})
{
  if (!(length >= 1e-12 * frame.length && length <= 1e6 * frame.length))
    throw InputError("the string length is " + format(length) +
                     (base ? " at " + frame.describe(*base) : "") +
                     ", but for this model it must be from " + format(1e-12 * frame.length, 2) +
                     " to " + format(1e6 * frame.length, 2) + ".");
  return length / frame.length;
}

/** Interpolates `to_tip(patch, base, normal)`, which takes and returns the user's coordinates. */
template <int dim, typename F>
std::vector<PatchString<dim>> interpolated(const Discretization<dim> &surface, const F &to_tip)
{
  const Frame<dim> &frame = surface.frame();
  const int degree = std::clamp(surface.degree + 1, 2, dim == 2 ? 14 : 8);
  std::vector<PatchString<dim>> strings;
  strings.reserve(surface.patches.size());
  for (const Patch<dim> &patch : surface.patches)
  {
    std::vector<Vec<dim>> vectors;
    double longest = 0;
    for (const Ref &at : lattice(patch.shape(), degree))
    {
      const Vec<dim> base = patch.map.value(at);
      const Vec<dim> vector = to_vec<dim>(
          to_tip(patch, to_point(frame.to_user(base)), to_point(limit_normal(patch.map, at))));
      longest = std::max(longest, checked_length<dim>(frame, norm(vector), base));
      vectors.push_back(vector / frame.length);
    }
    strings.push_back({longest, PolynomialMap<dim>(patch.shape(), degree, {}, vectors)});
  }
  return strings;
}

template <int dim>
std::vector<PatchString<dim>> straight_strings(const Discretization<dim> &surface,
                                               const StringChoice &choice)
{
  using Point = dealii::Point<dim>;
  const Frame<dim> &frame = surface.frame();
  if (const auto *length = std::get_if<double>(&choice))
    return {surface.patches.size(), {checked_length(frame, *length), {}}};
  if (const auto *length = std::get_if<LengthField<dim>>(&choice))
    return interpolated(surface,
                        [&](const Patch<dim> &, const Point &base, const Point &normal)
                        {
                          const double h = (*length)(base);
                          checked_length<dim>(frame, h, frame.from_user(to_vec<dim>(base)));
                          return h * (dim == 2 ? normal : Point::unit_vector(0));
                        });
  if constexpr (dim == 2)
  {
    if (const auto *to_tip = std::get_if<StringField>(&choice))
      return interpolated(surface, [&](const Patch<2> &, const Point &base, const Point &normal)
                          { return (*to_tip)(base, normal); });
    if (const auto *radial = std::get_if<RadialStrings>(&choice))
    {
      checked_length(frame, radial->length);
      return interpolated(surface,
                          [&](const Patch<2> &patch, const Point &base, const Point &)
                          {
                            const auto outward = base - radial->centre;
                            const bool inward =
                                surface.boundary->components[patch.component].is_cavity;
                            return (inward ? -1 : 1) * radial->length / outward.norm() * outward;
                          });
    }
  }
  throw InputError("the strings are for " + std::to_string(5 - dim) + "D, but the surface is in " +
                   std::to_string(dim) + "D.");
}

template <int dim>
void check_clearance(const Discretization<dim> &surface,
                     const std::vector<PatchString<dim>> &strings)
{
  std::vector<std::optional<Vec<dim>>> found(strings.size());
  parallel_for(strings.size(), 8,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t p = begin; p < end; ++p)
                   found[p] = obstacle(surface, p, strings[p]);
               });
  Faults<dim> faults(surface.frame());
  for (const auto &place : found)
    if (place)
      faults.add({*place});
  faults.refuse("a string reaches the material",
                "Lower the string length, or let it be chosen automatically.");
}

std::vector<Vec<2>> ends_in_frame(const Frame<2> &frame, const BentStrings &bent)
{
  std::vector<Vec<2>> ends;
  for (const dealii::Point<2> &end : bent.ends)
  {
    ends.push_back(frame.from_user(to_vec<2>(end)));
    if (!(norm(ends.back()) <= 1e6))
      throw InputError("bent strings end at " + format<2>(to_vec<2>(end)) +
                       ", but must end within " + format(1e6 * frame.length, 2) + " of the model.");
  }
  return ends;
}
} // namespace

template <int dim>
StringLayout<dim> lay_out_strings(const Discretization<dim> &surface, const Strings &strings,
                                  const Kernel kernel)
{
  const StringChoice &choice = strings.implementation();
  if (!std::holds_alternative<std::monostate>(choice) || kernel != Kernel::loaded)
    surface.require_whole("a choice of the strings or the kernel");
  if (std::holds_alternative<std::monostate>(choice))
    return {automatic_strings(surface, kernel), {}, true};
  if constexpr (dim == 2)
    if (const auto *bent = std::get_if<BentStrings>(&choice))
      return route_strings(surface, ends_in_frame(surface.frame(), *bent));
  StringLayout<dim> layout{straight_strings(surface, choice), {}, false};
  check_clearance(surface, layout.patches);
  return layout;
}

template StringLayout<2> lay_out_strings(const Discretization<2> &, const Strings &, Kernel);
template StringLayout<3> lay_out_strings(const Discretization<3> &, const Strings &, Kernel);
} // namespace StringBEM::internal
