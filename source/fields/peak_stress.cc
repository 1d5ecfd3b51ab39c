#include "fields/peak_stress.h"

#include <stringbem/kernels/stress_measures.h>

namespace StringBEM::internal
{
namespace
{
struct Candidate
{
  double von_mises = -HUGE_VAL;
  unsigned int patch = 0;
  Ref at{};

  bool operator<(const Candidate &other) const { return von_mises < other.von_mises; }
};

template <int dim>
Candidate probe(const SolutionData<dim> &solution, const unsigned int patch, const Ref &at)
{
  const auto stress = solution.on_surface(patch, at).stress;
  return {von_mises(full_stress(stress, solution.potential->material)), patch, at};
}

/**
 * At a sharp edge the density is singular even where the stress is not, and so is its error. This
 * leaves out the strip along such an edge, and takes the likely error off the stress near it.
 */
template <int dim>
Candidate trusted_probe(const SolutionData<dim> &solution, const unsigned int p, const Ref &at)
{
  const Patch<dim> &patch = solution.potential->surface->patches[p];
  for (int k = 0; k < n_corners(patch.shape()); ++k)
    if ((std::abs(patch.kinks[k]) > sharp_angle && distance_to_side(patch.shape(), k, at) < 0.5) ||
        (patch.corner_kinks[k] > sharp_angle && norm(at - corner(patch.shape(), k)) < 0.5))
      return {};
  Candidate candidate = probe(solution, p, at);
  candidate.von_mises -= 3 * solution.surface_fields().edge_residuals[p];
  return candidate;
}

/** A pattern search for the maximum on the patch of `best`. */
template <int dim>
Candidate climb(const SolutionData<dim> &solution, Candidate best)
{
  const CellShape shape = solution.potential->surface->patches[best.patch].shape();
  for (double step = 0.125; step > 1e-7; step /= 2)
    for (int move = 0; move < 4; ++move)
      for (const Ref &direction : {Ref{{1, 0}}, Ref{{0, dim - 2}}, Ref{{1, 2 - dim}}})
        for (const double sign : {-1., 1.})
          if (const Ref at = best.at + (sign * step) * direction;
              distance_to_boundary(shape, at) >= -1e-15)
            best = std::max(best, trusted_probe(solution, best.patch, at));
  return best;
}

/**
 * The most stressed point of a re-entrant edge toward which the stress grows. It stays level only
 * under special loads, like a uniform pressure on a free body.
 */
template <int dim>
std::optional<Candidate> singular_point(const SolutionData<dim> &solution, const double peak)
{
  const auto &patches = solution.potential->surface->patches;
  std::optional<Candidate> worst;
  for (unsigned int p = 0; p < patches.size(); ++p)
    for (int side = 0; side < n_corners(patches[p].shape()); ++side)
      if (patches[p].kinks[side] > sharp_angle)
        for (const double fraction : {0.2, 0.5, 0.8})
        {
          const CellShape shape = patches[p].shape();
          const Ref at = on_side(shape, side, fraction);
          const Ref inward = centroid(shape) - on_side(shape, side, 0.5);
          const Candidate edge = probe(solution, p, at);
          const double near = probe(solution, p, at + 0.25 * inward).von_mises;
          const double further = probe(solution, p, at + 0.5 * inward).von_mises;
          // A smooth stress is nearly the straight continuation of the two inner values.
          const double excess = edge.von_mises - std::max(near, 2 * near - further);
          if (excess > 0.02 * edge.von_mises && edge.von_mises > 0.05 * peak)
            worst = std::max(worst.value_or(edge), edge);
        }
  return worst;
}
} // namespace

template <int dim>
PeakStress<dim> find_peak_stress(const SolutionData<dim> &solution)
{
  const Discretization<dim> &surface = *solution.potential->surface;
  std::vector<Candidate> candidates(surface.patches.size());
  for (unsigned int p = 0; p < candidates.size(); ++p)
  {
    candidates[p] = trusted_probe(solution, p, centroid(surface.patches[p].shape()));
    for (const Ref &at : lattice(surface.patches[p].shape(), surface.degree + 1))
      candidates[p] = std::max(candidates[p], trusted_probe(solution, p, at));
  }
  const auto end = candidates.begin() + std::min<std::size_t>(candidates.size(), 16);
  std::partial_sort(candidates.begin(), end, candidates.end(),
                    [](const Candidate &a, const Candidate &b) { return b < a; });
  Candidate best;
  for (auto candidate = candidates.begin(); candidate != end; ++candidate)
    best = std::max(best, climb(solution, *candidate));

  best = probe(solution, best.patch, best.at);
  const SurfaceValue<dim> value = solution.on_surface(best.patch, best.at);
  // Under a pure pressure the von Mises stress is all error, so compare with the whole stress.
  if (best.von_mises > 0.1 * value.stress.norm())
    if (const auto edge = singular_point(solution, best.von_mises))
      return {std::numeric_limits<double>::infinity(),
              solution.on_surface(edge->patch, edge->at).position,
              std::numeric_limits<double>::quiet_NaN() * value.stress};
  return {best.von_mises, value.position, value.stress};
}

template PeakStress<2> find_peak_stress(const SolutionData<2> &);
template PeakStress<3> find_peak_stress(const SolutionData<3> &);
} // namespace StringBEM::internal
