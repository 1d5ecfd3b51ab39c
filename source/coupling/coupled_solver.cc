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
 * The coupling of Johnson and Nedelec, with the direct string equation. With I the inner unknowns,
 * B those on the interface, and t the solid's traction less that of the remote stress:
 *
 *   (K u - F)_I = 0
 *   (K u - F)_B + T' Q (t + remote traction) = 0
 *   H T (u_B - remote displacement) - G t = 0
 *
 * The state is u, followed by that of the Exterior. Every state meets the second line, which sets
 * the part of t in the trace space. The preconditioner takes the third residual for u_B and for the
 * rest of t, and then solves the first line roughly.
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
                                  return format(to_vec<dim>(space.place_of(dof)));
                                }},
                               choice)),
        n_dofs(exterior->unknowns.components.size()), n_values(space.weights.size())
  {
    find_rigid_motions();
    double softest = 1, stiffest = 1;
    for (const double contrast : estimate_contrasts())
    {
      damping.push_back(contrast / (1 + contrast));
      softest = std::min(softest, contrast);
      stiffest = std::max(stiffest, contrast);
    }
    const Ranks &ranks = exterior->ranks;
    softest = ranks.min(softest);
    stiffest = ranks.max(stiffest);
    reduction = 1e-2 / stiffest;
    is_stiff = stiffest > stiff_contrast;

    // An inner force counts as the traction that would displace the solid or the mesh as much.
    const double area =
        ranks.sum(std::accumulate(space.areas.begin(), space.areas.end(), 0.)) / space.dofs.size();
    row_weights.assign(n_dofs, 1 / (softest * std::sqrt(area)));
    for (std::size_t r = 0; r < n_dofs; ++r)
      if (exterior->unknowns.components[r] >= dim)
        row_weights[r] /= std::sqrt(interior->pivots[r]);
  }

  std::pair<Values, ExteriorResponse<dim>> solve(const Values &rhs, const Loads<dim> &loads) const
  {
    const Ranks &ranks = exterior->ranks;
    const SurfaceLoads given = exterior->of_loads(loads);
    KrylovSystem system;
    system.correction = [&](const Values &direction)
    {
      auto [trace, disturbance] = exterior->correction(exterior->residual_in(direction, n_dofs));
      trace = softened(trace);
      exterior->add_displacement(trace, disturbance);
      const Values u = extend(trace, over(slice(direction, 0, n_dofs), row_weights), reduction);
      return state_of(u, Values(space.size()), std::move(disturbance));
    };
    system.image = [&](const Values &state)
    {
      return joined(inner_rows(interior->multiply(slice(state, 0, n_dofs))),
                    exterior->residual_in(state, n_dofs));
    };
    system.ranks = ranks;

    Values inner_forces = rhs;
    const Values on_interface = take_interface(inner_forces);
    system.scale =
        norm(inner_rows(rhs), ranks) +
        norm(times(space.at_nodes(space.solve_mass(on_interface)), exterior->root_weights), ranks) +
        norm(times(given.traction, exterior->root_weights), ranks);
    require_finite(system.scale);

    const Values trace = is_stiff ? softened(given.remote_displacement) : given.remote_displacement;
    Disturbance start = exterior->on_cavities(given);
    exterior->add_displacement(plus(trace, given.remote_displacement, -1), start);
    Values state =
        state_of(extend(trace, rhs, reduction / 100),
                 plus(on_interface, space.integrate(given.traction), -1), std::move(start));
    Values target = inner_rows(rhs);
    target.resize(n_dofs + exterior->residual_in(state, n_dofs).size());
    const SolveStatistics statistics = solve_by_fgmres(
        system, target, state, exterior->settings.tolerance, exterior->settings.max_iterations);

    const Disturbance disturbance = exterior->disturbance_in(state, n_dofs);
    if (dim == 2 && !exterior->settings.ground)
      require_no_reaction_of_the_plane(disturbance.traction, given.traction);
    return {slice(state, 0, n_dofs),
            ExteriorResponse<dim>(std::make_shared<const ResponseData<dim>>(
                exterior, disturbance, given, loads, statistics))};
  }

  const std::shared_ptr<const Exterior<dim>> exterior;

private:
  /**
   * A plane follows a mesh that is held, but knows of that only through the constraints. If the
   * matrix holds it instead, the answer is right only where the plane comes to bear no net force.
   */
  void require_no_reaction_of_the_plane(const Values &of_solid, const Values &given) const
  {
    /** The part of all forces that the discretisation of a balanced load may leave over. */
    constexpr double negligible = 1e-3;
    Values sums(dim + 1);
    for (std::size_t k = 0; k < n_values; ++k)
    {
      sums[k % dim] += space.weights[k] * of_solid[k];
      sums[dim] += space.weights[k] * (std::abs(of_solid[k]) + std::abs(given[k]));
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
    return values;
  }

  /** The u with the given trace, and with K u = `forces` inside. */
  Values extend(const Values &trace, const Values &forces, const double accuracy) const
  {
    Values u(n_dofs);
    for (std::size_t k = 0; k < trace.size(); ++k)
      u[space.owned_rows[k]] = trace[k];
    Values residual = plus(forces, interior->multiply(u), -1);
    take_interface(residual);
    Values inside = interior->solve(residual, accuracy);
    take_interface(inside);
    return plus(std::move(u), inside);
  }

  /** The weighted forces on the inner unknowns. */
  Values inner_rows(Values forces) const
  {
    take_interface(forces);
    return times(std::move(forces), row_weights);
  }

  /** Adds the traction that balances K u less the trace vector `applied`, and makes the state. */
  Values state_of(const Values &u, const Values &applied, Disturbance disturbance) const
  {
    Values forces = interior->multiply(u);
    const Values traction = space.solve_mass(plus(applied, take_interface(forces), -1));
    disturbance.traction = plus(std::move(disturbance.traction), space.at_nodes(traction));
    return joined(u, exterior->state_of(disturbance));
  }

  /**
   * A region that is k times stiffer answers a displacement with k times the traction, except for a
   * rigid motion. So this divides all the rest of a trace vector by 1 + k.
   */
  Values softened(const Values &trace) const
  {
    const Values moments = space.integrate(space.at_nodes(trace));
    Values deforming = trace;
    for (const Values &motion : rigid_motions)
      deforming =
          plus(std::move(deforming), times(motion, space.sum_by_region(motion, moments)), -1);
    return plus(trace, times(deforming, damping), -1);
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
   * ratio of their answers to a rough traction, which keeps the volume in case the region does.
   */
  Values estimate_contrasts() const
  {
    Values rough(space.size());
    for (std::size_t i = 0; i < rough.size(); ++i)
      rough[i] = noise(space.index_of(space.owned.indices[i]));
    const Values traction = space.at_nodes(rough);
    const Values flux = space.integrate(space.sample([](const auto &node) { return node.normal; }));
    const Values normal = space.solve_mass(flux);
    const Values state = exterior->state_of({Values(n_values), traction, Values(dim)});
    Values trace = exterior->correction(exterior->residual_in(state)).trace;
    const Values swelling =
        over(space.sum_by_region(flux, trace), space.sum_by_region(flux, normal));
    trace = plus(std::move(trace), times(normal, swelling), -1);

    Values forces = interior->multiply(extend(trace, Values(n_dofs), 1e-2));
    Values contrasts = over(space.sum_by_region(trace, take_interface(forces)),
                            space.sum_by_region(trace, space.integrate(traction)));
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

  /** The remote strain is the best start, unless it would stress a region this many times more. */
  static constexpr double stiff_contrast = 10;
  bool is_stiff = false;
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
