#pragma once

#include "base/ranks.h"
#include "geometry/patch.h"

namespace StringBEM::internal
{
/** How far from its centre a patch matters to other ranks. By default that is its radius. */
template <int dim>
using Reach = std::function<double(const Patch<dim> &)>;

/** The patches that a rank holds, in the order of their numbers among those of all ranks. */
template <int dim>
struct HeldPatches
{
  std::vector<Patch<dim>> patches;

  /** Its own are from `begin` up to `end`. The others are its ghosts. */
  std::size_t begin = 0, end = 0;

  /** Of a distributed surface: the number of each patch, how many there are on all ranks, and on
   * those before this one. */
  std::vector<std::size_t> numbers = {};
  std::size_t n_all = 0, first_number = 0;
};

/**
 * Adds copies of the other ranks' patches that come within a few radii of this rank's, or whose
 * `reach` does. None may be on an interface. Collective.
 */
template <int dim>
HeldPatches<dim> with_ghosts(std::vector<Patch<dim>> own, const Reach<dim> &reach,
                             const Ranks &ranks);

/**
 * For each point, the rank that owns the closest patch. Each rank asks about its own points.
 * Collective.
 */
template <int dim>
std::vector<unsigned int> closest_ranks(const std::vector<Patch<dim>> &own,
                                        const std::vector<Vec<dim>> &points, const Ranks &ranks);

/**
 * Has each point answered by the rank that is given for it: `answer(points)` returns `n` numbers
 * for each, and is called once on every rank. Collective.
 */
template <int dim>
std::vector<double>
ask_ranks(const std::vector<Vec<dim>> &points, const std::vector<unsigned int> &addressees,
          std::size_t n,
          const std::function<std::vector<double>(const std::vector<Vec<dim>> &)> &answer,
          const Ranks &ranks);
} // namespace StringBEM::internal
