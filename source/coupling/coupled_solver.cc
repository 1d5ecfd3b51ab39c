#include <stringbem/coupling/coupled_solver.h>

#include "base/convert.h"
#include "base/format.h"
#include "coupling/exterior.h"
#include "coupling/interior.h"
#include "coupling/krylov.h"

namespace StringBEM
{
using namespace internal;

/**
 * With I the inner unknowns, G those on the interface, and P = M^-1 T' Q:
 *
 *   u_G = P (V rho + remote displacement)
 *   (K u - F)_I = 0
 *   A rho + given traction + T M^-1 (K u - F)_G = 0
 *
 * The state is (u, rho, A rho). The preconditioner takes the third residual for rho, and then
 * solves the second line roughly.
 */
template <int dim>
class internal::CoupledSystem
{
public:
  template <typename MatrixType>
  CoupledSystem(const ExteriorSolid<dim> &solid, const MatrixType &matrix,
                const InteriorSolver choice)
      : exterior(solid.implementation()), space(exterior->space),
        interior(make_interior(matrix,
                               {dim, exterior->unknowns, space.dofs,
                                [this](const Dof dof)
                                {
                                  return place_of(dof);
                                }},
                               choice)),
        n_dofs(exterior->unknowns.components.size()), n_values(space.weights.size())
  {
    find_rigid_motions();
    const Values contrasts = estimate_contrasts();
    for (const double contrast : contrasts)
      damping.push_back(contrast / (1 + contrast));
    const auto [softest, stiffest] = std::minmax_element(contrasts.begin(), contrasts.end());
    reduction = 1e-2 / std::max(1., *stiffest);

    // An inner force counts as the traction that would displace the solid as much.
    const double area = std::accumulate(space.areas.begin(), space.areas.end(), 0.) / space.size();
    row_weights.assign(n_dofs, 1 / (*softest * std::sqrt(area)));
    for (std::size_t r = 0; r < n_dofs; ++r)
      if (exterior->unknowns.components[r] >= dim)
        row_weights[r] /= std::sqrt(interior->pivots[r]);
  }

  std::pair<Values, ExteriorResponse<dim>> solve(const Values &rhs, const Loads<dim> &loads) const
  {
    const BoundaryValues given = exterior->of_loads(loads);
    const Values target = equations(rhs, plus(Values(n_values), given.traction, -1));

    KrylovSystem system;
    system.correction = [&](const Values &direction)
    {
      const Values density = over(slice(direction, n_dofs, n_values), exterior->root_weights);
      const BoundaryValues values = exterior->of_density(density);
      const Values forces = over(slice(direction, 0, n_dofs), row_weights);
      return joined(joined(extend(values.displacement, forces, reduction), density),
                    values.traction);
    };
    system.image = [&](const Values &state)
    {
      return equations(interior->multiply(slice(state, 0, n_dofs)),
                       slice(state, n_dofs + n_values, n_values));
    };
    system.scale = norm(equations(rhs, Values(n_values)), exterior->ranks) +
                   norm(equations(Values(n_dofs), given.traction), exterior->ranks);
    system.ranks = exterior->ranks;

    Values state(n_dofs + 2 * n_values);
    if (std::isfinite(system.scale))
      state = joined(extend(given.displacement, rhs, reduction / 100), Values(2 * n_values));
    const SolveStatistics statistics = solve_by_fgmres(
        system, target, state, exterior->settings.tolerance, exterior->settings.max_iterations);
    const Values traction = slice(state, n_dofs + n_values, n_values);
    if constexpr (dim == 2)
      require_no_reaction_of_the_plane(traction, given.traction);
    return {slice(state, 0, n_dofs),
            ExteriorResponse<dim>(std::make_shared<const ResponseData<dim>>(
                exterior, slice(state, n_dofs, n_values), plus(traction, given.traction), loads,
                statistics))};
  }

  const std::shared_ptr<const Exterior<dim>> exterior;

private:
  std::string place_of(const Dof dof) const
  {
    const auto entry = std::lower_bound(space.dofs.begin(), space.dofs.end(), dof);
    const auto node = space.surface.node(space.nearest_nodes[entry - space.dofs.begin()]);
    return format(to_vec<dim>(node.position));
  }

  /**
   * A plane follows a mesh that is held, but knows of that only through the constraints. If the
   * matrix holds it instead, the answer is right only where the layer comes to bear no net force.
   */
  void require_no_reaction_of_the_plane(const Values &of_layer, const Values &given) const
  {
    /** The part of all forces that the discretisation of a balanced load may leave over. */
    constexpr double negligible = 1e-3;
    Values sums(dim + 1);
    for (std::size_t k = 0; k < n_values; ++k)
    {
      sums[k % dim] += space.weights[k] * of_layer[k];
      sums[dim] += space.weights[k] * (std::abs(of_layer[k]) + std::abs(given[k]));
    }
    exterior->ranks.sum(sums);
    for (int d = 0; d < dim; ++d)
      if (interior->prescribes[d] && exterior->held_directions[d][d] == 0 &&
          std::abs(sums[d]) > negligible * sums[dim])
        throw InputError(std::string("the matrix holds the mesh along ") + "xy"[d] +
                         ", which puts a net force on the plane that depends on the size of the "
                         "mesh. In 2D, pass Dirichlet conditions in the constraints, and not "
                         "through MatrixTools::apply_boundary_values.");
  }

  /** Moves the entries on the interface out of a finite element vector, into a trace vector. */
  Values take_interface(Values &vector) const
  {
    Values values;
    for (const std::size_t row : space.owned_rows)
      values.push_back(std::exchange(vector[row], 0));
    return space.from_owned(values);
  }

  /** The u with the given trace, and with K u = `forces` inside. */
  Values extend(const Values &trace, const Values &forces, const double accuracy) const
  {
    Values u(n_dofs);
    const Values owned = space.to_owned(trace);
    for (std::size_t k = 0; k < owned.size(); ++k)
      u[space.owned_rows[k]] = owned[k];
    Values residual = plus(forces, interior->multiply(u), -1);
    take_interface(residual);
    Values inside = interior->solve(residual, accuracy);
    take_interface(inside);
    return plus(std::move(u), inside);
  }

  /**
   * The weighted left-hand sides, for forces on the mesh and a traction of the solid. A region that
   * is k times stiffer magnifies the tractions in the trace space k times, except for their net
   * force and moment. So just those are damped by 1 / (1 + k).
   */
  Values equations(Values forces, const Values &traction) const
  {
    const Values of_mesh = take_interface(forces);
    const Values of_solid = space.integrate(traction);
    const Values total = plus(of_mesh, of_solid);
    const Values projection = space.solve_mass(total);
    Values deforming = projection;
    for (const Values &motion : rigid_motions)
      deforming = plus(std::move(deforming), times(motion, space.sum_by_region(motion, total)), -1);
    const Values added = plus(space.solve_mass(of_mesh), times(deforming, damping), -1);
    return joined(times(std::move(forces), row_weights),
                  times(plus(traction, space.at_nodes(added)), exterior->root_weights));
  }

  /** Orthonormal in the norm of each closed surface. */
  void find_rigid_motions()
  {
    const Frame<dim> &frame = space.surface.discretization()->frame();
    const auto mass = [&](const Values &x)
    {
      return space.integrate(space.at_nodes(x));
    };
    for (int i = 0; i < dim; ++i)
      for (int j = i; j >= 0; --j)
      {
        Values motion = space.project(space.sample(
            [&](const auto &node)
            {
              const Vec<dim> x = frame.from_user(to_vec<dim>(node.position));
              dealii::Tensor<1, dim> value;
              value[j] = -x[i];
              value[i] = i == j ? 1 : x[j];
              return value;
            }));
        for (const Values &other : rigid_motions)
          motion = plus(motion, times(other, space.sum_by_region(other, mass(motion))), -1);
        Values sizes = space.sum_by_region(motion, mass(motion));
        for (double &size : sizes)
          size = std::sqrt(size);
        rigid_motions.push_back(over(motion, sizes));
      }
  }

  /**
   * For each entry of a trace vector, about how much stiffer its region is than the solid: the
   * ratio of their answers to a rough density, which keeps the volume in case the region does.
   */
  Values estimate_contrasts() const
  {
    Values rough(space.size());
    for (std::size_t i = 0; i < rough.size(); ++i)
      rough[i] = noise(i);
    const Values density = space.at_nodes(rough);
    const Values flux = space.integrate(space.sample([](const auto &node) { return node.normal; }));
    const Values normal = space.solve_mass(flux);
    Values trace = exterior->of_density(density).displacement;
    const Values swelling =
        over(space.sum_by_region(flux, trace), space.sum_by_region(flux, normal));
    trace = plus(std::move(trace), times(normal, swelling), -1);

    Values forces = interior->multiply(extend(trace, Values(n_dofs), 1e-2));
    Values contrasts = over(space.sum_by_region(trace, take_interface(forces)),
                            space.sum_by_region(trace, space.integrate(density)));
    for (double &contrast : contrasts)
      contrast = std::isfinite(contrast) ? std::clamp(std::abs(contrast), 1e-12, 1e12) : 1;
    return contrasts;
  }

  const TraceSpace<dim> &space;
  const std::unique_ptr<const Interior> interior;
  const std::size_t n_dofs, n_values;
  std::vector<Values> rigid_motions;
  Values damping, row_weights;
  double reduction = 0;
};

template <int dim>
CoupledSolver<dim>::CoupledSolver(const ExteriorSolid<dim> &exterior,
                                  const dealii::SparseMatrix<double> &matrix,
                                  const InteriorSolver interior)
    : data(std::make_shared<const CoupledSystem<dim>>(exterior, matrix, interior))
{
}

template <int dim>
CoupledSolver<dim>::CoupledSolver(const ExteriorSolid<dim> &exterior,
                                  const dealii::BlockSparseMatrix<double> &matrix,
                                  const InteriorSolver interior)
    : data(std::make_shared<const CoupledSystem<dim>>(exterior, matrix, interior))
{
}

#ifdef DEAL_II_WITH_TRILINOS
template <int dim>
CoupledSolver<dim>::CoupledSolver(const ExteriorSolid<dim> &exterior,
                                  const dealii::TrilinosWrappers::SparseMatrix &matrix,
                                  const InteriorSolver interior)
    : data(std::make_shared<const CoupledSystem<dim>>(exterior, matrix, interior))
{
}
#endif

template <int dim>
const DofEntries &CoupledSolver<dim>::owned_entries() const
{
  return data->exterior->unknowns.owned;
}

template <int dim>
std::pair<Values, ExteriorResponse<dim>>
CoupledSolver<dim>::solve_entries(const Values &rhs, const Loads<dim> &loads) const
{
  return data->solve(rhs, loads);
}

template class CoupledSolver<2>;
template class CoupledSolver<3>;
} // namespace StringBEM
