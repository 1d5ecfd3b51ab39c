#include "coupling/exterior.h"

#include "base/blas_threads.h"
#include "base/convert.h"
#include "base/parallel.h"
#include "coupling/interface_surface.h"
#include "coupling/krylov.h"
#include "solver/far_translation.h"
#include "solver/ground_loads.h"
#include "solver/solved_problem.h"

namespace StringBEM::internal
{
using dealii::SymmetricTensor;
using dealii::Tensor;

namespace
{
/** A half space answers a wave of displacement with about this times mu times its wave number. */
constexpr double half_space_stiffness = 1.5;

/** A field at the nodes of all ranks, interpolated to those of another degree. */
template <int dim>
Values at_nodes_of(const Discretization<dim> &to, const Discretization<dim> &from,
                   const Values &values)
{
  Values result(dim * to.nodes.size()), coefficients;
  for (std::size_t p = 0; p < to.patches.size(); ++p)
  {
    const Element &element = *from.nodes.elements[p];
    coefficients.resize(dim * element.size());
    element.expand(&values[dim * from.nodes.first[p]], dim, coefficients.data());
    std::size_t node = to.nodes.first[p];
    for (const Ref &at : to.nodes.elements[p]->nodes)
      add_to_entry(result, node++, element.value<dim>(coefficients.data(), at));
  }
  return result;
}
} // namespace

template <int dim>
Exterior<dim>::Exterior(const Interface<dim> &interface, const Material &material,
                        const Settings &settings)
    : settings(settings), material(material), unknowns(interface.unknowns), ranks(unknowns.ranks),
      space(interface, make_surface(interface, settings)), root_weights(space.weights),
      held_directions(interface.held_directions), n_faces(interface.faces.size()),
      accuracy(operator_settings(interface, *space.surface.discretization()->boundary,
                                 settings.operator_tolerance)),
      betti(space.surface.discretization(), {{material.effective_poisson_ratio(dim)}},
            Conditions<dim>(*space.surface.discretization()), accuracy)
{
  // The ground's far patches would outweigh all others.
  if (settings.ground)
  {
    const Values on_interface = times(space.weights, space.on_interface);
    const double largest =
        ranks.max(std::accumulate(on_interface.begin(), on_interface.end(), 0.,
                                  [](const double a, const double b) { return std::max(a, b); }));
    for (double &weight : root_weights)
      weight = std::min(weight, largest);
  }
  root_area =
      std::sqrt(ranks.sum(std::accumulate(root_weights.begin(), root_weights.end(), 0.)) / dim);
  for (double &weight : root_weights)
    weight = std::sqrt(weight);

  const Discretization<dim> &surface = betti.surface();
  inverse_blocks.resize(surface.end_patch - surface.begin_patch);
  const auto invert = [&](const std::size_t begin, const std::size_t end)
  {
    for (std::size_t k = begin, p = surface.begin_patch + begin; k < end; ++k, ++p)
      if (surface.patches[p].cell < n_faces)
      {
        Indices nodes(surface.nodes.elements[p]->size());
        std::iota(nodes.begin(), nodes.end(), surface.nodes.first[p]);
        inverse_blocks[k] = DenseLU(betti.op.block(Quantity::displacement, nodes, p)).inverse();
      }
  };
  const BlasThreads one(1);
  ranks.together([&] { parallel_for(inverse_blocks.size(), 4, invert); });
}

template <int dim>
double Exterior<dim>::displacement_unit() const
{
  return betti.surface().frame().length / material.shear_modulus();
}

template <int dim>
SymmetricTensor<2, dim> Exterior<dim>::remote_strain(const Loads<dim> &loads) const
{
  if (settings.reference_state == ReferenceState::in_situ)
    return {};
  SymmetricTensor<2, dim> stress;
  ranks.together(
      [&] { stress = loads.implementation().remote_stress(space.surface.node(0).position); });
  return strain_under(stress, material);
}

template <int dim>
SurfaceLoads Exterior<dim>::of_loads(const Loads<dim> &loads) const
{
  const LoadSum<dim> &sum = loads.implementation();
  if (!sum.forces.empty() || sum.gravity.norm() > 0 || !sum.temperature_changes.empty())
    throw InputError("the solid around a mesh takes no total force, gravity or temperature. Those "
                     "on the mesh belong in its right-hand side.");
  if (sum.reference_state.value_or(settings.reference_state) != settings.reference_state)
    throw InputError("the loads have another reference state than the solid. Set it in "
                     "AdditionalData::reference_state.");
  for (const unsigned int id : loads.implementation().material_ids())
    if (!(settings.ground && id == ground_id) &&
        std::none_of(settings.cavities.cells.begin(), settings.cavities.cells.end(),
                     [&](const auto &cell) { return cell.material_id == id; }))
      throw InputError("a load acts on material id " + std::to_string(id) +
                       ", which no cavity has. Loads on the mesh belong in its right-hand side.");

  const Boundary<dim> &boundary = *betti.surface().boundary;
  if (boundary.ground)
    ranks.together([&] { check_ground_loads(boundary, sum); });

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
        if (boundary.ground && node.material_id == ground_id)
        {
          const bool is_distant =
              boundary.ground->remoteness(boundary.frame.from_user(to_vec(node.position))) > 1;
          return (is_distant ? 0. : 1.) * stress * node.normal -
                 sum.traction_of_regions(node.position, node.normal, ground_id);
        }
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

  return {space.project(space.sample([&](const auto &node) { return strain * node.position; })),
          traction};
}

template <int dim>
Disturbance Exterior<dim>::on_cavities(const SurfaceLoads &loads) const
{
  return {Values(root_weights.size()),
          plus(times(loads.traction, space.on_interface), loads.traction, -1), Values(dim)};
}

template <int dim>
void Exterior<dim>::add_displacement(const Values &trace, Disturbance &disturbance) const
{
  disturbance.displacement =
      plus(std::move(disturbance.displacement), space.at_nodes(trace), 1 / displacement_unit());
}

// A plane cannot bear a net force, so it follows a mesh that is held. In those directions its
// translation is an unknown, and the net force an equation. In the others the translation is zero.
// That of a half plane is what its reference asks for.
template <int dim>
Values Exterior<dim>::state_of(const Disturbance &disturbance) const
{
  const auto &[displacement, traction, translation] = disturbance;
  const CauchyData data{displacement, traction};
  Values state = scaled(times(betti.right_hand_side(data), root_weights), -1);

  Values force(dim);
  for (std::size_t k = 0; k < traction.size(); ++k)
    force[k % dim] += space.weights[k] * traction[k];
  ranks.sum(force);
  const Tensor<1, dim> shift = root_area * to_point(entry<dim>(translation, 0));
  const Tensor<1, dim> rows =
      dim == 2 && settings.ground
          ? shift + root_area *
                        to_point(offset_from_reference(betti, at_held_nodes(betti.surface(), data)))
          : shift + held_directions * (to_point(entry<dim>(force, 0)) / root_area - shift);
  for (std::size_t d = 0; d < n_force_rows(); ++d)
    state.push_back(rows[d]);
  return joined(joined(joined(std::move(state), displacement), traction), translation);
}

template <int dim>
Values Exterior<dim>::residual_in(const Values &state, const std::size_t begin) const
{
  return slice(state, begin, root_weights.size() + n_force_rows());
}

template <int dim>
Disturbance Exterior<dim>::disturbance_in(const Values &state, const std::size_t begin) const
{
  const std::size_t n = root_weights.size(), first = begin + n + n_force_rows();
  return {slice(state, first, n), slice(state, first + n, n), slice(state, first + 2 * n, dim)};
}

template <int dim>
Values Exterior<dim>::beyond_traces(const Values &nodal) const
{
  return plus(times(nodal, space.on_interface), space.at_nodes(space.project(nodal)), -1);
}

// H is near the identity, so a residual is nearly the displacement that causes it. What the traces
// cannot take of it varies within a face, where G is near its diagonal blocks.
template <int dim>
typename Exterior<dim>::Correction Exterior<dim>::correction(const Values &residual) const
{
  const std::size_t n = root_weights.size();
  const Values nodal = over(slice(residual, 0, n), root_weights);
  const Values trace = space.project(nodal);

  const Values rough = plus(times(nodal, space.on_interface), space.at_nodes(trace), -1);
  const Discretization<dim> &surface = betti.surface();
  Values traction(n);
  for (std::size_t k = 0; k < inverse_blocks.size(); ++k)
  {
    const Dense &inverse = inverse_blocks[k];
    const std::size_t first =
        dim * (surface.nodes.first[surface.begin_patch + k] - surface.begin_node());
    for (std::size_t j = 0; j < inverse.columns; ++j)
      for (std::size_t i = 0; i < inverse.rows; ++i)
        traction[first + i] += inverse(i, j) * rough[first + j];
  }

  Values translation = scaled(slice(residual, n, n_force_rows()), 1 / root_area);
  translation.resize(dim);
  ranks.sum(translation);
  Values displacement = plus(nodal, times(nodal, space.on_interface), -1);
  for (std::size_t k = 0; k < n; ++k)
    displacement[k] -= space.on_interface[k] * translation[k % dim];
  return {scaled(trace, displacement_unit()), {displacement, beyond_traces(traction), translation}};
}

// The traction is the unknown of an equation of the first kind. Its part in the trace space is
// preconditioned with the half Laplacian, which is of the opposite order.
template <int dim>
Disturbance Exterior<dim>::displace(const Values &displacement, const SurfaceLoads &loads,
                                    SolveStatistics &statistics) const
{
  KrylovSystem system;
  system.correction = [&](const Values &direction)
  {
    auto [trace, disturbance] = correction(direction);
    disturbance.traction =
        plus(std::move(disturbance.traction), space.at_nodes(space.half_laplacian(trace)),
             -half_space_stiffness * material.shear_modulus());
    return state_of(disturbance);
  };
  system.image = [&](const Values &state)
  {
    return residual_in(state);
  };
  system.ranks = ranks;

  Disturbance given = on_cavities(loads);
  add_displacement(plus(displacement, loads.remote_displacement, -1), given);
  Values state = state_of(given);
  const Values residual = residual_in(state);
  system.scale = norm(residual, ranks) + norm(times(loads.traction, root_weights), ranks);
  statistics = solve_by_fgmres(system, Values(residual.size()), state, settings.tolerance,
                               settings.max_iterations);
  return disturbance_in(state);
}

template <int dim>
Solution<dim> Exterior<dim>::solution(const Disturbance &disturbance, const Loads<dim> &loads,
                                      const SolveStatistics &statistics) const
{
  const auto &surface = space.surface.discretization();
  const CauchyData data{ranks.gather(disturbance.displacement), ranks.gather(disturbance.traction)};

  // On cavities, the error shows in what the highest degree adds.
  const auto lower = surface->with_degree(std::max(1, surface->degree - 1));
  const CauchyData check{at_nodes_of(*lower, *surface, data.displacement),
                         at_nodes_of(*lower, *surface, data.traction)};
  const Tensor<1, dim> translation =
      displacement_unit() * to_point(entry<dim>(disturbance.translation, 0));
  return Solution<dim>(SolvedProblem<dim>{
      DirectUnknowns<dim>{betti.op.quadrature, accuracy, betti.op.materials, data, lower, check},
      Loading<dim>(*surface, {material}, loads),
      statistics,
      {},
      {},
      {n_faces, translation, remote_strain(loads)}});
}

template class Exterior<2>;
template class Exterior<3>;
} // namespace StringBEM::internal
