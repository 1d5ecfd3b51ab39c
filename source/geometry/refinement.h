#pragma once

#include "base/ranks.h"
#include "geometry/patch.h"

namespace StringBEM::internal
{
/** The ways to cut a patch. */
enum class Split
{
  none,
  along_u,          ///< Halves the first coordinate of a quadrilateral.
  along_v,          ///< Halves its second coordinate.
  both,             ///< Halves any patch in each of its directions.
  to_quadrilaterals ///< Cuts a triangle into three, which can then be stretched along edges.
};

/** Where a quadrilateral or a segment is cut. */
enum class Cut
{
  in_half,
  /** Close to its re-entrant sides and seams, if it has any. One such cut gains as much as two
     halvings. */
  near_singular_sides
};

/** The split that moves toward the kinks of more than `angle` on a patch, if it has any. */
template <int dim>
Split toward_kinks(const Patch<dim> &patch, double angle);

/** Appends the children of `patch`, or itself for Split::none. */
template <int dim>
void append_children(const Patch<dim> &patch, Split split, std::vector<Patch<dim>> &patches,
                     Cut cut = Cut::in_half);

/** The lines that grade_if_cheap() cuts toward. */
enum class Lines
{
  reentrant_edges,
  /** These always get one level. */
  seams
};

/**
 * Cuts the patches toward some lines, level after level while that leaves few nodes. Without it the
 * singular stress there spoils the fields everywhere. `holders` have the rest of the patches.
 * @return The number of levels.
 */
template <int dim>
unsigned int grade_if_cheap(std::vector<Patch<dim>> &patches, int degree, Lines lines,
                            const Ranks &holders = {});

/** Appends the pieces of `patch` after `levels` halvings toward its kinks of more than `angle`. */
template <int dim>
void append_graded(const Patch<dim> &patch, unsigned int levels, double angle,
                   std::vector<Patch<dim>> &patches);
} // namespace StringBEM::internal
