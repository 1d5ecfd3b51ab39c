#include "geometry/ghost_values.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
std::vector<double> fetch_all(const Discretization<dim> &surface,
                              const std::vector<std::size_t> &first, std::vector<double> own,
                              const std::size_t n)
{
  if (surface.ranks.size() == 1)
    return own;
  if (!surface.is_distributed())
    return surface.ranks.gather(own);
  return GhostValues(surface, first, std::vector<bool>(surface.patches.size(), true))
      .fetch(std::move(own), n);
}
} // namespace

template <int dim>
GhostValues::GhostValues(const Discretization<dim> &surface, const std::vector<std::size_t> &first,
                         const std::vector<bool> &is_wanted)
    : n_held(first.back()), owned{first[surface.begin_patch], first[surface.end_patch]}
{
  std::vector<Span> global;
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    if (is_wanted[p] && (p < surface.begin_patch || p >= surface.end_patch))
    {
      const std::size_t start = surface.global_start(p, first);
      global.push_back({start, start + wanted.emplace_back(Span{first[p], first[p + 1]}).size()});
    }
  const std::size_t start = surface.ranks.offsets(owned.size())[surface.ranks.rank()];
  exchange = Exchange(surface.ranks, {start, start + owned.size()}, global);
}

std::vector<double> GhostValues::fetch(std::vector<double> own, const std::size_t n) const
{
  std::vector<double> copies(n * exchange.n_copies());
  exchange.fetch(own.data(), n, copies.data());
  if (n_held == owned.size())
    return own;
  std::vector<double> held(n * n_held);
  std::copy(own.begin(), own.end(), held.begin() + n * owned.begin);
  const double *next = copies.data();
  for (const Span &span : wanted)
    std::copy_n(std::exchange(next, next + n * span.size()), n * span.size(),
                &held[n * span.begin]);
  return held;
}

std::vector<double> GhostValues::sum_at_owners(const std::vector<double> &held,
                                               const std::size_t n) const
{
  std::vector<double> own = part_of(held, n * owned.begin, n * owned.end), copies;
  for (const Span &span : wanted)
    std::copy_n(&held[n * span.begin], n * span.size(), std::back_inserter(copies));
  exchange.add_to_owners(copies.data(), n, own.data());
  return own;
}

template <int dim>
std::vector<double> at_held_nodes(const Discretization<dim> &surface, const NodeSet<dim> &nodes,
                                  std::vector<double> own, const std::size_t n)
{
  return fetch_all(surface, nodes.first, std::move(own), n);
}

template <int dim>
std::vector<double> on_held_patches(const Discretization<dim> &surface, std::vector<double> own,
                                    const std::size_t n)
{
  std::vector<std::size_t> first(surface.patches.size() + 1);
  std::iota(first.begin(), first.end(), 0);
  return fetch_all(surface, first, std::move(own), n);
}

template GhostValues::GhostValues(const Discretization<2> &, const std::vector<std::size_t> &,
                                  const std::vector<bool> &);
template std::vector<double> at_held_nodes(const Discretization<2> &, const NodeSet<2> &,
                                           std::vector<double>, std::size_t);
template std::vector<double> on_held_patches(const Discretization<2> &, std::vector<double>,
                                             std::size_t);
template GhostValues::GhostValues(const Discretization<3> &, const std::vector<std::size_t> &,
                                  const std::vector<bool> &);
template std::vector<double> at_held_nodes(const Discretization<3> &, const NodeSet<3> &,
                                           std::vector<double>, std::size_t);
template std::vector<double> on_held_patches(const Discretization<3> &, std::vector<double>,
                                             std::size_t);
} // namespace StringBEM::internal
