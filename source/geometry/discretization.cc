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

template <int dim>
std::size_t first_patch_of(const unsigned int rank, const Discretization<dim> &surface)
{
  const std::size_t p = surface.nodes.patch_of(surface.nodes.size() * rank / surface.ranks.size());
  return p < surface.patches.size() ? std::min(p, surface.partner_of(p)) : p;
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
Discretization<dim>::Discretization(std::shared_ptr<const Boundary<dim>> boundary,
                                    std::vector<Patch<dim>> all_patches, const int degree,
                                    const Ranks &ranks)
    : boundary(std::move(boundary)), patches(with_twins(std::move(all_patches))), degree(degree),
      nodes(patches, [&](CellShape) { return degree; }), locator(patches), ranks(ranks),
      begin_patch(first_patch_of(ranks.rank(), *this)),
      end_patch(first_patch_of(ranks.rank() + 1, *this))
{
}

template struct NodeSet<2>;
template struct NodeSet<3>;
template struct Discretization<2>;
template struct Discretization<3>;
} // namespace StringBEM::internal
