#include "fields/edge_weight.h"
#include "fields/representation.h"
#include "operators/field_evaluation.h"
#include "operators/near_blocks.h"
#include "solver/right_hand_side.h"

namespace StringBEM::internal
{
namespace
{
/** The weights of the net force that the rows at an edge lose. See EdgeWeight. */
constexpr double lost_by_projection = 0.02, lost_by_collocation = 2;

/** The error of the operator is about this share of its tolerance. */
constexpr double typical_share_of_tolerance = 0.3;

/** The part of a residual's variation that is along the first coordinate of a quadrilateral. */
template <int dim>
double share_along_u(const Element &element, const double *residual)
{
  if (element.shape != CellShape::quadrilateral)
    return 0.5;
  std::vector<double> coefficients(dim * element.size());
  element.expand(residual, dim, coefficients.data());
  double along_u = 1e-300, along_v = 1e-300;
  for (std::size_t k = 0; k < coefficients.size(); ++k)
  {
    const Element::Mode &mode = element.modes[k % element.size()];
    const double square = coefficients[k] * coefficients[k] * mode.mean_square(element.shape);
    along_u += mode.i == element.degree ? square : 0;
    along_v += mode.j == element.degree ? square : 0;
  }
  return along_u / (along_u + along_v);
}

/**
 * What the polynomial through a patch's stresses leaves out, if their modes keep decaying as the
 * last two degrees do: a multiple of its last degree. The stress can vary faster than the density.
 */
template <int dim>
std::vector<PointField<dim>> interpolation_error(const Element &element,
                                                 const PointField<dim> *fields)
{
  const std::size_t n = element.size();
  std::array<double, 2> squares{};
  std::vector<PointField<dim>> top(n);
  for (std::size_t m = 0; m < n; ++m)
  {
    const int below_top = element.degree - element.modes[m].degree(element.shape);
    if (below_top > 1)
      continue;
    PointField<dim> coefficient;
    for (std::size_t node = 0; node < n; ++node)
      coefficient.add(element.to_modes[n * m + node], fields[node]);
    squares[below_top] += std::pow(stress_norm<dim>(coefficient.stress), 2) *
                          element.modes[m].mean_square(element.shape);
    if (below_top == 0)
      top[m] = coefficient;
  }
  const double decay = std::sqrt(std::min(1., squares[0] / (squares[1] + 1e-300)));
  std::vector<PointField<dim>> errors(n);
  for (std::size_t node = 0; node < n; ++node)
  {
    const std::vector<double> modes = element.modes_at(element.nodes[node]);
    for (std::size_t m = 0; m < n; ++m)
      if (element.modes[m].degree(element.shape) == element.degree)
        errors[node].add(decay * modes[m], top[m]);
  }
  return errors;
}

template <int dim>
class IndirectRepresentation : public Representation<dim>
{
public:
  explicit IndirectRepresentation(IndirectUnknowns<dim> unknowns)
      : potential(std::move(unknowns.potential)),
        density(potential->on_held_patches(unknowns.density))
  {
  }

  std::vector<PointField<dim>>
  in_material(const std::vector<MaterialPoint<dim>> &points) const override
  {
    std::vector<Vec<dim>> positions;
    positions.reserve(points.size());
    for (const MaterialPoint<dim> &point : points)
      positions.push_back(point.position);
    return field_in_material(*potential, density, positions);
  }

  /**
   * The nodes of the next degree lie between the collocation nodes, where the traction's residual
   * is largest, so the same evaluation measures the error.
   */
  SurfaceFields<dim> on_surface(const Loading<dim> &loading,
                                const unsigned int n_attached_cells) const override
  {
    const Discretization<dim> &surface = *potential->surface;
    const NodeSet<dim> nodes(surface.patches, [&](CellShape) { return surface.degree + 1; });
    const std::size_t offset = nodes.first[surface.begin_patch];
    std::vector<double> residual = net_traction(surface, nodes, loading);
    std::vector<PointField<dim>> fields = field_on_surface(*potential, density, nodes);

    const EdgeWeight<dim> edge_weight(
        surface,
        [&](const unsigned int p, const int side)
        { return std::abs(surface.patches[p].kinks[side]) > sharp_angle; },
        best_edge_rows(*potential) == EdgeRows::projected ? lost_by_projection
                                                          : lost_by_collocation);
    std::vector<Vec<n_stress_components(dim)>> stress_errors(fields.size());
    std::vector<PatchError> errors(surface.end_patch - surface.begin_patch);
    std::vector<double> stresses(errors.size());
    const auto finish_patch = [&](const std::size_t k)
    {
      const std::size_t p = surface.begin_patch + k, first = nodes.first[p] - offset;
      const Element &element = *nodes.elements[p];
      double error = 0, least_weight = 1;
      for (std::size_t i = 0, own = first, node = nodes.first[p]; i < element.size();
           ++i, ++own, ++node)
      {
        add_to_entry(residual, own, -1. * fields[own].traction(nodes.normals[node]));
        if (surface.patches[p].cell < n_attached_cells)
          std::fill_n(&residual[dim * own], dim, 0.);
        // To first order the density's error is the residual, so its jump corrects the stress.
        const Vec<dim> r = entry<dim>(residual, own);
        const PointField<dim> correction =
            local_response(r, nodes.normals[node], potential->kernel.poisson_ratio);
        fields[own].add(1, correction);
        stress_errors[own] = correction.stress;

        const double weight = edge_weight(p, element.nodes[i], nodes.positions[node]);
        least_weight = std::min(least_weight, weight);
        error += nodes.weights[node] * weight * dot(r, r);
        stresses[k] +=
            nodes.weights[node] * weight * std::pow(stress_norm<dim>(fields[own].stress), 2);
      }
      const auto left_out = interpolation_error(element, &fields[first]);
      for (std::size_t i = 0; i < element.size(); ++i)
      {
        stress_errors[first + i] += left_out[i].stress;
        if (least_weight == 1)
          error +=
              nodes.weights[nodes.first[p] + i] * std::pow(stress_norm<dim>(left_out[i].stress), 2);
      }
      const double share = share_along_u<dim>(element, &residual[dim * first]);
      errors[k] = {share * error, (1 - share) * error};
    };
    parallel_for(errors.size(), 16,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t k = begin; k < end; ++k)
                     finish_patch(k);
                 });
    SurfaceFields<dim> result(surface, nodes, fields, stress_errors);
    std::vector<double> displacements;
    displacements.reserve(dim * fields.size());
    for (const PointField<dim> &field : fields)
      displacements.insert(displacements.end(), field.displacement.begin(),
                           field.displacement.end());
    const RigidMotions<dim> bodies(surface, nodes);
    for (const Resultant &resultant : bodies.resultants(displacements))
      result.mean_motions.push_back(bodies.motion(result.mean_motions.size(), resultant));
    result.set_errors(
        errors, surface.ranks.sum(std::accumulate(stresses.begin(), stresses.end(), 0.)), surface);
    return result;
  }

  double algebraic_error(const SolveStatistics &statistics) const override
  {
    if (statistics.iterations == 0 && statistics.residual == 0)
      return 0;
    return amplification(statistics) *
           std::max(statistics.residual,
                    typical_share_of_tolerance * potential->settings.tolerance);
  }

private:
  std::shared_ptr<const LayerPotential<dim>> potential;
  Density<dim> density;
};
} // namespace

template <int dim>
std::unique_ptr<const Representation<dim>> represent(IndirectUnknowns<dim> unknowns)
{
  return std::make_unique<const IndirectRepresentation<dim>>(std::move(unknowns));
}

template std::unique_ptr<const Representation<2>> represent(IndirectUnknowns<2>);
template std::unique_ptr<const Representation<3>> represent(IndirectUnknowns<3>);
} // namespace StringBEM::internal
