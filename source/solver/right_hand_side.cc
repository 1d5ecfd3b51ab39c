#include "solver/right_hand_side.h"

#include "base/batch.h"
#include "base/convert.h"

namespace StringBEM::internal
{
namespace
{
/** The values of `field(patch, node)` at this rank's nodes. Collective. */
template <int dim, typename Field>
std::vector<double> sample_nodes(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                 const Field &field)
{
  const std::size_t offset = nodes.first[surface.begin_patch];
  const auto sample = [&]
  {
    std::vector<double> own(dim * (nodes.first[surface.end_patch] - offset));
    for (std::size_t p = surface.begin_patch; p < surface.end_patch; ++p)
      for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
        add_to_entry<dim>(own, node - offset, field(p, node));
    return own;
  };
  std::vector<double> values;
  surface.ranks.together([&] { values = in_batches(sample); });
  return values;
}

/**
 * The stiffer side of an interface takes the jump of the particular traction, and the other that of
 * the displacement. So neither has a given part that is far larger than its solution.
 */
template <int dim>
bool is_stiffer_side(const Discretization<dim> &surface, const Loading<dim> &loading,
                     const std::size_t p)
{
  const auto key = [&](const std::size_t side)
  {
    return std::pair(loading.material(surface.zone_of(side)).shear_modulus(), side);
  };
  return key(p) > key(surface.partner_of(p));
}

/** The part of a traction at this rank's nodes that drives the motions. Collective. */
template <int dim>
std::vector<double> driving_part(const Discretization<dim> &surface,
                                 const std::vector<FreeMotion<dim>> &motions,
                                 const std::vector<double> &traction)
{
  const std::vector<RigidMotion<dim>> parts =
      part_along(motions, RigidMotions<dim>(surface, surface.nodes), traction);
  return sample_nodes(surface, surface.nodes,
                      [&](const std::size_t p, const std::size_t node)
                      {
                        const auto body = surface.body_of(p);
                        return body ? parts[*body](surface.nodes.positions[node]) : Vec<dim>{};
                      });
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
  sum = surface.boundary->holders.sum(sum);
  return sum / surface.boundary->holders.sum(total);
}

/** Without the rounding errors of its components, which would only distract. */
Vec<3> cleaned(Vec<3> vector, const double size)
{
  constexpr double rounding = 1e-6;
  for (double &x : vector)
    x = std::abs(x) < rounding * size ? 0 : x;
  return vector;
}

template <int dim>
std::string describe_imbalance(const Discretization<dim> &surface, const Vec<3> &centroid,
                               const Resultant &resultant, const Vec<2> &gross)
{
  const double length = surface.frame().length;
  const Vec<3> force = std::pow(length, dim - 1) * cleaned(resultant.force, gross[0]);
  const Vec<3> moment = std::pow(length, dim) * cleaned(resultant.moment, gross[1]);
  return "the load on the free body is not in equilibrium: its net force is " +
         format(resized<dim>(force), 4) + " and its net moment " +
         (dim == 2 ? format(moment[2]) : format(moment, 4)) + " about " +
         surface.frame().describe(resized<dim>(centroid)) +
         ". Hold it by a support, or add the tractions that balance it.";
}

/** Names the motion that a load drives: its translation if that is free by itself, and else its
 * axis. */
template <int dim>
std::string describe_motion(const Discretization<dim> &surface,
                            const std::vector<FreeMotion<dim>> &motions, const unsigned int body,
                            const RigidMotion<dim> &driven)
{
  // The motions are orthonormal, so a translation is among them if the rotations of its parts
  // cancel.
  constexpr double negligible = 1e-3;
  Vec<3> translation{}, rotation{};
  for (const FreeMotion<dim> &free : motions)
    if (const double share = dot(free.motion.translation, driven.translation); free.body == body)
    {
      translation += share * free.motion.translation;
      rotation += share * free.motion.rotation;
    }
  const std::string start = "the load drives a motion that the supports leave free: ",
                    remedy = ". Add a support that hinders it.";
  if (norm(driven.translation) > negligible * norm(driven.rotation) &&
      norm(rotation) < negligible * norm(translation))
    return start + "a translation along " +
           format(resized<dim>(cleaned(unit(driven.translation), 1)), 3) + " of the body around " +
           surface.frame().describe(resized<dim>(driven.centre)) + remedy;
  const Vec<3> on_axis = driven.centre + cross(driven.rotation, driven.translation) /
                                             dot(driven.rotation, driven.rotation);
  return start + "a rotation about " +
         (dim == 2
              ? ""
              : "the axis along " + format(cleaned(unit(driven.rotation), 1), 3) + " through ") +
         surface.frame().describe(resized<dim>(on_axis)) + remedy;
}
} // namespace

template <int dim>
std::vector<double> net_traction(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                 const Loading<dim> &loading)
{
  return sample_nodes(surface, nodes,
                      [&](const std::size_t p, const std::size_t node) -> Vec<dim>
                      {
                        const Patch<dim> &patch = surface.patches[p];
                        const Vec<dim> &x = nodes.positions[node], &normal = nodes.normals[node];
                        const auto particular = [&](const std::size_t side)
                        {
                          return to_vec(loading.particular_stress(surface.subdomain_of(side), x) *
                                        to_point(normal));
                        };
                        if (patch.other_component)
                          return is_stiffer_side(surface, loading, p)
                                     ? particular(surface.partner_of(p)) - particular(p)
                                     : Vec<dim>{};
                        // On the distant ground, even the rounding of the remote stress would add
                        // up to a large force.
                        if (surface.boundary->is_distant(patch))
                          return loading.traction(patch, x, normal);
                        const Vec<dim> net = loading.traction(patch, x, normal) - particular(p);
                        const LocalSupport<dim> support = loading.support(patch, normal);
                        return support.is_empty()
                                   ? net
                                   : support.free() *
                                         (net -
                                          support.stiffness * support.prescribed(x).displacement);
                      });
}

// On a support, the unknown is the total displacement in the free directions, which the springs
// feel.
template <int dim>
std::vector<double> net_displacement(const Discretization<dim> &surface,
                                     const Loading<dim> &loading)
{
  return sample_nodes(surface, surface.nodes,
                      [&](const std::size_t p, const std::size_t node) -> Vec<dim>
                      {
                        const Vec<dim> &x = surface.nodes.positions[node];
                        const auto particular = [&](const std::size_t side)
                        {
                          return loading.particular_displacement(surface.subdomain_of(side), x);
                        };
                        if (surface.patches[p].other_component)
                          return is_stiffer_side(surface, loading, p)
                                     ? Vec<dim>{}
                                     : particular(surface.partner_of(p)) - particular(p);
                        const LocalSupport<dim> support =
                            loading.support(surface.patches[p], surface.nodes.normals[node]);
                        return support.is_empty()
                                   ? Vec<dim>{}
                                   : support.prescribed(x).displacement - particular(p);
                      });
}

template <int dim>
RightHandSide make_right_hand_side(const Discretization<dim> &surface,
                                   const std::vector<FreeMotion<dim>> &motions,
                                   const Loading<dim> &loading)
{
  RightHandSide result{net_traction(surface, surface.nodes, loading)};
  if (motions.empty())
    return result;

  const RigidMotions<dim> bodies(surface, surface.nodes);
  const std::vector<double> excess = driving_part(surface, motions, result.values);
  const std::vector<Resultant> resultants = bodies.resultants(excess),
                               whole = bodies.resultants(result.values);
  const std::vector<double> gross_of_all = gross_loads(surface, bodies, result.values);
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
    const double imbalance = relative(resultants[body].force, resultants[body].moment);
    result.removed_imbalance = std::max(result.removed_imbalance, imbalance);

    // Meshing error: a floor, what the facets lose, and what the nodes miss of the load.
    constexpr double floor = 1e-3, ceiling = 5e-2;
    if (imbalance <= floor)
      continue;
    if (by_finer_rule.empty())
    {
      const NodeSet<dim> finer(surface.patches, [&](CellShape) { return surface.degree + 1; });
      by_finer_rule =
          RigidMotions<dim>(surface, finer).resultants(net_traction(surface, finer, loading));
    }
    const double missed = relative(whole[body].force - by_finer_rule[body].force,
                                   whole[body].moment - by_finer_rule[body].moment);
    if (imbalance <= std::min(ceiling, floor + faceting_error(surface, body) + 3 * missed))
      continue;
    const bool is_free =
        std::count_if(motions.begin(), motions.end(),
                      [&](const auto &free) { return free.body == body; }) == n_rigid_motions(dim);
    throw InputError(
        is_free ? describe_imbalance(surface, bodies.centroid(body), resultants[body], gross)
                : describe_motion(surface, motions, body, bodies.motion(body, resultants[body])));
  }
  std::transform(result.values.begin(), result.values.end(), excess.begin(), result.values.begin(),
                 std::minus());
  return result;
}

template <int dim>
std::vector<double> balanced_traction(const Discretization<dim> &surface,
                                      const std::vector<FreeMotion<dim>> &motions,
                                      const Loading<dim> &loading)
{
  std::vector<double> values = net_traction(surface, surface.nodes, loading);
  const std::vector<double> excess = driving_part(surface, motions, values);
  std::transform(values.begin(), values.end(), excess.begin(), values.begin(), std::minus());
  return values;
}

template <int dim>
std::vector<RigidMotion<dim>> drifts(const Discretization<dim> &surface,
                                     const std::vector<FreeMotion<dim>> &motions,
                                     const Loading<dim> &loading, std::vector<double> displacement)
{
  const std::vector<double> particular =
      sample_nodes(surface, surface.nodes,
                   [&](const std::size_t p, const std::size_t node)
                   {
                     return loading.particular_displacement(surface.subdomain_of(p),
                                                            surface.nodes.positions[node]);
                   });
  std::transform(displacement.begin(), displacement.end(), particular.begin(), displacement.begin(),
                 std::plus());
  return part_along(motions, RigidMotions<dim>(surface, surface.nodes), displacement);
}

template std::vector<double> net_traction(const Discretization<2> &, const NodeSet<2> &,
                                          const Loading<2> &);
template std::vector<double> net_displacement(const Discretization<2> &, const Loading<2> &);
template RightHandSide make_right_hand_side(const Discretization<2> &,
                                            const std::vector<FreeMotion<2>> &, const Loading<2> &);
template std::vector<double> balanced_traction(const Discretization<2> &,
                                               const std::vector<FreeMotion<2>> &,
                                               const Loading<2> &);
template std::vector<RigidMotion<2>> drifts(const Discretization<2> &,
                                            const std::vector<FreeMotion<2>> &, const Loading<2> &,
                                            std::vector<double>);
template std::vector<double> net_traction(const Discretization<3> &, const NodeSet<3> &,
                                          const Loading<3> &);
template std::vector<double> net_displacement(const Discretization<3> &, const Loading<3> &);
template RightHandSide make_right_hand_side(const Discretization<3> &,
                                            const std::vector<FreeMotion<3>> &, const Loading<3> &);
template std::vector<double> balanced_traction(const Discretization<3> &,
                                               const std::vector<FreeMotion<3>> &,
                                               const Loading<3> &);
template std::vector<RigidMotion<3>> drifts(const Discretization<3> &,
                                            const std::vector<FreeMotion<3>> &, const Loading<3> &,
                                            std::vector<double>);
} // namespace StringBEM::internal
