#pragma once

#include "geometry/deep_points.h"
#include "geometry/string_layout.h"
#include "kernels/ellipsoidal_source.h"
#include "summation/points.h"

namespace StringBEM::internal
{
/** Up to this Poisson's ratio, the strings' own change of volume is strong enough. */
constexpr double nearly_incompressible = 0.45;

/** A point force and a centre of dilatation at one place. */
template <int dim>
struct Pole
{
  Vec<dim> position{}, force{};
  double dilatation = 0;

  /** The net density of bent strings that end here: the stress of a Stokeslet that opposes it. */
  Vec<dim> tips{};

  /** The shape of the centre of dilatation. */
  EllipsoidalSource<dim> spread{};

  Pole times(const double factor) const
  {
    return {position, factor * force, factor * dilatation, factor * tips, spread};
  }
};

/**
 * The point sources in cavities that supply the far fields that a layer of strings lacks: the
 * change of volume near nu = 1/2, and for the balanced kernel also forces and force dipoles. The
 * common ends of bent strings are such sources too. Their strengths are moments of the density.
 */
template <int dim>
class CavitySources
{
public:
  /** The surface must outlive the sources. Collective. */
  CavitySources(const Discretization<dim> &surface, const KernelParameters &kernel,
                const StringLayout<dim> &strings);

  /** The number of terms: the rank of what the sources add to an operator. */
  std::size_t size() const { return terms.size(); }

  /** The strength of each term is the sum of these weights times the density at a node. */
  Vec<dim> weight(std::size_t term, std::size_t node) const;

  /** The poles of one term at unit strength. */
  const std::vector<Pole<dim>> &poles(const std::size_t term) const { return terms[term].poles; }

  /** The poles of all terms, for the density at this rank's nodes. Collective. */
  std::vector<Pole<dim>> poles(const std::vector<double> &density) const;

  /** The closed surface on which the weights of a term lie. */
  unsigned int component(const std::size_t term) const { return terms[term].component; }

  PointField<dim> field(const std::vector<Pole<dim>> &poles, const Vec<dim> &point) const;

  /** Adds the field of `poles` to the n_values() values of each target. */
  void add_field(const std::vector<Pole<dim>> &poles, const std::vector<Target<dim>> &targets,
                 Quantity quantity, std::vector<double> &values) const;

private:
  /** Its moment is the integral over one cavity of density . (force + dipole n). */
  struct Term
  {
    unsigned int component;
    Vec<dim> force;
    std::array<Vec<dim>, dim> dipole;
    std::vector<Pole<dim>> poles;

    Vec<dim> shape(const Vec<dim> &normal) const;
  };

  void add_cavity(unsigned int component, const DeepPoint<dim> &point, Kernel kind);
  void add_scaled(Term term);

  const Discretization<dim> &surface;
  double poisson_ratio;

  /** Those of this rank. */
  std::vector<std::vector<std::size_t>> component_nodes;
  std::vector<Term> terms;
};
} // namespace StringBEM::internal
