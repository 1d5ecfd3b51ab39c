#include "solver/seams.h"

#include "base/batch.h"
#include "geometry/contacts.h"
#include "geometry/refinement.h"

namespace StringBEM::internal
{
namespace
{
/** A traction jumps if it changes by this share of the largest one at any contact. */
constexpr double noticeable_change = 1e-2;

/** A wedge of material up to this angle beyond a right one counts as right. */
constexpr double nearly_right = 0.1;

/** What holds on one of the two patches at a contact. */
template <int dim>
struct Bank
{
  Bank(const Discretization<dim> &surface, const Loading<dim> &loading, const unsigned int p,
       const Ref &at)
      : patch(surface.patches[p]), normal(limit_normal(patch.map, at)),
        support(loading.support(patch, normal)),
        // A load that is given by a condition on the position may already be the neighbour's on the
        // line.
        traction(loading.traction(
            patch, patch.map.value(at + 1e-6 * (centroid(patch.shape()) - at)), normal))
  {
  }

  Vec<dim> shear() const { return traction - dot(traction, normal) * normal; }

  const Patch<dim> &patch;
  Vec<dim> normal;
  LocalSupport<dim> support;
  Vec<dim> traction;
};

/** A plane of symmetry mirrors the wedge beside it, which leaves the stress regular up to a right
 * angle. */
template <int dim>
Seam seam_of_supports(const LocalSupport<dim> &a, const LocalSupport<dim> &b, const double kink)
{
  const auto is_roller = [](const LocalSupport<dim> &support)
  {
    return support.is_frictionless() && !support.held.is_zero();
  };
  if ((is_roller(a) || is_roller(b)) && kink < nearly_right - pi / 2)
    return Seam::none;
  if (is_roller(a) && is_roller(b) && std::abs(kink) <= sharp_angle)
    return Seam::none;
  if ((a.held - b.held).magnitude() > nearly_right)
    return Seam::singular;
  return a.stiffness.is_zero() == b.stiffness.is_zero() ? Seam::none : Seam::bounded;
}

/** On a smooth wall a jump of the shear causes a logarithm. At an edge, no stress may bear both
 * tractions. */
template <int dim>
Seam seam_of_loads(const Bank<dim> &a, const Bank<dim> &b, const double kink, const double least)
{
  if (std::abs(kink) > sharp_angle)
    return std::abs(dot(a.traction, b.normal) - dot(b.traction, a.normal)) > least ? Seam::bounded
                                                                                   : Seam::none;
  if (norm(a.shear() - b.shear()) > least + 2 * std::abs(kink) * norm(a.traction))
    return Seam::singular;
  return std::abs(dot(a.traction, a.normal) - dot(b.traction, b.normal)) >
                 least + 2 * std::abs(kink) * norm(a.shear())
             ? Seam::bounded
             : Seam::none;
}

/** Collective. */
template <int dim>
std::vector<Seam> classify(const Discretization<dim> &surface, const Loading<dim> &loading,
                           const std::vector<Contact> &contacts)
{
  std::vector<std::array<Bank<dim>, 2>> banks;
  const auto visit = [&]
  {
    banks.clear();
    for (const Contact &contact : contacts)
      banks.push_back({Bank<dim>(surface, loading, contact.patch, contact.at),
                       Bank<dim>(surface, loading, contact.other, contact.other_at)});
  };
  surface.ranks.together([&] { run_in_batches(visit); });
  double largest = 0;
  for (const auto &[a, b] : banks)
    largest = std::max(largest, norm(a.traction));
  largest = surface.boundary->holders.max(largest);

  std::vector<Seam> seams;
  for (const auto &[a, b] : banks)
  {
    const double kink = a.patch.kinks[contacts[seams.size()].side];
    if (a.patch.component != b.patch.component ||
        a.patch.other_component != b.patch.other_component)
      seams.push_back(Seam::singular);
    else if (a.support.is_empty() && b.support.is_empty())
      seams.push_back(seam_of_loads(a, b, kink, noticeable_change * largest));
    else
      seams.push_back(seam_of_supports(a.support, b.support, kink));
  }
  return seams;
}
} // namespace

template <int dim>
std::shared_ptr<const Discretization<dim>>
graded_toward_seams(const std::shared_ptr<const Discretization<dim>> &surface,
                    const Loading<dim> &loading)
{
  const std::vector<Contact> contacts = find_contacts(*surface);
  const std::vector<Seam> seams = classify(*surface, loading, contacts);

  const Share share = surface->counted();
  std::vector<Patch<dim>> patches = surface->counted_patches();
  for (std::size_t k = 0; k < contacts.size(); ++k)
  {
    Patch<dim> &patch = patches[contacts[k].patch - share.begin_patch];
    const int side = contacts[k].side;
    patch.seams[side] = std::max(patch.seams[side], seams[k]);
    for (const int corner : {side, side_end(patch.shape(), side)})
      patch.corner_kinks[corner] = std::max(patch.corner_kinks[corner], patch.sharpness(side));
  }
  if (!share.ranks.any(
          !std::equal(patches.begin(), patches.end(), surface->patches.begin() + share.begin_patch,
                      [](const auto &a, const auto &b) { return a.seams == b.seams; })))
    return surface;
  grade_if_cheap(patches, surface->degree, Lines::seams, share.ranks);
  return surface->with_patches(std::move(patches));
}

template std::shared_ptr<const Discretization<2>>
graded_toward_seams(const std::shared_ptr<const Discretization<2>> &, const Loading<2> &);
template std::shared_ptr<const Discretization<3>>
graded_toward_seams(const std::shared_ptr<const Discretization<3>> &, const Loading<3> &);
} // namespace StringBEM::internal
