#include "solver/right_hand_side.h"

#include "base/convert.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
void check_material_ids(const Discretization<dim> &surface, const Loads<dim> &loads)
{
  const std::set<unsigned int> loaded = loads.implementation().material_ids();
  if (loaded.empty())
    return;
  std::set<unsigned int> present;
  for (const Patch<dim> &cell : surface.boundary->cells)
    present.insert(cell.material_id);
  for (const unsigned int id : loaded)
    if (present.count(id) == 0)
    {
      std::string valid;
      for (const unsigned int other : present)
        valid += (valid.empty() ? "" : ", ") + std::to_string(other);
      throw InputError("a load acts on material id " + std::to_string(id) +
                       ", which no cell has. The surface has: " + valid + ".");
    }
}

/** Per body, the sums of the magnitudes of the forces and moments that make up its resultant. */
template <int dim>
std::vector<double> gross_loads(const Discretization<dim> &surface,
                                const RigidMotions<dim> &rigid_motions,
                                const std::vector<double> &traction)
{
  return rigid_motions.template sum_on_bodies<2>(
      [&](const unsigned int body, const std::size_t node, const std::size_t owned)
      {
        const double force = surface.nodes.weights[node] * norm(entry<dim>(traction, owned));
        const Vec<3> arm = resized<3>(surface.nodes.positions[node]) - rigid_motions.centroid(body);
        return Vec<2>{{force, force * norm(arm)}};
      });
}

/** The relative error in the area of a body that the kinks between its facets suggest. */
template <int dim>
double faceting_error(const Discretization<dim> &surface, const unsigned int body)
{
  double sum = 0, total = 0;
  for (const Patch<dim> &cell : surface.boundary->cells)
    if (surface.boundary->components[cell.component].body == body)
    {
      double kink = 0;
      for (const double angle : cell.kinks)
        kink = std::max(kink, std::abs(angle) <= sharp_angle ? std::abs(angle) : 0);
      sum += std::pow(cell.radius, dim - 1) * kink * kink / 3;
      total += std::pow(cell.radius, dim - 1);
    }
  return sum / total;
}

template <int dim>
std::string describe(const Discretization<dim> &surface, const Vec<3> &centroid,
                     Resultant resultant, const Vec<2> &gross)
{
  const double length = surface.frame().length;
  const auto to_user = [](Vec<3> &vector, const double size, const double unit)
  {
    for (double &x : vector)
      x = std::abs(x) < 1e-9 * size ? 0 : unit * x;
  };
  to_user(resultant.force, gross[0], std::pow(length, dim - 1));
  to_user(resultant.moment, gross[1], std::pow(length, dim));
  return "the load on the free body is not in equilibrium: its net force is " +
         format(resized<dim>(resultant.force), 4) + " and its net moment " +
         (dim == 2 ? format(resultant.moment[2]) : format(resultant.moment, 4)) + " about " +
         surface.frame().describe(resized<dim>(centroid)) +
         ". Add the tractions of the supports that balance it.";
}
} // namespace

template <int dim>
std::vector<double> net_traction(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                 const Loads<dim> &loads)
{
  const LoadSum<dim> &sum = loads.implementation();
  const std::size_t offset = nodes.first[surface.begin_patch];
  std::vector<double> values(dim * (nodes.first[surface.end_patch] - offset));
  const auto evaluate = [&]
  {
    for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
      for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
      {
        const dealii::Point<dim> x = to_point(surface.frame().to_user(nodes.positions[node]));
        const dealii::Tensor<1, dim> normal = to_point(nodes.normals[node]);
        if (!sum.remote_stresses.empty())
        {
          const dealii::SymmetricTensor<2, dim> remote = sum.remote_stress(x);
          if (surface.boundary->domain == Domain::interior && remote.norm() > 0)
            throw InputError("a remote stress needs an unbounded solid, but the domain is "
                             "interior. Make it exterior, or apply the stress as a traction.");
          add_to_entry(values, node - offset, to_vec(-(remote * normal)));
        }
        add_to_entry(values, node - offset,
                     to_vec(sum.traction(x, normal, surface.patches[p].material_id)));
      }
  };
  surface.ranks.together(evaluate);
  return values;
}

template <int dim>
RightHandSide make_right_hand_side(const Discretization<dim> &surface,
                                   const RigidMotions<dim> &rigid_motions, const Loads<dim> &loads)
{
  check_material_ids(surface, loads);
  RightHandSide result{net_traction(surface, surface.nodes, loads)};
  if (surface.boundary->n_bodies == 0)
    return result;

  const std::vector<Resultant> resultants = rigid_motions.resultants(result.values);
  const std::vector<double> gross_of_all = gross_loads(surface, rigid_motions, result.values);
  std::vector<Resultant> by_finer_rule;
  for (unsigned int body = 0; body < resultants.size(); ++body)
  {
    const Vec<2> gross = entry<2>(gross_of_all, body);
    if (gross[0] == 0)
      continue;
    const auto relative = [&](const Vec<3> &force, const Vec<3> &moment)
    {
      return std::max(norm(force) / gross[0], norm(moment) / gross[1]);
    };
    const auto &[force, moment] = resultants[body];
    const double imbalance = relative(force, moment);
    result.removed_imbalance = std::max(result.removed_imbalance, imbalance);

    // Meshing error: a floor, what the facets lose, and what the nodes miss of the load.
    constexpr double floor = 1e-3, ceiling = 5e-2;
    if (imbalance <= floor)
      continue;
    if (by_finer_rule.empty())
    {
      const NodeSet<dim> finer(surface.patches, [&](CellShape) { return surface.degree + 1; });
      by_finer_rule =
          RigidMotions<dim>(surface, finer).resultants(net_traction(surface, finer, loads));
    }
    const double missed =
        relative(force - by_finer_rule[body].force, moment - by_finer_rule[body].moment);
    if (imbalance > std::min(ceiling, floor + faceting_error(surface, body) + 3 * missed))
      throw InputError(describe(surface, rigid_motions.centroid(body), resultants[body], gross));
  }

  rigid_motions.add_motions(-1, resultants, result.values);
  return result;
}

template <int dim>
std::vector<double> balanced_traction(const Discretization<dim> &surface, const Loads<dim> &loads)
{
  std::vector<double> values = net_traction(surface, surface.nodes, loads);
  const RigidMotions<dim> rigid_motions(surface, surface.nodes);
  rigid_motions.add_motions(-1, rigid_motions.resultants(values), values);
  return values;
}

template std::vector<double> balanced_traction(const Discretization<2> &, const Loads<2> &);
template std::vector<double> balanced_traction(const Discretization<3> &, const Loads<3> &);
template std::vector<double> net_traction(const Discretization<2> &, const NodeSet<2> &,
                                          const Loads<2> &);
template std::vector<double> net_traction(const Discretization<3> &, const NodeSet<3> &,
                                          const Loads<3> &);
template RightHandSide make_right_hand_side(const Discretization<2> &, const RigidMotions<2> &,
                                            const Loads<2> &);
template RightHandSide make_right_hand_side(const Discretization<3> &, const RigidMotions<3> &,
                                            const Loads<3> &);
} // namespace StringBEM::internal
