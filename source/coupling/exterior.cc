#include "coupling/exterior.h"

#include "base/convert.h"
#include "coupling/interface_surface.h"
#include "coupling/krylov.h"
#include "solver/solved_problem.h"

namespace StringBEM::internal
{
using dealii::SymmetricTensor;
using dealii::Tensor;

template <int dim>
Exterior<dim>::Exterior(const Interface<dim> &interface, const Material &material,
                        const Settings &settings)
    : settings(settings), unknowns(interface.unknowns), ranks(unknowns.ranks),
      space(interface, make_surface(interface, settings)),
      layer(std::make_shared<const LayerPotential<dim>>(
                space.surface.discretization(), material,
                operator_settings(interface, space.surface, settings.operator_tolerance)),
            Quantity::displacement_and_traction),
      root_weights(space.weights), held_directions(interface.held_directions),
      n_faces(interface.faces.size())
{
  for (double &weight : root_weights)
    weight = std::sqrt(weight);
}

// A plane cannot bear a net force, so it follows a mesh that is held. In those directions the mean
// of the density would be that force, and stands for the plane's translation instead.
template <int dim>
std::pair<Values, Tensor<1, dim>> Exterior<dim>::split(Values density) const
{
  if (held_directions.norm() == 0)
    return {std::move(density), {}};
  Values sums(dim + 1);
  for (std::size_t k = 0; k < density.size(); ++k)
  {
    sums[k % dim] += space.weights[k] * density[k];
    sums[dim] += space.weights[k] / dim;
  }
  ranks.sum(sums);
  const Tensor<1, dim> mean = held_directions * to_point(entry<dim>(sums, 0)) / sums[dim];
  for (std::size_t k = 0; k < density.size(); ++k)
    density[k] -= mean[k % dim];
  return {std::move(density), layer.potential->displacement_unit() * mean};
}

template <int dim>
BoundaryValues Exterior<dim>::of_density(const Values &density) const
{
  const auto [of_layer, translation] = split(density);
  const Values values = layer.apply(of_layer);
  Values displacement(density.size()), traction(density.size());
  for (std::size_t k = 0; k < density.size(); ++k)
  {
    displacement[k] = values[k / dim * dim + k] + translation[k % dim];
    traction[k] = values[k / dim * dim + k + dim];
  }
  return {space.project(displacement), traction};
}

template <int dim>
SymmetricTensor<2, dim> Exterior<dim>::remote_strain(const Loads<dim> &loads) const
{
  if (settings.reference_state == ReferenceState::in_situ)
    return {};
  const Material &material = layer.potential->material;
  const double nu = material.effective_poisson_ratio(dim);
  SymmetricTensor<2, dim> stress;
  ranks.together(
      [&] { stress = loads.implementation().remote_stress(space.surface.node(0).position); });
  return (stress - (dim == 2 ? nu : nu / (1 + nu)) * dealii::trace(stress) *
                       dealii::unit_symmetric_tensor<dim>()) /
         (2 * material.shear_modulus());
}

template <int dim>
BoundaryValues Exterior<dim>::of_loads(const Loads<dim> &loads) const
{
  for (const unsigned int id : loads.implementation().material_ids())
    if (std::none_of(settings.cavities.cells.begin(), settings.cavities.cells.end(),
                     [&](const auto &cell) { return cell.material_id == id; }))
      throw InputError("a load acts on material id " + std::to_string(id) +
                       ", which no cavity has. Loads on the mesh belong in its right-hand side.");

  const auto first = space.surface.node(0);
  const Values traction = space.sample(
      [&](const auto &node) -> Tensor<1, dim>
      {
        const SymmetricTensor<2, dim> stress = loads.implementation().remote_stress(node.position);
        if (settings.reference_state == ReferenceState::unstressed &&
            (stress - loads.implementation().remote_stress(first.position)).norm() >
                1e-12 * stress.norm())
          throw InputError("the remote stress varies, so its displacement is unknown. Make it the "
                           "initial stress of the mesh, and set ReferenceState::in_situ.");
        if (node.cell >= n_faces)
          return stress * node.normal -
                 loads.implementation().traction(node.position, node.normal, node.material_id);
        if (settings.cavities.cells.empty() &&
            loads.implementation().traction(node.position, node.normal, node.material_id).norm() !=
                0)
          throw InputError("a pressure or traction needs a cavity to act on, but there is none. "
                           "Loads on the mesh belong in its right-hand side.");
        return stress * node.normal;
      });
  const SymmetricTensor<2, dim> strain = remote_strain(loads);

  // The mesh can answer only the projection of the remote traction, so only that is asked of it.
  return {space.project(space.sample([&](const auto &node) { return strain * node.position; })),
          plus(plus(traction, times(traction, space.on_interface), -1),
               space.at_nodes(space.project(traction)))};
}

// The traction must lie in the trace space, and the displacement's projection is given. With the
// half Laplacian on the second condition, both are tractions and their sum has order zero.
template <int dim>
std::pair<Values, Values> Exterior<dim>::displace(const Values &displacement,
                                                  const Loads<dim> &loads,
                                                  SolveStatistics &statistics) const
{
  const double mu = layer.potential->material.shear_modulus();
  const auto equation = [&](const BoundaryValues &values)
  {
    const Values mismatch =
        plus(space.project(values.traction), space.half_laplacian(values.displacement), -1.5 * mu);
    return times(plus(values.traction, space.at_nodes(mismatch), -1), root_weights);
  };
  BoundaryValues given = of_loads(loads);
  given.displacement = plus(given.displacement, displacement, -1);
  const std::size_t n = root_weights.size();
  const Values rhs = plus(Values(n), equation(given), -1);

  // The state is the image, the density and its traction.
  KrylovSystem system;
  system.correction = [&](const Values &direction)
  {
    const Values density = over(direction, root_weights);
    const BoundaryValues values = of_density(density);
    return joined(joined(equation(values), density), values.traction);
  };
  system.image = [&](const Values &state)
  {
    return slice(state, 0, n);
  };
  system.scale = norm(rhs, ranks) + norm(times(given.traction, root_weights), ranks);
  system.ranks = ranks;
  Values state(3 * n);
  statistics = solve_by_fgmres(system, rhs, state, settings.tolerance, settings.max_iterations);
  return {slice(state, n, n), plus(slice(state, 2 * n, n), given.traction)};
}

template <int dim>
Solution<dim> Exterior<dim>::solution(const Values &density, const Loads<dim> &loads,
                                      const SolveStatistics &statistics) const
{
  const auto [of_layer, translation] = split(density);
  return Solution<dim>(SolvedProblem<dim>{IndirectUnknowns<dim>{layer.potential, of_layer},
                                          layer.potential->material,
                                          loads,
                                          statistics,
                                          {n_faces, translation, remote_strain(loads)}});
}

template class Exterior<2>;
template class Exterior<3>;
} // namespace StringBEM::internal
