#include "geometry/discretization.h"

#include "base/parallel.h"

namespace StringBEM::internal
{
namespace
{
template <int dim>
std::vector<Patch<dim>> with_twins(std::vector<Patch<dim>> patches)
{
  std::vector<Patch<dim>> all;
  all.reserve(patches.size());
  for (Patch<dim> &patch : patches)
    if (!patch.is_twin && all.emplace_back(std::move(patch)).other_component)
      all.push_back(all.back().twin());
  return all;
}

/** Gives each rank about as many nodes of a whole surface, and both sides of an interface. */
template <int dim>
HeldPatches<dim> shared_out(std::vector<Patch<dim>> patches, const int degree, const Ranks &ranks)
{
  std::vector<std::size_t> ends;
  ends.reserve(patches.size());
  for (const Patch<dim> &patch : patches)
    ends.push_back((ends.empty() ? 0 : ends.back()) + lattice_size(patch.shape(), degree));
  const auto first_patch_of = [&](const unsigned int rank) -> std::size_t
  {
    const std::size_t p =
        std::upper_bound(ends.begin(), ends.end(), ends.back() * rank / ranks.size()) -
        ends.begin();
    return p < patches.size() && patches[p].is_twin ? p - 1 : p;
  };
  const std::size_t begin = first_patch_of(ranks.rank()), end = first_patch_of(ranks.rank() + 1);
  return {std::move(patches), begin, end, {}, ends.size()};
}
} // namespace

template <int dim>
NodeSet<dim>::NodeSet(const std::vector<Patch<dim>> &patches,
                      const std::function<int(CellShape)> &degree)
    : first{0}
{
  for (const Patch<dim> &patch : patches)
  {
    elements.push_back(&Element::get(patch.shape(), degree(patch.shape())));
    first.push_back(first.back() + elements.back()->size());
  }
  positions.resize(first.back());
  normals.resize(first.back());
  weights.resize(first.back());
  parallel_for(patches.size(), 64,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t p = begin; p < end; ++p)
                   for (std::size_t k = 0; k < elements[p]->size(); ++k)
                   {
                     const Jet<dim> jet = patches[p].map.jet(elements[p]->nodes[k]);
                     positions[first[p] + k] = jet.position;
                     normals[first[p] + k] = jet.normal();
                     weights[first[p] + k] = elements[p]->weights[k] * norm(jet.area_normal());
                   }
               });
}

template <int dim>
Discretization<dim>::Discretization(const std::shared_ptr<const Boundary<dim>> &boundary,
                                    std::vector<Patch<dim>> patches, const int degree,
                                    const Ranks &ranks, const Reach<dim> &reach)
    : Discretization(boundary,
                     boundary->holders.size() > 1
                         ? with_ghosts(std::move(patches), reach, ranks)
                         : shared_out(with_twins(std::move(patches)), degree, ranks),
                     degree, ranks)
{
}

template <int dim>
Discretization<dim>::Discretization(std::shared_ptr<const Boundary<dim>> boundary,
                                    HeldPatches<dim> held, const int degree, const Ranks &ranks)
    : boundary(std::move(boundary)), patches(std::move(held.patches)), degree(degree),
      nodes(patches, [&](CellShape) { return degree; }), locator(patches), ranks(ranks),
      begin_patch(held.begin), end_patch(held.end), patch_numbers(std::move(held.numbers)),
      n_all_patches(held.n_all), first_number(held.first_number)
{
}

template <int dim>
void Discretization<dim>::require_whole(const std::string &what) const
{
  if (is_distributed())
    throw InputError(what + " needs the whole surface on each rank, but this one is distributed. "
                            "Make it from a serial triangulation or a SurfaceMesh.");
}

template struct NodeSet<2>;
template struct NodeSet<3>;
template struct Discretization<2>;
template struct Discretization<3>;
} // namespace StringBEM::internal
