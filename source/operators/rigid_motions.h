#pragma once

#include "base/parallel.h"
#include "operators/system_matrix.h"

namespace StringBEM::internal
{
/** A translation and a small rotation. In 2D the third axis is that of the rotation. */
template <int dim>
struct RigidMotion
{
  Vec<3> centre{}, translation{}, rotation{};

  Vec<dim> operator()(const Vec<dim> &point) const
  {
    return resized<dim>(translation + cross(rotation, resized<3>(point) - centre));
  }
};

constexpr int n_rigid_motions(const int dim)
{
  return dim * (dim + 1) / 2;
}

/** The k-th of the unit translations, and then of the unit rotations about `centre`. */
template <int dim>
RigidMotion<dim> basic_motion(const int k, const Vec<3> &centre = {})
{
  RigidMotion<dim> motion{centre};
  (k < dim ? motion.translation[k] : motion.rotation[dim == 2 ? 2 : k - 3]) = 1;
  return motion;
}

/** The integrals of a vector field over a body's surface, with the moment about its centroid. */
struct Resultant
{
  Vec<3> force{}, moment{};
};

/** The rigid motions of each bounded body, as fields on a set of nodes. */
template <int dim>
class RigidMotions
{
public:
  /** Both arguments must outlive the object. Collective on a distributed surface. */
  RigidMotions(const Discretization<dim> &surface, const NodeSet<dim> &nodes);

  /** The resultant on each body, of a field at the nodes of this rank. Collective. */
  std::vector<Resultant> resultants(const std::vector<double> &field) const;

  /** The motion of a body that has the given resultant as a field on its surface. */
  RigidMotion<dim> motion(unsigned int body, const Resultant &resultant) const;

  /** The orthogonal projection of a field at the nodes of this rank. Collective. */
  std::vector<double> project(const std::vector<double> &field) const;

  /** Adds `factor` times the motions with the given resultants to a field at this rank's nodes. */
  void add_motions(double factor, const std::vector<Resultant> &resultants,
                   std::vector<double> &field) const;

  /** The projection as terms of rank one, which refer to the surface and its nodes. */
  std::vector<RankOneTerm<dim>> projection_factors() const;

  const Vec<3> &centroid(const unsigned int body) const { return bodies[body].centroid; }

  /**
   * For each body, the sum of `f(body, node, index among this rank's nodes)` over its nodes. The
   * order of the sum does not depend on the threads. Collective.
   */
  template <int n, typename F>
  std::vector<double> sum_on_bodies(const F &f) const
  {
    if (bodies.empty())
      return {};
    std::vector<Vec<n>> on_patches(surface.end_patch - surface.begin_patch);
    for_each_owned_patch(
        [&](const unsigned int body, const std::size_t p)
        {
          Vec<n> sum{};
          for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
            sum += f(body, node, node - nodes.first[surface.begin_patch]);
          on_patches[p - surface.begin_patch] = sum;
        });
    std::vector<double> sums(n * bodies.size());
    for (std::size_t k = 0; k < on_patches.size(); ++k)
      if (const auto body = surface.body_of(surface.begin_patch + k))
        add_to_entry(sums, *body, on_patches[k]);
    surface.ranks.sum(sums);
    return sums;
  }

private:
  struct Body
  {
    double area = 0;
    Vec<3> centroid{};
    std::array<Vec<3>, 3> inertia{};
  };

  /** Calls `f(body, patch)` in parallel for this rank's patches on bodies. */
  template <typename F>
  void for_each_owned_patch(const F &f) const
  {
    parallel_for(surface.end_patch - surface.begin_patch, 1024,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t p = surface.begin_patch + begin; p < surface.begin_patch + end;
                        ++p)
                     if (const auto body = surface.body_of(p))
                       f(*body, p);
                 });
  }

  /** Calls `f(body, node)` for the counted nodes that are on bodies. */
  template <typename F>
  void for_each_node(const F &f) const
  {
    for (std::size_t p = surface.counted().begin_patch; p < surface.counted().end_patch; ++p)
      if (const auto body = surface.body_of(p))
        for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
          f(*body, node);
  }

  const Discretization<dim> &surface;
  const NodeSet<dim> &nodes;
  std::vector<Body> bodies;
};
} // namespace StringBEM::internal
