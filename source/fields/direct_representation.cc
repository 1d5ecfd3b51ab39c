#include "fields/edge_weight.h"
#include "fields/interface_error.h"
#include "fields/representation.h"
#include "fields/wall_stress.h"
#include "geometry/ground_reach.h"

namespace StringBEM::internal
{
namespace
{
/**
 * The error over the difference from a solution of the next lower degree, and from one of a higher
 * degree. The first lies between 0.1 for a smooth stress and 1 at a singular one.
 */
constexpr double share_of_lower = 0.5, share_of_higher = 1.2;

/**
 * The part of a patch's error that arises on it, and not elsewhere: that in its highest modes. Each
 * mode counts for the direction in which it varies most.
 */
template <int dim>
PatchError local_part(const SurfaceFields<dim> &fields, const unsigned int p,
                      const Element &element, const int lowest_degree)
{
  PatchError local;
  for (std::size_t m = 0; m < element.size(); ++m)
  {
    const Element::Mode &mode = element.modes[m];
    if (mode.degree(element.shape) < lowest_degree)
      continue;
    const double square = std::pow(stress_norm<dim>(fields.stress_error.coefficient(p, m)), 2) *
                          mode.mean_square(element.shape);
    const double share = element.shape != CellShape::quadrilateral || mode.i == mode.j ? 0.5
                         : mode.i > mode.j                                             ? 1
                                                                                       : 0;
    local.along_u += share * square;
    local.along_v += (1 - share) * square;
  }
  return local;
}

template <int dim>
class DirectRepresentation : public Representation<dim>
{
public:
  explicit DirectRepresentation(DirectUnknowns<dim> solved)
      : unknowns(std::move(solved)), layers(*unknowns.quadrature, unknowns.materials, unknowns.data,
                                            0, unknowns.quadrature->surface->patches.size())
  {
  }

  std::vector<PointField<dim>>
  in_material(const std::vector<MaterialPoint<dim>> &points) const override
  {
    return somigliana_field(*unknowns.quadrature, unknowns.materials, layers, points,
                            unknowns.settings);
  }

  SurfaceFields<dim> on_surface(const Loading<dim> &loading,
                                const unsigned int n_attached_cells) const override
  {
    const Discretization<dim> &surface = *unknowns.quadrature->surface;
    const NodeSet<dim> nodes(surface.patches, [&](CellShape) { return surface.degree + 1; });
    const auto fields = wall_fields(surface, unknowns.materials, unknowns.data, surface, nodes);
    const auto others =
        wall_fields(*unknowns.check_surface, unknowns.materials, unknowns.check, surface, nodes);
    const double share =
        unknowns.check_surface->degree < surface.degree ? share_of_lower : share_of_higher;
    std::vector<Vec<n_stress_components(dim)>> stress_errors;
    stress_errors.reserve(fields.size());
    for (std::size_t k = 0; k < fields.size(); ++k)
      stress_errors.push_back(share * (fields[k].stress - others[k].stress));
    if (n_attached_cells > 0)
      set_interface_errors(surface, nodes, fields, n_attached_cells, stress_errors);
    SurfaceFields<dim> result(surface, nodes, fields, stress_errors);

    const EdgeWeight<dim> edge_weight(
        surface,
        [&](const unsigned int p, const int side) {
          return result.jumps[p].at_sides[side] > 0 &&
                 surface.patches[p].sharpness(side) > sharp_angle;
        },
        0);
    const std::size_t offset = nodes.first[surface.begin_patch];
    std::vector<PatchError> locals(surface.end_patch - surface.begin_patch);
    std::vector<double> errors(locals.size()), stresses(locals.size()),
        other_stresses(locals.size());
    // The stress near the ground's rim is wrong, and does not matter.
    constexpr double clear_of_rim = 20;
    const double felt_reach = surface.boundary->ground ? ground_reach(surface) / clear_of_rim : 0;
    const auto integrate = [&](const std::size_t begin, const std::size_t end)
    {
      for (std::size_t k = begin, p = surface.begin_patch + begin; k < end; ++k, ++p)
      {
        if (surface.boundary->is_distant(surface.patches[p]) &&
            surface.boundary->ground->remoteness(surface.patches[p].centre) > felt_reach)
          continue;
        const Element &element = *nodes.elements[p];
        double weighted_area = 0;
        for (std::size_t i = 0, node = nodes.first[p]; i < element.size(); ++i, ++node)
        {
          const double weight =
              nodes.weights[node] * edge_weight(p, element.nodes[i], nodes.positions[node]);
          weighted_area += weight;
          errors[k] += weight * std::pow(stress_norm<dim>(stress_errors[node - offset]), 2);
          other_stresses[k] += weight * std::pow(stress_norm<dim>(others[node - offset].stress), 2);
          stresses[k] += weight * std::pow(stress_norm<dim>(fields[node - offset].stress), 2);
        }
        if (surface.patches[p].cell < n_attached_cells)
        {
          locals[k] = {errors[k] / 2, errors[k] / 2};
          continue;
        }
        const PatchError local = local_part(result, p, element, std::max(1, surface.degree - 1));
        const double scale = std::min(weighted_area, errors[k] / (local.total() + 1e-300));
        locals[k] = {scale * local.along_u, scale * local.along_v};
      }
    };
    parallel_for(locals.size(), 16, integrate);

    // The rest of the error has spread from where it arose, and refining there is what lowers it.
    const auto total = [&](const std::vector<double> &own)
    {
      return surface.ranks.sum(std::accumulate(own.begin(), own.end(), 0.));
    };
    double local_sum = 0;
    for (const PatchError &local : locals)
      local_sum += local.total();
    const double growth = total(errors) / (surface.ranks.sum(local_sum) + 1e-300);
    for (PatchError &local : locals)
      local = {growth * local.along_u, growth * local.along_v};
    // A solution that is far off is too large, and would hide its own error.
    const double floor = n_attached_cells > 0
                             ? surface.ranks.sum(least_disturbance(surface, loading.loads))
                             : area_in_frame(dim) * std::pow(unknowns.least_stress, 2);
    result.least_stress = unknowns.least_stress;
    const double squared_stress = total(stresses);
    result.set_errors(locals, std::min(squared_stress, total(other_stresses)) + floor, surface);
    result.raise_errors(unknowns.reaction_mismatch);
    return result;
  }

  /** The two solutions have independent quadratures, so their difference holds its error. */
  double algebraic_error(const SolveStatistics & /*statistics*/) const override { return 0; }

private:
  DirectUnknowns<dim> unknowns;
  BettiLayers<dim> layers;
};
} // namespace

template <int dim>
std::unique_ptr<const Representation<dim>> represent(DirectUnknowns<dim> unknowns)
{
  return std::make_unique<const DirectRepresentation<dim>>(std::move(unknowns));
}

template std::unique_ptr<const Representation<2>> represent(DirectUnknowns<2>);
template std::unique_ptr<const Representation<3>> represent(DirectUnknowns<3>);
} // namespace StringBEM::internal
