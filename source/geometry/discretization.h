#pragma once

#include "base/exchange.h"
#include "geometry/boundary.h"
#include "geometry/element.h"
#include "geometry/ghost_patches.h"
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

/** Some patches on each of some ranks, which together are the whole surface. */
struct Share
{
  std::size_t begin_patch, end_patch;
  Ranks ranks;
};

/**
 * What a Surface holds. Lengths are those of `boundary->frame`.
 *
 * Each rank owns a range of the patches that it holds, and does the work for those. The others are
 * all the rest, or on a distributed surface a layer of ghosts. Indices count what it holds.
 */
template <int dim>
struct Discretization
{
  /**
   * `patches` cover the boundary's cells, in an order that keeps neighbours close. Any twins among
   * them are dropped, and each patch of an interface is then followed by a new one. On a
   * distributed boundary this is collective, and the ghosts are those of with_ghosts() for `reach`.
   */
  Discretization(const std::shared_ptr<const Boundary<dim>> &boundary,
                 std::vector<Patch<dim>> patches, int degree, const Ranks &ranks,
                 const Reach<dim> &reach = {});
  Discretization(std::shared_ptr<const Boundary<dim>> boundary, HeldPatches<dim> held, int degree,
                 const Ranks &ranks);
  Discretization(const Discretization &) = delete;

  /** The same boundary cut differently, into what takes the place of counted_patches(). */
  std::shared_ptr<const Discretization> with_patches(std::vector<Patch<dim>> others) const
  {
    return std::make_shared<Discretization>(boundary, std::move(others), degree, ranks);
  }

  /** The same patches on the same ranks, with other nodes. */
  std::shared_ptr<const Discretization> with_degree(const int other) const
  {
    return std::make_shared<Discretization>(boundary,
                                            HeldPatches<dim>{patches, begin_patch, end_patch,
                                                             patch_numbers, n_all_patches,
                                                             first_number},
                                            other, ranks);
  }

  bool is_distributed() const { return boundary->holders.size() > 1; }

  /** @throws InputError if the surface is distributed, naming `what` needs all of it. */
  void require_whole(const std::string &what) const;

  /** The patches that this rank does the work for. */
  Share owned() const { return {begin_patch, end_patch, ranks}; }

  /** The patches that it counts in a sum over the surface. On a whole one it needs no others. */
  Share counted() const { return is_distributed() ? owned() : Share{0, patches.size(), {}}; }

  std::vector<Patch<dim>> counted_patches() const
  {
    return part_of(patches, counted().begin_patch, counted().end_patch);
  }

  /**
   * The number on all ranks of the first record of a patch, where `first` tells that on this rank.
   * The patches of a distributed surface all have one shape, and so equally many.
   */
  std::size_t global_start(const std::size_t patch, const std::vector<std::size_t> &first) const
  {
    return is_distributed() ? patch_numbers[patch] * first[1] : first[patch];
  }

  /** The number of nodes on all ranks. */
  std::size_t n_all_nodes() const
  {
    return is_distributed() ? n_all_patches * lattice_size(CellShape::quadrilateral, degree)
                            : nodes.size();
  }

  /** The numbers of this rank's nodes among them. */
  Span global_nodes() const
  {
    const std::size_t n = lattice_size(CellShape::quadrilateral, degree);
    return is_distributed() ? Span{first_number * n, first_number * n + n_owned_nodes()}
                            : Span{begin_node(), end_node()};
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

  /** As in HeldPatches. */
  std::vector<std::size_t> patch_numbers;
  std::size_t n_all_patches, first_number;
};
} // namespace StringBEM::internal
