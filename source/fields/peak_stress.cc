#include "fields/peak_stress.h"

namespace StringBEM::internal
{
namespace
{
/** The maximum is searched for on this many patches, those with the largest values on a lattice. */
constexpr std::size_t n_searched = 16;

/** Under a nearly pure pressure, errors are relative to this share of the largest stress. */
constexpr double least_scale = 0.1;

/** A singular edge counts as loaded if the stress jumps across it by this share of the peak. */
constexpr double loaded = 0.02;

/** The stress at a shallow kink is off by about this many times its jump there. */
constexpr double error_per_jump = 2;

/** Curved cells meet at small angles, each radian of which changes the stress by this share. */
constexpr double error_per_kink = 1;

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
  return {solution.von_mises_of(solution.on_surface(patch, at), patch), patch, at};
}

/** Hooke and Jeeves's pattern search for the maximum on the patch of `best`. */
template <int dim>
Candidate local_maximum(const SolutionData<dim> &solution, Candidate best)
{
  constexpr double first_step = 0.125, last_step = 1e-7;
  constexpr int moves_per_step = 4;
  const CellShape shape = solution.patches().patches[best.patch].shape();
  for (double step = first_step; step > last_step; step /= 2)
    for (int move = 0; move < moves_per_step; ++move)
      for (const Ref &direction : {Ref{{1, 0}}, Ref{{0, dim - 2}}, Ref{{1, 2 - dim}}})
        for (const double sign : {-1., 1.})
          if (const Ref at = best.at + (sign * step) * direction;
              distance_to_boundary(shape, at) >= -1e-15)
            best = std::max(best, probe(solution, best.patch, at));
  return best;
}

/** The most stressed point of the re-entrant edges and tips across which the stress jumps by more
 * than `least_jump`. */
template <int dim>
std::optional<Candidate> singular_point(const SolutionData<dim> &solution, const double least_jump)
{
  const auto &patches = solution.patches().patches;
  std::optional<Candidate> worst;
  const auto consider = [&](const unsigned int p, const Ref &at)
  {
    const Candidate candidate = probe(solution, p, at);
    worst = std::max(worst.value_or(candidate), candidate);
  };
  for (unsigned int p = 0; p < patches.size(); ++p)
  {
    // Between finite elements, a coarse mesh and a singular stress cause the same jumps.
    if (patches[p].cell < solution.attachment.n_cells)
      continue;
    const StressJumps &jumps = solution.surface_fields().jumps[p];
    const CellShape shape = patches[p].shape();
    for (int k = 0; k < n_corners(shape); ++k)
    {
      if (patches[p].kinks[k] > sharp_angle && jumps.at_sides[k] > least_jump)
        for (const double fraction : {0.2, 0.5, 0.8})
          consider(p, on_side(shape, k, fraction));
      if (patches[p].tips[k] && jumps.at_corners[k] > least_jump)
        consider(p, corner(shape, k));
    }
  }
  return worst;
}

/** What a lattice on one patch shows. */
struct PatchSurvey
{
  Candidate best;

  /** The largest von Mises stress plus its error, and the largest norm of the stress. */
  double upper_bound = 0, largest_stress = 0;
};

template <int dim>
PatchSurvey survey(const SolutionData<dim> &solution, const unsigned int p)
{
  PatchSurvey result;
  for (const Ref &at :
       lattice(solution.patches().patches[p].shape(), solution.patches().degree + 1))
  {
    const SurfaceValue<dim> value = solution.on_surface(p, at);
    const Candidate candidate{solution.von_mises_of(value, p), p, at};
    result.best = std::max(result.best, candidate);
    result.upper_bound = std::max(result.upper_bound,
                                  candidate.von_mises + solution.surface_fields().error_at(p, at));
    result.largest_stress = std::max(result.largest_stress, value.stress.norm());
  }
  return result;
}

/** The largest error within a step of the lattice around a point, where it may just vanish. */
template <int dim>
double error_around(const SolutionData<dim> &solution, const Candidate &point)
{
  const SurfaceFields<dim> &fields = solution.surface_fields();
  const int n = 2 * solution.patches().degree + 2;
  double error = fields.error_at(point.patch, point.at);
  for (const Ref &at : lattice(solution.patches().patches[point.patch].shape(), n))
    if (norm(at - point.at) <= 4. / n)
      error = std::max(error, fields.error_at(point.patch, at));
  return error;
}

/** The largest angle at which the normals of a patch's cell differ from those of smooth neighbours.
 */
template <int dim>
double roughness(const Discretization<dim> &surface, const unsigned int p)
{
  constexpr double contact = 1e-6;
  const Patch<dim> &cell = surface.boundary->cell_of(surface.patches[p]);
  double largest = 0;
  for (int k = 0; k < n_corners(cell.shape()); ++k)
    for (const Projection &other :
         surface.locator.all_within(cell.corners[k], contact * cell.radius))
      if (const double angle = norm(limit_normal(surface.patches[other.patch].map, other.at) -
                                    cell.corner_normals[k]);
          angle < rough_angle)
        largest = std::max(largest, angle);
  return largest;
}
} // namespace

template <int dim>
PeakSearch<dim> find_peak_stress(const SolutionData<dim> &solution)
{
  const std::size_t n_patches = solution.patches().patches.size();
  std::vector<PatchSurvey> surveys;
  std::vector<Candidate> candidates;
  double largest_stress = 0;
  for (unsigned int p = 0; p < n_patches; ++p)
  {
    candidates.push_back(surveys.emplace_back(survey(solution, p)).best);
    largest_stress = std::max(largest_stress, surveys.back().largest_stress);
  }
  const auto end = candidates.begin() + std::min(candidates.size(), n_searched);
  std::partial_sort(candidates.begin(), end, candidates.end(),
                    [](const Candidate &a, const Candidate &b) { return b < a; });
  Candidate best;
  for (auto candidate = candidates.begin(); candidate != end; ++candidate)
    best = std::max(best, local_maximum(solution, *candidate));

  const SurfaceValue<dim> value = solution.on_surface(best.patch, best.at);
  const double scale =
      std::max({best.von_mises, least_scale * largest_stress, std::numeric_limits<double>::min()});
  std::vector<double> doubts(n_patches);
  if (const auto edge = singular_point(solution, loaded * scale))
    return {{std::numeric_limits<double>::infinity(),
             solution.on_surface(edge->patch, edge->at).position,
             std::numeric_limits<double>::quiet_NaN() * value.stress},
            doubts};

  const std::vector<StressJumps> &jumps = solution.surface_fields().jumps;
  surveys[best.patch].upper_bound =
      std::max(surveys[best.patch].upper_bound, best.von_mises + error_around(solution, best));
  double error = error_per_jump * jumps[best.patch].largest() / scale;
  for (unsigned int p = 0; p < n_patches; ++p)
  {
    const double doubt = std::max(0., surveys[p].upper_bound - best.von_mises) / scale;
    error = std::max(error, doubt);
    if (doubt > 0 && doubt * scale >= jumps[p].largest() &&
        doubt > error_per_kink * roughness(solution.patches(), p))
      doubts[p] = doubt;
  }
  return {
      {best.von_mises, value.position, value.stress, std::hypot(error, solution.algebraic_error())},
      doubts};
}

template PeakSearch<2> find_peak_stress(const SolutionData<2> &);
template PeakSearch<3> find_peak_stress(const SolutionData<3> &);
} // namespace StringBEM::internal
