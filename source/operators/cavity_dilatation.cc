#include "operators/cavity_dilatation.h"

#include "base/convert.h"

#include <deal.II/base/symmetric_tensor.h>

namespace StringBEM::internal
{
namespace
{
/** The volume of a void and its moments about some origin, by the divergence theorem. */
template <int dim>
struct VoidMoments
{
  void add(const NodeSet<dim> &nodes, const std::size_t node, const Vec<dim> &origin)
  {
    const dealii::Tensor<1, dim> x = to_point(nodes.positions[node] - origin);
    const double cone = -nodes.weights[node] * (x * to_point(nodes.normals[node]));
    volume += cone / dim;
    first += cone / (dim + 1) * x;
    second += cone / (dim + 2) * symmetrize(outer_product(x, x));
  }

  /** The second moments about the centroid, over the volume. */
  dealii::SymmetricTensor<2, dim> spread() const
  {
    return second / volume - symmetrize(outer_product(first, first)) / (volume * volume);
  }

  /** Its ellipsoid of inertia is larger than a void unless it is one: for a cube by 13%. */
  bool is_nearly_ellipsoid() const
  {
    constexpr double max_excess = 1.08;
    return (dim == 2 ? pi : 4 * pi / 3) * std::sqrt(determinant((dim + 2.) * spread())) <=
           max_excess * volume;
  }

  double volume = 0;
  dealii::Tensor<1, dim> first;
  dealii::SymmetricTensor<2, dim> second;
};

/** The patches of one cavity, with nodes of the next higher degree. */
template <int dim>
class CavityWall
{
public:
  CavityWall(const Discretization<dim> &surface, const unsigned int component)
      : locator(surface.locator), all_patches(surface.patches), component(component),
        degree(surface.degree + 1), patches(patches_of(surface, component)),
        nodes(patches, [&](CellShape) { return degree; })
  {
  }

  VoidMoments<dim> moments_about(const Vec<dim> &origin) const
  {
    VoidMoments<dim> moments;
    for (std::size_t node = 0; node < nodes.size(); ++node)
      moments.add(nodes, node, origin);
    return moments;
  }

  /**
   * The centres of the largest balls that touch some of the patches, by Ma, Bae and Choi's
   * shrinking from the given radius. Each has the share of the volume that lies between it and the
   * wall.
   */
  std::vector<Dilatation<dim>> medial_axis(const double largest_radius) const
  {
    constexpr std::size_t max_sources = 96;
    constexpr int max_steps = 30;
    constexpr double touching = 0.98;
    std::vector<Dilatation<dim>> sources;
    const std::size_t n = std::min(max_sources, patches.size());
    double volume = 0;
    for (std::size_t k = 0; k < n; ++k)
    {
      const std::size_t begin = k * patches.size() / n, end = (k + 1) * patches.size() / n;
      const Jet<dim> base = patches[begin].map.jet(centroid(patches[begin].shape()));
      double radius = largest_radius;
      for (int step = 0; step < max_steps && radius > patches[begin].radius; ++step)
      {
        const Vec<dim> centre = base.position + radius * base.normal();
        const Projection wall = *locator.project(centre);
        if (wall.signed_distance > touching * radius &&
            all_patches[wall.patch].component == component)
        {
          const double area = std::accumulate(nodes.weights.begin() + nodes.first[begin],
                                              nodes.weights.begin() + nodes.first[end], 0.);
          volume += sources.emplace_back(Dilatation<dim>{centre, {}, area * radius}).share;
          break;
        }
        const Vec<dim> chord = all_patches[wall.patch].map.value(wall.at) - base.position;
        radius = std::min(touching * radius, dot(chord, chord) / (2 * dot(chord, base.normal())));
      }
    }
    for (Dilatation<dim> &source : sources)
      source.share /= volume;
    return sources;
  }

  /** The ellipsoid that has the cavity's centroid, and its second moments over its volume. */
  Dilatation<dim> ellipsoid_of_inertia(const Vec<dim> &origin) const
  {
    const VoidMoments<dim> moments = moments_about(origin);
    const auto principal =
        dealii::eigenvectors(moments.spread(), dealii::SymmetricTensorEigenvectorMethod::jacobi);
    Dilatation<dim> result{origin + to_vec(moments.first / moments.volume), {}};
    for (int d = 0; d < dim; ++d)
    {
      result.spread.axes[d] = to_vec(principal[d].second);
      result.spread.semi_axes[d] =
          std::sqrt((dim + 2) * (principal[d].first - principal[dim - 1].first));
    }
    return result;
  }

  bool encloses(const Dilatation<dim> &source) const
  {
    const Projection nearest = *locator.project(source.centre);
    if (all_patches[nearest.patch].component != component || !(nearest.signed_distance > 0))
      return false;
    // A polygon around the rim, reached from the middle.
    constexpr int n_sides = dim == 2 ? 2 : 64;
    const double margin = dim == 2 ? 1 + 1e-6 : 1 / std::cos(pi / n_sides);
    const auto &[axes, semi_axes] = source.spread;
    Vec<dim> from = source.centre;
    for (int k = 0; k <= n_sides; ++k)
    {
      const double angle = 2 * pi * k / n_sides;
      const Vec<dim> to = source.centre + (margin * semi_axes[0] * std::cos(angle)) * axes[0] +
                          (margin * semi_axes[1] * std::sin(angle)) * axes[1];
      if (locator.crossing(std::exchange(from, to), to))
        return false;
    }
    return dim == 2 ||
           std::none_of(all_patches.begin(), all_patches.end(),
                        [&](const Patch<dim> &patch) { return pierces(patch, source); });
  }

  /** The integral of the square of the sources' traction beyond the degree of the density. */
  double unresolved(const std::vector<Dilatation<dim>> &sources) const
  {
    double sum = 0;
    std::vector<Vec<dim>> tractions;
    for (std::size_t p = 0; p < patches.size(); ++p)
    {
      const Element &element = *nodes.elements[p];
      double area = 0;
      tractions.clear();
      for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
      {
        area += nodes.weights[node];
        PointField<dim> field;
        for (const Dilatation<dim> &source : sources)
          field.add(source.share, source.spread.field(nodes.positions[node] - source.centre));
        tractions.push_back(field.traction(nodes.normals[node]));
      }
      for (std::size_t m = 0; m < element.size(); ++m)
        if (element.modes[m].degree(element.shape) == degree)
        {
          const Vec<dim> mode =
              std::inner_product(&element.to_modes[element.size() * m],
                                 &element.to_modes[element.size() * m] + element.size(),
                                 tractions.begin(), Vec<dim>{});
          sum += area * element.modes[m].mean_square(element.shape) * dot(mode, mode);
        }
    }
    return sum;
  }

private:
  static std::vector<Patch<dim>> patches_of(const Discretization<dim> &surface,
                                            const unsigned int component)
  {
    std::vector<Patch<dim>> result;
    std::copy_if(surface.patches.begin(), surface.patches.end(), std::back_inserter(result),
                 [&](const Patch<dim> &patch) { return patch.component == component; });
    return result;
  }

  /** Whether a patch is on both sides of the ellipse within its rim, as on a spike or an island. */
  bool pierces(const Patch<dim> &patch, const Dilatation<dim> &source) const
  {
    const auto &[axes, semi_axes] = source.spread;
    if (std::abs(dot(patch.centre - source.centre, axes[dim - 1])) > 1.01 * patch.radius)
      return false;
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (const Ref &at : lattice(patch.shape(), degree))
      if (const Vec<dim> r = patch.map.value(at) - source.centre;
          std::hypot(dot(r, axes[0]) * semi_axes[1], dot(r, axes[1]) * semi_axes[0]) <
          semi_axes[0] * semi_axes[1])
      {
        lowest = std::min(lowest, dot(r, axes[dim - 1]));
        highest = std::max(highest, dot(r, axes[dim - 1]));
      }
    return lowest < 1e-12 && highest > -1e-12;
  }

  const Locator<dim> &locator;
  const std::vector<Patch<dim>> &all_patches;
  unsigned int component;
  int degree;
  std::vector<Patch<dim>> patches;
  NodeSet<dim> nodes;
};
} // namespace

template <int dim>
std::vector<Dilatation<dim>> smoothest_dilatation(const Discretization<dim> &surface,
                                                  const unsigned int component,
                                                  const Vec<dim> &deep_point)
{
  const CavityWall<dim> wall(surface, component);
  const Dilatation<dim> whole = wall.ellipsoid_of_inertia(deep_point);
  std::vector<Dilatation<dim>> best = {{deep_point, {}}};
  if (!(whole.spread.semi_axes[0] > 0))
    return best;
  // A point is cheaper to evaluate, so it wins unless it leaves twice as much.
  double least = wall.unresolved(best) / 4, previous = HUGE_VAL;
  for (const double scale : {1., 0.98, 0.92, 0.8, 0.6, 0.4})
  {
    Dilatation<dim> shrunk = whole;
    shrunk.spread.semi_axes = scale * whole.spread.semi_axes;
    if (!wall.encloses(shrunk))
      continue;
    const double left = wall.unresolved({shrunk});
    if (left < least)
      std::tie(best, least) = std::pair(std::vector{shrunk}, left);
    if (left >= std::exchange(previous, left))
      break;
  }
  if (wall.moments_about(deep_point).is_nearly_ellipsoid())
    return best;
  const auto line =
      wall.medial_axis(norm(surface.boundary->components[component].box.extent()) / 2);
  return !line.empty() && wall.unresolved(line) < least / 4 ? line : best;
}

template <int dim>
bool has_unresolved_dilatation(const Discretization<dim> &surface)
{
  const auto &components = surface.boundary->components;
  if (spreads_dilatation(surface))
    return false;
  const NodeSet<dim> &nodes = surface.nodes;
  std::vector<VoidMoments<dim>> all(components.size());
  const Share share = surface.counted();
  for (std::size_t p = share.begin_patch; p < share.end_patch; ++p)
    for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
    {
      const unsigned int c = surface.patches[p].component;
      all[c].add(nodes, node, components[c].box.centre());
    }
  sum_numbers(all, share.ranks,
              [](VoidMoments<dim> &moments, const auto &f)
              {
                f(moments.volume);
                for (int i = 0; i < dim; ++i)
                {
                  f(moments.first[i]);
                  for (int j = 0; j <= i; ++j)
                    f(moments.second[i][j]);
                }
              });
  for (std::size_t c = 0; c < components.size(); ++c)
    if (components[c].is_cavity && !all[c].is_nearly_ellipsoid())
      return true;
  return false;
}

template bool has_unresolved_dilatation(const Discretization<2> &);
template bool has_unresolved_dilatation(const Discretization<3> &);
template std::vector<Dilatation<2>> smoothest_dilatation(const Discretization<2> &, unsigned int,
                                                         const Vec<2> &);
template std::vector<Dilatation<3>> smoothest_dilatation(const Discretization<3> &, unsigned int,
                                                         const Vec<3> &);
} // namespace StringBEM::internal
