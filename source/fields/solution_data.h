#pragma once

#include "fields/representation.h"

#include <mutex>

namespace StringBEM::internal
{
template <int dim>
struct PeakSearch;

/** What a Solution holds: the field of the unknowns, plus the particular solution of the loads. */
template <int dim>
class SolutionData
{
public:
  /** Collective. */
  explicit SolutionData(SolvedProblem<dim> problem);

  /** Compares the loads at some nodes with what they were. @throws InputError */
  void check_loads_unchanged() const;

  /** Made on first use, because many loads need only a few points. */
  const SurfaceFields<dim> &surface_fields() const;

  /** Made on first use too. Collective on a distributed surface. */
  const PeakSearch<dim> &peak_search() const;

  /** The fields in the user's units, at a point of a patch. */
  SurfaceValue<dim> on_surface(unsigned int patch, const Ref &at) const;

  /** The fields in the user's units, from the representation's at a point of a subdomain. */
  FieldValue<dim> to_user(const PointField<dim> &field, const Vec<dim> &point,
                          unsigned int subdomain) const;

  /** The von Mises stress of a value on a patch, with its stress along z in 2D. */
  double von_mises_of(const SurfaceValue<dim> &value, unsigned int patch) const;

  const Discretization<dim> &patches() const { return *surface.discretization(); }
  const Ranks &holders() const { return patches().boundary->holders; }
  double algebraic_error() const { return representation->algebraic_error(statistics); }

  const Surface<dim> surface;
  const std::unique_ptr<const Representation<dim>> representation;
  const Loading<dim> loading;
  const SolveStatistics statistics;
  const std::map<std::string, Reaction<dim>> reactions;
  const Attachment<dim> attachment;

private:
  std::vector<double> probe_loads() const;

  std::vector<RigidMotion<dim>> drifts;
  std::vector<std::size_t> probed_nodes;
  std::vector<double> probed_loads;
  mutable std::mutex mutex;
  mutable std::unique_ptr<const SurfaceFields<dim>> fields;
  mutable std::shared_ptr<const PeakSearch<dim>> peak;
};
} // namespace StringBEM::internal
