#include "fields/peak_stress.h"

#include "base/batch.h"
#include "fields/singular_lines.h"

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

/** Whether a point of a patch takes part in a search. */
using Filter = std::function<bool(unsigned int, const Ref &)>;

/** The best of `centre` and the points a step away from it. */
template <int dim>
Candidate best_around(const SolutionData<dim> &solution, const Filter &counts,
                      const Candidate &centre, const double step)
{
  constexpr std::array<Ref, 3> directions = {{{{1, 0}}, {{0, 1}}, {{1, -1}}}};
  const CellShape shape = solution.patches().patches[centre.patch].shape();
  Candidate best = centre;
  for (int k = 0; k < (dim == 2 ? 1 : 3); ++k)
    for (const double sign : {-1., 1.})
      if (const Ref at = centre.at + (sign * step) * directions[k];
          distance_to_boundary(shape, at) >= -1e-15 && counts(centre.patch, at))
        best = std::max(best, probe(solution, centre.patch, at));
  return best;
}

/** A compass search from each candidate for the maximum on its patch, with all of them in step. */
template <int dim>
void climb(const SolutionData<dim> &solution, const Filter &counts,
           std::vector<Candidate> &candidates)
{
  constexpr double first_step = 0.125, last_step = 1e-7;
  constexpr int max_moves = 100;
  std::vector<double> steps(candidates.size(), first_step);
  const auto is_open = [](const double step)
  {
    return step > last_step;
  };
  const auto look_around = [&]
  {
    std::vector<Candidate> found = candidates;
    for (std::size_t k = 0; k < found.size(); ++k)
      if (is_open(steps[k]))
        found[k] = best_around(solution, counts, found[k], steps[k]);
    return found;
  };
  for (int move = 0; move < max_moves && std::any_of(steps.begin(), steps.end(), is_open); ++move)
  {
    const std::vector<Candidate> next = in_batches(look_around);
    for (std::size_t k = 0; k < next.size(); ++k)
      steps[k] /= candidates[k] < next[k] ? 1 : 2;
    candidates = next;
  }
}

/** The most stressed point of the re-entrant edges, seams and tips across which the stress jumps by
 * more than `least_jump`. */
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
  const Share share = solution.patches().counted();
  for (unsigned int p = share.begin_patch; p < share.end_patch; ++p)
  {
    // Between finite elements, a coarse mesh and a singular stress cause the same jumps.
    if (patches[p].cell < solution.attachment.n_cells)
      continue;
    const StressJumps &jumps = solution.surface_fields().jumps[p];
    const CellShape shape = patches[p].shape();
    for (int k = 0; k < n_corners(shape); ++k)
    {
      if (patches[p].is_singular_at(k) && jumps.at_sides[k] > least_jump)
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
PatchSurvey survey(const SolutionData<dim> &solution, const Filter &counts, const unsigned int p)
{
  PatchSurvey result;
  for (const Ref &at :
       lattice(solution.patches().patches[p].shape(), solution.patches().degree + 1))
  {
    if (!counts(p, at))
      continue;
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

/** The largest stress at the points that count. */
struct Maximum
{
  /** Among the counted patches, and the value on those of all ranks. */
  Candidate best;
  double von_mises;

  std::vector<PatchSurvey> surveys;

  /** What errors are relative to. */
  double scale;
};

template <int dim>
Maximum find_counted_maximum(const SolutionData<dim> &solution, const Filter &counts)
{
  const Discretization<dim> &surface = solution.patches();
  Maximum maximum{
      {},
      0,
      std::vector<PatchSurvey>(surface.patches.size()),
      std::max(solution.surface_fields().least_stress, std::numeric_limits<double>::min())};
  run_in_batches(
      [&]
      {
        for (unsigned int p = surface.counted().begin_patch; p < surface.counted().end_patch; ++p)
          if (!surface.boundary->is_distant(surface.patches[p]))
            maximum.surveys[p] = survey(solution, counts, p);
      });
  std::vector<Candidate> candidates;
  for (const PatchSurvey &own : maximum.surveys)
  {
    maximum.scale = std::max(maximum.scale, least_scale * own.largest_stress);
    if (own.best.von_mises >= 0)
      candidates.push_back(own.best);
  }
  const auto end = candidates.begin() + std::min(candidates.size(), n_searched);
  std::partial_sort(candidates.begin(), end, candidates.end(),
                    [](const Candidate &a, const Candidate &b) { return b < a; });
  candidates.erase(end, candidates.end());
  climb(solution, counts, candidates);
  for (const Candidate &candidate : candidates)
    maximum.best = std::max(maximum.best, candidate);
  return maximum;
}

template <int dim>
Maximum find_maximum(const SolutionData<dim> &solution, const Filter &counts)
{
  Maximum maximum{};
  solution.holders().together([&] { maximum = find_counted_maximum(solution, counts); });
  maximum.von_mises = solution.holders().max(maximum.best.von_mises);
  maximum.scale = std::max(solution.holders().max(maximum.scale), maximum.von_mises);
  return maximum;
}

/** The place and the stress of the best of the ranks' candidates. */
template <int dim>
PeakStress<dim> best_of_all(const SolutionData<dim> &solution, const Candidate &own)
{
  const Ranks &ranks = solution.holders();
  const bool is_here = ranks.has_largest(own.von_mises);
  std::vector<double> numbers;
  ranks.together(
      [&]
      {
        if (!is_here)
          return;
        const SurfaceValue<dim> value = solution.on_surface(own.patch, own.at);
        numbers = {own.von_mises};
        for (int i = 0; i < dim; ++i)
          numbers.push_back(value.position[i]);
        for (int k = 0; k < n_stress_components(dim); ++k)
          numbers.push_back(value.stress.access_raw_entry(k));
      });
  numbers = ranks.gather(numbers);
  auto next = numbers.begin();
  PeakStress<dim> peak;
  peak.von_mises = *next++;
  for (int i = 0; i < dim; ++i)
    peak.position[i] = *next++;
  for (int k = 0; k < n_stress_components(dim); ++k)
    peak.stress.access_raw_entry(k) = *next++;
  return peak;
}

/** The maximum as a peak. `jump_of(patch)` is how far the exact stress jumps among the points that
 * count. */
template <int dim>
PeakSearch<dim> with_errors(const SolutionData<dim> &solution, const Maximum &maximum,
                            const std::function<double(unsigned int)> &jump_of)
{
  auto [best, von_mises, surveys, scale] = maximum;
  double error = 0;
  if (solution.holders().has_largest(best.von_mises))
  {
    surveys[best.patch].upper_bound =
        std::max(surveys[best.patch].upper_bound, von_mises + error_around(solution, best));
    error = error_per_jump * jump_of(best.patch) / scale;
  }
  std::vector<double> doubts(surveys.size());
  for (unsigned int p = 0; p < surveys.size(); ++p)
  {
    const double doubt = std::max(0., surveys[p].upper_bound - von_mises) / scale;
    error = std::max(error, doubt);
    if (doubt > 0 && doubt * scale >= jump_of(p) &&
        doubt > error_per_kink * roughness(solution.patches(), p))
      doubts[p] = doubt;
  }
  PeakStress<dim> peak = best_of_all(solution, best);
  peak.estimated_error = std::hypot(solution.holders().max(error), solution.algebraic_error());
  return {peak, doubts};
}

/** How far the stress of a singular line reaches on a patch: by Saint-Venant, half a thickness. */
template <int dim>
double reach_on(const Discretization<dim> &surface, const unsigned int p)
{
  return std::min(surface.boundary->components[surface.patches[p].component].breadth / 4,
                  surface.boundary->subdomains[surface.subdomain_of(p)].mean_thickness() / 2);
}

/** An unbounded peak, with the largest stress away from all lines that may be singular. */
template <int dim>
PeakSearch<dim> unbounded_at(const SolutionData<dim> &solution, const Candidate &point)
{
  const Discretization<dim> &surface = solution.patches();
  const SingularLines<dim> lines(
      surface,
      [&](const unsigned int p, const int side) { return surface.patches[p].is_singular_at(side); },
      [&](const unsigned int p, const int corner) { return surface.patches[p].tips[corner]; });
  const Maximum maximum =
      find_maximum(solution,
                   [&](const unsigned int p, const Ref &at)
                   {
                     const double reach = reach_on(surface, p);
                     return lines.distance(surface.patches[p].map.value(at), reach) >= reach;
                   });
  PeakSearch<dim> result{
      {HUGE_VAL, best_of_all(solution, point).position,
       std::numeric_limits<double>::quiet_NaN() * dealii::SymmetricTensor<2, dim>()},
      std::vector<double>(surface.patches.size())};
  if (maximum.von_mises < 0)
    return result;
  PeakSearch<dim> away =
      with_errors(solution, maximum,
                  [&](const unsigned int p)
                  {
                    double jump = 0;
                    for (int side = 0; side < n_corners(surface.patches[p].shape()); ++side)
                      if (!surface.patches[p].is_singular_at(side))
                        jump = std::max(jump, solution.surface_fields().jumps[p].at_sides[side]);
                    return jump;
                  });
  const double reach = solution.holders().has_largest(maximum.best.von_mises)
                           ? reach_on(surface, maximum.best.patch)
                           : 0;
  result.peak.away = {away.peak.von_mises, away.peak.position, away.peak.stress,
                      away.peak.estimated_error,
                      surface.frame().length * solution.holders().max(reach)};
  result.doubts = std::move(away.doubts);
  return result;
}
} // namespace

template <int dim>
PeakSearch<dim> find_peak_stress(const SolutionData<dim> &solution)
{
  const Maximum maximum = find_maximum(solution, [](unsigned int, const Ref &) { return true; });
  std::optional<Candidate> point;
  solution.holders().together(
      [&]
      { point = in_batches([&] { return singular_point(solution, loaded * maximum.scale); }); });
  if (solution.holders().any(point.has_value()))
    return unbounded_at(solution, point.value_or(Candidate()));
  return with_errors(solution, maximum,
                     [&](const unsigned int p)
                     { return solution.surface_fields().jumps[p].largest(); });
}

template PeakSearch<2> find_peak_stress(const SolutionData<2> &);
template PeakSearch<3> find_peak_stress(const SolutionData<3> &);
} // namespace StringBEM::internal
