#include "adaptivity/refinement_plan.h"

#include "geometry/refinement.h"
#include "solver/edge_weight.h"

#include <list>
#include <queue>

namespace StringBEM::internal
{
namespace
{
template <int dim>
struct Piece
{
  Patch<dim> patch;
  PatchError error;
};

template <int dim>
Split choose_split(const Piece<dim> &piece, const double kink)
{
  if (piece.patch.shape() != CellShape::quadrilateral)
    return dim == 3 && toward_kinks(piece.patch, kink) != Split::none ? Split::to_quadrilaterals
                                                                      : Split::both;
  const auto [along_u, along_v] = piece.error;
  return along_u > 4 * along_v   ? Split::along_u
         : along_v > 4 * along_u ? Split::along_v
                                 : Split::both;
}

template <int dim>
PatchError expected_error(const PatchError &parent, const Split split, const Patch<dim> &child,
                          const std::size_t n_children, const int degree, const double kink)
{
  const Split singular = toward_kinks(child, kink);
  // Squared errors. A child on a kink keeps about a quarter, however high the degree.
  const auto factor = [&](const Split direction, const Split other)
  {
    if (split == other)
      return 1. / n_children;
    if (singular == direction || singular == Split::both)
      return 0.5 / n_children;
    return std::pow(0.25, 0.75 * (degree + 1)) / n_children;
  };
  return {parent.along_u * factor(Split::along_u, Split::along_v),
          parent.along_v * factor(Split::along_v, Split::along_u)};
}

/** Whether halving would leave too few digits in the coordinates. */
template <int dim>
bool is_too_small(const Patch<dim> &patch)
{
  return patch.half_width() < (dim == 2 ? 1e-11 : 1e-7);
}
} // namespace

template <int dim>
RefinementPlan<dim> plan_refinement(const Discretization<dim> &surface,
                                    const std::vector<PatchError> &errors, const double goal,
                                    const std::size_t max_nodes)
{
  // A list keeps children in their parent's place, and so neighbours close.
  std::list<Piece<dim>> pieces;
  using Iterator = typename std::list<Piece<dim>>::iterator;
  const auto is_better = [](const Iterator a, const Iterator b)
  {
    return a->error.total() < b->error.total();
  };
  std::priority_queue<Iterator, std::vector<Iterator>, decltype(is_better)> worst(is_better);
  double sum = 0;
  for (std::size_t p = 0; p < errors.size(); ++p)
  {
    worst.push(pieces.insert(pieces.end(), {surface.patches[p], errors[p]}));
    sum += errors[p].total();
  }

  // A kink matters once the error is as small as the singularity that it causes.
  const double kink = std::clamp(10 * std::sqrt(sum), smooth_angle, sharp_angle);
  const auto size = [&](const Patch<dim> &patch)
  {
    return lattice_size(patch.shape(), surface.degree);
  };
  std::size_t n_nodes = surface.nodes.size();
  double irreducible = 0;
  while (!worst.empty() && sum - irreducible > goal * goal)
  {
    const Iterator parent = worst.top();
    worst.pop();
    if (is_too_small(parent->patch))
    {
      irreducible += parent->error.total();
      continue;
    }
    const Split split = choose_split(*parent, kink);
    std::vector<Patch<dim>> children;
    append_children(parent->patch, split, children);
    n_nodes += children.size() * size(children[0]) - size(parent->patch);
    if (n_nodes > max_nodes)
      break;
    for (const Patch<dim> &child : children)
    {
      const PatchError error =
          expected_error(parent->error, split, child, children.size(), surface.degree, kink);
      worst.push(pieces.insert(parent, {child, error}));
      sum += error.total();
    }
    sum -= parent->error.total();
    pieces.erase(parent);
  }

  RefinementPlan<dim> plan{{}, std::sqrt(std::max(sum, 0.))};
  for (Piece<dim> &piece : pieces)
    plan.patches.push_back(std::move(piece.patch));
  return plan;
}

template RefinementPlan<2> plan_refinement(const Discretization<2> &,
                                           const std::vector<PatchError> &, double, std::size_t);
template RefinementPlan<3> plan_refinement(const Discretization<3> &,
                                           const std::vector<PatchError> &, double, std::size_t);
} // namespace StringBEM::internal
