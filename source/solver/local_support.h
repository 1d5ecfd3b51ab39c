#pragma once

#include "base/small_matrix.h"
#include "geometry/frame.h"
#include "geometry/patch.h"

#include <stringbem/geometry/ground.h>
#include <stringbem/solver/solid.h>

namespace StringBEM::internal
{
/** Whether a load or a support on a region acts on a patch. None acts on an interface, or on the
 * ground unless it names that. */
template <int dim>
bool acts_on(const Region &region, const Patch<dim> &patch)
{
  return !patch.other_component && region.contains(patch.material_id) &&
         (region.implementation() || patch.material_id != ground_id);
}

/** What the supports of a patch demand at a point with one normal, in the surface's frame. */
template <int dim>
class LocalSupport
{
public:
  /** The solid and the frame must outlive it. No function of the user's is called. */
  LocalSupport(const SolidParts<dim> &solid, const Frame<dim> &frame, const Patch<dim> &patch,
               const Vec<dim> &normal);

  /** Adds the demands of a neighbour, at their common point. */
  void join(const LocalSupport &other);

  bool is_empty() const { return demands.empty() && springs.empty(); }

  /** Whether nothing but the normal is held, if that. */
  bool is_frictionless() const;

  /** The projection onto the directions that are not held. */
  SmallMatrix<dim> free() const { return SmallMatrix<dim>::scalar(1) - held; }

  /** The displacement in the held directions, and how far a support's demand misses it. */
  struct Prescribed
  {
    Vec<dim> displacement{};
    double conflict = 0;

    /** The indices of that support, and of one that came before. */
    std::array<std::size_t, 2> rivals{};
  };
  Prescribed prescribed(const Vec<dim> &position) const;

  /** Calls `f(index of a support, its traction)`, for the sum of those and the displacement. */
  void share_out(const Vec<dim> &reaction, const Vec<dim> &displacement,
                 const std::function<void(std::size_t, const Vec<dim> &)> &f) const;

  /** The projection onto the held directions, and the springs' traction per displacement. */
  SmallMatrix<dim> held{}, stiffness{};

private:
  struct Demand
  {
    std::size_t support;
    Vec<dim> direction, normal;

    /** The part of `direction` that the demands before leave free, or 0 if that is too little. */
    Vec<dim> novel{};
  };

  void add(Demand demand, double least_novelty);

  const SolidParts<dim> &solid;
  const Frame<dim> &frame;
  std::vector<Demand> demands;
  std::vector<std::pair<std::size_t, SmallMatrix<dim>>> springs;
};
} // namespace StringBEM::internal
