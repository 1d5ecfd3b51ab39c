#include "adaptivity/refinement_plan.h"

#include "geometry/refinement.h"

#include <list>
#include <queue>

namespace StringBEM::internal
{
namespace
{
/** A quadrilateral is halved in one direction alone if that has this much more squared error. */
constexpr double one_sided = 4;

/** The children on a singular kink keep about this share of the squared error, at any degree. */
constexpr double kept_at_kink = 0.5;

/** Smooth stresses reach about this share of their asymptotic order. */
constexpr double share_of_order = 0.75;

/** A kink matters once the relative error is below this many times its angle. */
constexpr double error_per_kink = 0.1;

/** The peak's patches are halved at most twice in one plan, since the peak may move. */
constexpr int max_peak_levels = 2;

/** Another solve costs more than this growth of the nodes, so a plan goes on that far, or to this
 * share of its goal. */
constexpr double cheap_growth = 1.15, share_of_goal = 0.25;

template <int dim>
struct Piece
{
  Patch<dim> patch;
  PatchDiagnosis diagnosis;
};

/** Whether halving would leave too few digits in the coordinates. */
template <int dim>
bool is_too_small(const Patch<dim> &patch)
{
  return patch.half_width() < (dim == 2 ? 1e-11 : 1e-7);
}

/** Guesses how the error of a piece is shared among its children. */
template <int dim>
struct ErrorModel
{
  Split toward_singularity(const Patch<dim> &patch, const PatchDiagnosis &diagnosis) const
  {
    return diagnosis.is_singular ? toward_kinks(patch, kink) : Split::none;
  }

  Split choose_split(const Piece<dim> &piece) const
  {
    if (piece.patch.shape() != CellShape::quadrilateral)
      return dim == 3 && toward_singularity(piece.patch, piece.diagnosis) != Split::none
                 ? Split::to_quadrilaterals
                 : Split::both;
    const auto [along_u, along_v] = piece.diagnosis.error;
    return along_u > one_sided * along_v   ? Split::along_u
           : along_v > one_sided * along_u ? Split::along_v
                                           : Split::both;
  }

  PatchDiagnosis expected(const PatchDiagnosis &parent, const Split split, const Cut cut,
                          const Patch<dim> &child, const std::size_t n_children) const
  {
    const Split singular = toward_singularity(child, parent);
    const bool is_thin = cut == Cut::near_singular_sides &&
                         (*std::max_element(child.kinks.begin(), child.kinks.end()) > sharp_angle ||
                          child.seams != std::array<Seam, 4>{});
    const auto factor = [&](const Split direction, const Split other)
    {
      if (split == other)
        return 1. / n_children;
      if (singular == direction || singular == Split::both)
        return (is_thin ? kept_at_kink : 1) * kept_at_kink / n_children;
      return smooth_decay * smooth_decay / n_children;
    };
    return {{parent.error.along_u * factor(Split::along_u, Split::along_v),
             parent.error.along_v * factor(Split::along_v, Split::along_u)},
            parent.peak_excess * smooth_decay,
            parent.is_singular};
  }

  /** Smaller kinks do not matter yet. */
  double kink;

  /** The factor of a smooth error when its patch is halved. */
  double smooth_decay;
};
} // namespace

template <int dim>
RefinementPlan<dim>
plan_refinement(const Discretization<dim> &surface, const std::vector<PatchDiagnosis> &diagnoses,
                const Formulation formulation, const double goal, const std::size_t max_nodes)
{
  // The direct equation's stress is a derivative. The indirect one's strings suffer from thin
  // patches.
  const bool is_direct = formulation == Formulation::direct;
  const int stress_degree = surface.degree - is_direct;
  const Cut singular_cut = is_direct ? Cut::near_singular_sides : Cut::in_half;
  // A list keeps children in their parent's place, and so neighbours close.
  std::list<Piece<dim>> pieces;
  using Iterator = typename std::list<Piece<dim>>::iterator;
  const auto is_less_urgent = [](const Iterator a, const Iterator b)
  {
    return std::pair(a->diagnosis.peak_excess > 1, a->diagnosis.error.total()) <
           std::pair(b->diagnosis.peak_excess > 1, b->diagnosis.error.total());
  };
  std::priority_queue<Iterator, std::vector<Iterator>, decltype(is_less_urgent)> worst(
      is_less_urgent);
  const double smooth_decay = std::pow(0.5, share_of_order * (stress_degree + 1));
  double sum = 0;
  for (std::size_t p = 0; p < diagnoses.size(); ++p)
  {
    if (surface.patches[p].is_twin)
      continue;
    Piece<dim> piece{surface.patches[p], diagnoses[p]};
    if (const std::size_t twin = surface.partner_of(p); twin != p)
      piece.diagnosis.add(diagnoses[twin]);
    sum += piece.diagnosis.error.total();
    piece.diagnosis.peak_excess =
        std::min(piece.diagnosis.peak_excess, std::pow(smooth_decay, 0.5 - max_peak_levels));
    worst.push(pieces.insert(pieces.end(), std::move(piece)));
  }
  const ErrorModel<dim> model{
      std::clamp(std::sqrt(sum) / error_per_kink, smooth_angle, sharp_angle), smooth_decay};

  const auto size = [&](const Patch<dim> &patch)
  {
    return (patch.other_component ? 2 : 1) * lattice_size(patch.shape(), surface.degree);
  };
  std::size_t n_nodes = surface.nodes.size();
  double irreducible = 0;
  const auto is_worth_cutting = [&]
  {
    const double aim = n_nodes < cheap_growth * surface.nodes.size() ? share_of_goal * goal : goal;
    return sum - irreducible > aim * aim || worst.top()->diagnosis.peak_excess > 1;
  };
  while (!worst.empty() && is_worth_cutting())
  {
    const Iterator parent = worst.top();
    worst.pop();
    if (is_too_small(parent->patch))
    {
      irreducible += parent->diagnosis.error.total();
      continue;
    }
    const Split split = model.choose_split(*parent);
    std::vector<Patch<dim>> children;
    const Cut cut = parent->diagnosis.is_singular ? singular_cut : Cut::in_half;
    append_children(parent->patch, split, children, cut);
    n_nodes += children.size() * size(children[0]) - size(parent->patch);
    if (n_nodes > max_nodes)
      break;
    for (const Patch<dim> &child : children)
    {
      const PatchDiagnosis diagnosis =
          model.expected(parent->diagnosis, split, cut, child, children.size());
      worst.push(pieces.insert(parent, {child, diagnosis}));
      sum += diagnosis.error.total();
    }
    sum -= parent->diagnosis.error.total();
    pieces.erase(parent);
  }

  RefinementPlan<dim> plan{{}, std::sqrt(std::max(sum, 0.))};
  for (Piece<dim> &piece : pieces)
    plan.patches.push_back(std::move(piece.patch));
  return plan;
}

template RefinementPlan<2> plan_refinement(const Discretization<2> &,
                                           const std::vector<PatchDiagnosis> &, Formulation, double,
                                           std::size_t);
template RefinementPlan<3> plan_refinement(const Discretization<3> &,
                                           const std::vector<PatchDiagnosis> &, Formulation, double,
                                           std::size_t);
} // namespace StringBEM::internal
