#pragma once

#include "summation/pair_sum.h"

#include <memory>
#include <vector>

namespace StringBEM::internal
{
/** No expansion has a higher degree. */
constexpr int max_degree = 48;

/** The numbers in an expansion: four for each term, one of each real potential. */
constexpr int expansion_size(const int dim, const int degree)
{
  return 4 * (degree + 1) * (dim == 2 ? 1 : degree + 1);
}

/** What is expanded, and how well. */
struct ExpansionSettings
{
  KernelParameters kernel;
  Quantity quantity;
  int degree;
  double tolerance;
  /** Multipoles are used no closer to their ball than this many radii. */
  double gap;
};

enum class Shift
{
  multipole_to_multipole,
  multipole_to_local,
  local_to_local
};

/** An expansion to be added to another, up to at least the given degree. */
template <int dim, typename Real>
struct Translation
{
  const Ball<dim> *from_ball, *to_ball;
  const Real *from;
  Real *to;
  int degree;
};

/**
 * The operations on series of an elastic field outside a ball (multipoles) and inside one (local
 * expansions). Each series has the centre of its ball as origin, and the radius as unit of length.
 */
template <int dim, typename Real>
class Expansions
{
public:
  virtual ~Expansions() = default;

  /** Sets `multipole` to the field of sources whose strings lie within `ball`. */
  virtual void form_multipole(const Ball<dim> &ball, const SourceBlock<dim> &sources,
                              Real *multipole) const = 0;

  /** The same for the points of a single and a double layer. */
  virtual void form_multipole(const Ball<dim> &ball, const LayerBlock<dim> &sources,
                              Real *multipole) const = 0;

  /** Does the translations, which must be in order of falling degree, one per vector lane. */
  virtual void translate(Shift shift,
                         const std::vector<Translation<dim, Real>> &translations) const = 0;

  /** Adds the field of `local` to the values of targets within `ball`. */
  virtual void evaluate_local(const Ball<dim> &ball, const Real *local,
                              const TargetBlock<dim> &targets) const = 0;

  /**
   * Adds the work of the sources of `local` against the field of each string within `ball`. By
   * reciprocity that is the work of the string's own sources against the field of `local`.
   */
  virtual void evaluate_local(const Ball<dim> &ball, const Real *local,
                              const StringBlock<dim> &strings) const = 0;
};

/** The operations for this processor, in double, or in 3D also in float. */
template <int dim, typename Real>
std::unique_ptr<Expansions<dim, Real>> make_expansions(const ExpansionSettings &settings);
} // namespace StringBEM::internal
