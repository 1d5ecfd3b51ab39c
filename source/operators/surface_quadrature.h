#pragma once

#include "geometry/discretization.h"
#include "operators/patch_integral.h"
#include "quadrature/near_zone.h"
#include "quadrature/singular_rule.h"
#include "summation/points.h"

#include <deque>
#include <map>

namespace StringBEM::internal
{
/** Where a target lies on the surface: strictly inside a patch. */
struct Foot
{
  unsigned int patch;
  Ref at;
};

/** A vector field on a range of patches, in the forms that near and far targets need. */
struct SurfaceDensity
{
  /** Patch after patch, coefficients[component][mode]. */
  std::vector<double> coefficients;

  /** The field times the weight at each source. */
  std::vector<double> strengths;
};

/**
 * Integration of a kernel over the surface: point sources that stand for each patch at far targets,
 * and rules of their own for the near ones.
 */
template <int dim>
class SurfaceQuadrature
{
public:
  /** `strings` are those of the kernel on each patch. They may have no length. */
  SurfaceQuadrature(std::shared_ptr<const Discretization<dim>> surface,
                    std::vector<PatchString<dim>> strings, double tolerance);
  SurfaceQuadrature(const SurfaceQuadrature &) = delete;

  /** The field with `dim` values at each node of the patches from `begin` up to `end`. */
  SurfaceDensity expand(const std::vector<double> &nodal_values, std::size_t begin,
                        std::size_t end) const;

  std::vector<Source<dim>> sources_of(const Share &share) const
  {
    return part_of(sources, first_source[share.begin_patch], first_source[share.end_patch]);
  }

  /** The number of sources on all ranks. Collective. */
  std::size_t n_all_sources() const
  {
    return static_cast<std::size_t>(
        surface->ranks.sum(first_source[surface->end_patch] - first_source[surface->begin_patch]));
  }

  /** The patches whose sources do not stand for their integrals at a point, in ascending order. */
  std::vector<unsigned int> near_patches(const Vec<dim> &target) const;

  /** Sets `samples` to a rule for a target off the patch, with the given further accuracy. */
  void sample_near(unsigned int patch, const Vec<dim> &target, Samples<dim> &samples,
                   double extra_e_folds = 0) const;

  /** The same for a target on the patch, around which the kernel has features of size `scale`. */
  void sample_singular(const Foot &foot, double scale, Singularity singularity,
                       Samples<dim> &samples) const;

  /** Appends the sources of a patch with negative weights, to take back what the sum does. */
  void cancel_sources(unsigned int patch, const Vec<dim> &target, Samples<dim> &samples) const;

  /** Whether a source of `near` is so close that taking it back would cancel many digits. */
  bool cancels_digits(const std::vector<unsigned int> &near, const Vec<dim> &target) const;

  /** The weight of each node of a patch in the field at its k-th source. */
  const std::vector<double> &node_shares(const unsigned int patch, const std::size_t k) const
  {
    return far_rules[patch]->node_shares[k];
  }

  /** Whether the nodes of a patch integrate over it, to far below the tolerance, at this distance
   * from its centre. */
  bool nodes_suffice(unsigned int patch, double distance) const;

  /** Whether the sources of a patch are its nodes. */
  bool sources_are_nodes(const unsigned int patch) const { return far_rules[patch]->is_nodal; }

  const std::shared_ptr<const Discretization<dim>> surface;
  const Accuracy accuracy;
  const std::vector<PatchString<dim>> strings;

  /**
   * The sources of patch p are `first_source[p]` up to `first_source[p + 1]`. Without a string,
   * their direction is the normal.
   */
  std::vector<Source<dim>> sources;
  std::vector<double> source_weights;
  std::vector<std::size_t> first_source;

private:
  /** In 3D the displacement of the distant ground fades, and its rules need fewer digits. */
  Accuracy accuracy_on(unsigned int patch) const;

  bool may_round(const unsigned int patch, const Samples<dim> &samples) const
  {
    return samples.rounding == Rounding::to_tolerance && bears_rounding[patch];
  }

  /** How many times the errors of single precision the tolerance allows, and on which patches. */
  double rounding_allowance;
  std::vector<bool> bears_rounding;

  /** The sources of a patch: the nodes of one element on each of its pieces. */
  struct FarRule
  {
    FarRule(const Element &own, const Element &far, const std::vector<Part> &pieces);

    std::vector<Ref> points;
    std::vector<double> weights;

    /** The matrix from the coefficients of the patch to the values at the points, by rows. */
    std::vector<double> modes;

    /** For each point, the weights of the nodes in the value there. */
    std::vector<std::vector<double>> node_shares;

    bool is_nodal;
  };

  /** By the shape and the numbers of pieces along each coordinate, and for each patch. */
  std::map<std::tuple<CellShape, int, int>, FarRule> known_rules;
  std::vector<const FarRule *> far_rules;

  /** The pieces of those patches that have several. Each piece or other patch has a zone. */
  std::deque<Patch<dim>> pieces;
  std::vector<NearZone<dim>> zones;
  std::vector<unsigned int> patch_of_zone;
  BoxTree<dim> zone_tree;
};

/**
 * A whole surface as it is, and a distributed one with the ghosts that these rules need: every
 * patch that is near a point is held by the rank that is closest to that point. Collective.
 */
template <int dim>
std::shared_ptr<const Discretization<dim>>
with_ghosts_for(const std::shared_ptr<const Discretization<dim>> &surface,
                const std::vector<Accuracy> &accuracies);

template <int dim>
Foot foot_of(const NodeSet<dim> &nodes, const std::size_t node)
{
  const unsigned int patch = nodes.patch_of(node);
  return {patch, nodes.elements[patch]->nodes[node - nodes.first[patch]]};
}
} // namespace StringBEM::internal
