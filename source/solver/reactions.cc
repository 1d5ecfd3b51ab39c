#include "solver/reactions.h"

#include "base/batch.h"
#include "base/convert.h"
#include "operators/rigid_motions.h"

namespace StringBEM::internal
{
namespace
{
/** Where the supports' tractions all but cancel, the mismatch is relative to this share of them. */
constexpr double share_of_tractions = 0.02;

/** The forces on one body, with their moments about its centre. */
struct Balance
{
  /** Of all that acts on it, of its weight, and of each support. */
  Resultant sum, weight;
  std::vector<Resultant> supports;

  /** The integrals of the magnitudes of the loads and of the reactions, and the area. */
  double gross_load = 0, gross_reaction = 0, area = 0;

  /** The number of nodes that supports hold. */
  double n_held = 0;

  double mismatch(const double radius, const double least_stress) const
  {
    double force = std::max({gross_load + norm(weight.force), share_of_tractions * gross_reaction,
                             least_stress * area});
    for (const Resultant &resultant : supports)
      force = std::max({force, norm(resultant.force), norm(resultant.moment) / radius});
    return n_held == 0 || force == 0
               ? 0
               : std::max(norm(sum.force) / force, norm(sum.moment) / (radius * force));
  }
};

template <int dim>
void add_force(const Vec<dim> &force, const Vec<dim> &arm, Resultant &resultant)
{
  resultant.force += resized<3>(force);
  resultant.moment += cross(resized<3>(arm), resized<3>(force));
}
} // namespace

template <int dim>
Reactions<dim> find_reactions(const Discretization<dim> &surface, const Loading<dim> &loading,
                              const CauchyData &data, const double least_stress)
{
  const auto &supports = loading.solid.supports;
  if (supports.empty())
    return {};
  const NodeSet<dim> &nodes = surface.nodes;
  const Frame<dim> &frame = surface.frame();
  std::vector<Box<dim>> boxes(surface.boundary->n_bodies + 1);
  for (const Subdomain<dim> &subdomain : surface.boundary->subdomains)
    boxes[subdomain.body.value_or(boxes.size() - 1)]
        .include(subdomain.box.lower)
        .include(subdomain.box.upper);
  std::vector<Balance> balances;
  std::vector<Resultant> totals;

  const auto add_node = [&](const std::size_t p, const std::size_t node)
  {
    const std::size_t body = surface.body_of(p).value_or(boxes.size() - 1);
    Balance &balance = balances[body];
    const Vec<dim> &x = nodes.positions[node], &normal = nodes.normals[node],
                   arm = x - boxes[body].centre();
    const double area = nodes.weights[node];
    const Vec<dim> particular =
        to_vec(loading.particular_stress(surface.subdomain_of(p), x) * to_point(normal));
    const Vec<dim> load = loading.traction(surface.patches[p], x, normal);
    add_force(-area * particular, arm, balance.weight);
    add_force(area * (load - particular), arm, balance.sum);
    balance.gross_load += area * norm(load);
    balance.area += area;
    const Vec<dim> displacement = entry<dim>(data.displacement, node) +
                                  loading.particular_displacement(surface.subdomain_of(p), x);
    loading.support(surface.patches[p], normal)
        .share_out(entry<dim>(data.traction, node) + particular - load, displacement,
                   [&](const std::size_t s, const Vec<dim> &traction)
                   {
                     add_force(area * traction, arm, balance.sum);
                     add_force(area * traction, arm, balance.supports[s]);
                     ++balance.n_held;
                     add_force(area * traction, frame.to_user(x), totals[s]);
                     balance.gross_reaction += area * norm(traction);
                   });
  };
  const auto add_nodes = [&]
  {
    balances.assign(boxes.size(), {{}, {}, std::vector<Resultant>(supports.size())});
    totals.assign(supports.size(), {});
    for (std::size_t p = surface.counted().begin_patch; p < surface.counted().end_patch; ++p)
      for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
        add_node(p, node);
  };
  surface.ranks.together([&] { run_in_batches(add_nodes); });
  const auto each_number = [](Resultant &resultant, const auto &f)
  {
    std::for_each(resultant.force.begin(), resultant.force.end(), f);
    std::for_each(resultant.moment.begin(), resultant.moment.end(), f);
  };
  sum_numbers(totals, surface.boundary->holders, each_number);
  sum_numbers(balances, surface.boundary->holders,
              [&](Balance &balance, const auto &f)
              {
                each_number(balance.sum, f);
                each_number(balance.weight, f);
                for (Resultant &support : balance.supports)
                  each_number(support, f);
                for (double *number :
                     {&balance.gross_load, &balance.gross_reaction, &balance.area, &balance.n_held})
                  f(*number);
              });

  Reactions<dim> reactions;
  const double unit = std::pow(frame.length, dim - 1);
  for (std::size_t s = 0; s < supports.size(); ++s)
  {
    Reaction<dim> &own = reactions.by_name[supports[s].name];
    own.force += unit * to_point(resized<dim>(totals[s].force));
    own.moment += unit * to_point(totals[s].moment);
  }
  for (unsigned int body = 0; body < surface.boundary->n_bodies; ++body)
    reactions.mismatch = std::max(
        reactions.mismatch, balances[body].mismatch(norm(boxes[body].extent()) / 2, least_stress));
  return reactions;
}

template Reactions<2> find_reactions(const Discretization<2> &, const Loading<2> &,
                                     const CauchyData &, double);
template Reactions<3> find_reactions(const Discretization<3> &, const Loading<3> &,
                                     const CauchyData &, double);
} // namespace StringBEM::internal
