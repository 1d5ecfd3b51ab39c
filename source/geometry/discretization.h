#pragma once

#include "base/ranks.h"
#include "geometry/boundary.h"
#include "geometry/element.h"
#include "geometry/locator.h"

#include <memory>

namespace StringBEM::internal
{
/** The nodes of one Element on every patch, patch after patch. */
template <int dim>
struct NodeSet
{
  /** `degree(shape)` is the degree of the element on patches of that shape. */
  NodeSet(const std::vector<Patch<dim>> &patches, const std::function<int(CellShape)> &degree);

  std::size_t size() const { return positions.size(); }

  /** The patch that has a node. */
  unsigned int patch_of(const std::size_t node) const
  {
    return std::upper_bound(first.begin(), first.end(), node) - first.begin() - 1;
  }

  /** The element of each patch. */
  std::vector<const Element *> elements;

  /** The first node of each patch, and the number of nodes at the end. */
  std::vector<std::size_t> first;

  std::vector<Vec<dim>> positions, normals;
  std::vector<double> weights;
};

/** What a Surface holds. Lengths are those of `boundary->frame`. */
template <int dim>
struct Discretization
{
  /**
   * `patches` cover the boundary's cells, in an order that keeps neighbours close. Any twins among
   * them are dropped, and each patch of an interface is then followed by a new one.
   */
  Discretization(std::shared_ptr<const Boundary<dim>> boundary, std::vector<Patch<dim>> patches,
                 int degree, const Ranks &ranks);
  Discretization(const Discretization &) = delete;

  /** The same boundary, cut differently. */
  std::shared_ptr<const Discretization> with_patches(std::vector<Patch<dim>> others) const
  {
    return std::make_shared<Discretization>(boundary, std::move(others), degree, ranks);
  }

  /** The same patches with other nodes. */
  std::shared_ptr<const Discretization> with_degree(const int other) const
  {
    return std::make_shared<Discretization>(boundary, patches, other, ranks);
  }

  const Frame<dim> &frame() const { return boundary->frame; }

  /** The bounded body that a patch belongs to, if any. */
  std::optional<unsigned int> body_of(const std::size_t patch) const
  {
    return boundary->components[patches[patch].component].body;
  }

  unsigned int subdomain_of(const std::size_t patch) const
  {
    return boundary->components[patches[patch].component].subdomain;
  }

  unsigned int zone_of(const std::size_t patch) const
  {
    return boundary->subdomains[subdomain_of(patch)].zone;
  }

  /** The other side of an interface, or else the patch itself. */
  std::size_t partner_of(const std::size_t patch) const
  {
    return !patches[patch].other_component ? patch : patches[patch].is_twin ? patch - 1 : patch + 1;
  }

  std::size_t begin_node() const { return nodes.first[begin_patch]; }
  std::size_t end_node() const { return nodes.first[end_patch]; }
  std::size_t n_owned_nodes() const { return end_node() - begin_node(); }

  std::shared_ptr<const Boundary<dim>> boundary;
  std::vector<Patch<dim>> patches;
  int degree;
  NodeSet<dim> nodes;
  Locator<dim> locator;

  Ranks ranks;

  /** The patches of this rank. Both sides of an interface are on the same one. */
  std::size_t begin_patch, end_patch;
};
} // namespace StringBEM::internal
