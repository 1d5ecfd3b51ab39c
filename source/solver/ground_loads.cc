#include "solver/ground_loads.h"

#include "base/batch.h"
#include "base/convert.h"
#include "geometry/refinement.h"

namespace StringBEM::internal
{
namespace
{
/** A patch resolves a load if its polynomial misses less than this share of the whole. */
constexpr double missed_share = 2e-5;

/** A load with a jump is never resolved. Its patches stop at this many nodes. */
constexpr std::size_t max_added_nodes = 6000;

/** Along each side of a patch, so that a load that falls between its nodes is seen. */
constexpr int samples_per_side = 40;

/** The integrals over a patch of a traction's magnitude, and of what its nodes miss of it. */
template <int dim>
Vec<2> load_and_miss(const Patch<dim> &patch, const int degree, const Loading<dim> &loading)
{
  const auto traction = [&](const Jet<dim> &jet)
  {
    return loading.traction(patch, jet.position, jet.normal());
  };
  const Element &element = Element::get(patch.shape(), degree);
  std::vector<double> values(dim * element.size()), coefficients(values.size());
  for (std::size_t k = 0; k < element.size(); ++k)
    add_to_entry(values, k, traction(patch.map.jet(element.nodes[k])));
  element.expand(values.data(), dim, coefficients.data());
  const bool is_seen =
      std::any_of(values.begin(), values.end(), [](const double value) { return value != 0; });
  const std::vector<Ref> samples = lattice(patch.shape(), samples_per_side);
  Vec<2> sums{};
  for (const Ref &sample : samples)
  {
    const Ref at =
        centroid(patch.shape()) + (1 - 1. / samples_per_side) * (sample - centroid(patch.shape()));
    const Jet<dim> jet = patch.map.jet(at);
    const Vec<dim> load = traction(jet),
                   miss = is_seen ? load - element.value<dim>(coefficients.data(), at) : load;
    sums += (norm(jet.area_normal()) / samples.size()) * Vec<2>{{norm(load), norm(miss)}};
  }
  return sums;
}

template <int dim>
std::vector<Patch<dim>> resolve(const Discretization<dim> &surface, const Loading<dim> &loading)
{
  struct Piece
  {
    Patch<dim> patch;
    Vec<2> sums;
  };
  std::vector<Piece> pieces;
  const auto add = [&](const Patch<dim> &patch)
  {
    pieces.push_back(
        {patch, patch.material_id == ground_id
                    ? in_batches([&] { return load_and_miss(patch, surface.degree, loading); })
                    : Vec<2>{}});
  };
  std::for_each(surface.patches.begin(), surface.patches.end(), add);
  const auto cut_where = [&](const std::function<bool(const Piece &)> &is_too_large)
  {
    const std::vector<Piece> before = std::exchange(pieces, {});
    for (const Piece &piece : before)
    {
      std::vector<Patch<dim>> children;
      if (piece.patch.material_id == ground_id && is_too_large(piece))
        append_children(piece.patch, Split::both, children);
      else
        pieces.push_back(piece);
      std::for_each(children.begin(), children.end(), add);
    }
    return pieces.size() > before.size();
  };

  constexpr int max_levels = 20;
  const std::size_t max_pieces =
      pieces.size() +
      max_added_nodes / lattice_size(surface.patches.back().shape(), surface.degree);
  double total = 0;
  for (int level = 0; level < max_levels && pieces.size() < max_pieces; ++level)
  {
    total =
        std::accumulate(pieces.begin(), pieces.end(), 0.,
                        [](const double sum, const Piece &piece) { return sum + piece.sums[0]; });
    if (!cut_where([&](const Piece &piece) { return piece.sums[1] > missed_share * total; }))
      break;
  }

  // The displacement around a load varies over the distance from it.
  constexpr double loaded_share = 1e-3, same_size = 1.5;
  std::vector<std::pair<Vec<dim>, double>> loaded;
  for (const Piece &piece : pieces)
    if (piece.sums[0] > loaded_share * total)
      loaded.emplace_back(piece.patch.centre, piece.patch.radius);
  const auto is_too_close = [&](const Piece &piece)
  {
    return std::any_of(loaded.begin(), loaded.end(),
                       [&](const auto &other)
                       {
                         return piece.patch.radius >
                                std::max(same_size * other.second,
                                         surface.boundary->ground->coarseness *
                                             norm(piece.patch.centre - other.first));
                       });
  };
  while (cut_where(is_too_close))
    continue;
  std::vector<Patch<dim>> patches;
  patches.reserve(pieces.size());
  for (Piece &piece : pieces)
    patches.push_back(std::move(piece.patch));
  return patches;
}
} // namespace

template <int dim>
void check_ground_loads(const Boundary<dim> &boundary, const LoadSum<dim> &loads)
{
  constexpr double negligible = 1e-6, furthest = 1e3, fading = 1e-2;
  for (const auto &[force, region] : loads.forces)
    if (region.implementation() && region.contains(ground_id))
      throw InputError(
          "a force cannot be spread over the unbounded ground. Mesh a footprint for it.");
  const GroundLayout<dim> &ground = *boundary.ground;
  dealii::Point<dim> up;
  up[dim - 1] = 1;
  const auto in_situ = [&](const Vec<dim> &x)
  {
    return loads.remote_stress(to_point(boundary.frame.to_user(x)));
  };
  const double size = in_situ(ground.centre - ground.scale * to_vec(up)).norm();
  double largest_settlement = 0;
  for (const Patch<dim> &cell : boundary.cells)
  {
    if (cell.material_id != ground_id || ground.remoteness(cell.centre) > furthest)
      continue;
    Vec<dim> on_level = cell.centre;
    on_level[dim - 1] = ground.centre[dim - 1];
    if (const dealii::Tensor<1, dim> traction = in_situ(on_level) * up;
        traction.norm() > negligible * size)
      throw InputError("the remote stress leaves a traction of " + format(to_vec(traction), 4) +
                       " on the level ground, at " + boundary.frame.describe(on_level) +
                       ". Its vertical and shear parts must vanish at the ground's level.");
    // In 3D that is the force over the distance, which is about the patch's size. In 2D it is the
    // force.
    const double settlement =
        cell.radius *
        loads.traction_of_regions(to_point(boundary.frame.to_user(cell.centre)), up, ground_id)
            .norm();
    if (ground.remoteness(cell.centre) < furthest / 3)
      largest_settlement = std::max(largest_settlement, settlement);
    else if (settlement > fading * largest_settlement)
      throw InputError("the load on the ground does not die out toward " +
                       boundary.frame.describe(cell.centre) +
                       ", so its settlement is infinite. Confine it to a region.");
  }
}

template <int dim>
std::shared_ptr<const Discretization<dim>>
resolving_ground_loads(const std::shared_ptr<const Discretization<dim>> &surface,
                       const Loading<dim> &loading)
{
  if (loading.loads.material_ids().count(ground_id) == 0)
    return surface;
  std::vector<Patch<dim>> patches;
  surface->ranks.together([&] { patches = resolve(*surface, loading); });
  return patches.size() == surface->patches.size() ? surface
                                                   : surface->with_patches(std::move(patches));
}

template void check_ground_loads(const Boundary<2> &, const LoadSum<2> &);
template std::shared_ptr<const Discretization<2>>
resolving_ground_loads(const std::shared_ptr<const Discretization<2>> &, const Loading<2> &);
template void check_ground_loads(const Boundary<3> &, const LoadSum<3> &);
template std::shared_ptr<const Discretization<3>>
resolving_ground_loads(const std::shared_ptr<const Discretization<3>> &, const Loading<3> &);
} // namespace StringBEM::internal
