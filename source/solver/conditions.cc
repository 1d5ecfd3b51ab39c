#include "solver/conditions.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace StringBEM::internal
{
namespace
{
/**
 * A motion is free if the supports feel less than this share of it, in the mean square. Rollers on
 * curved cells miss the true normal by about its root.
 */
constexpr double unfelt = 1e-7;

/** The node that lies where the k-th does when the shape is turned over. */
std::size_t mirror_image(const Element &element, const std::size_t k)
{
  const Ref place = Part::mirrored(element.shape)(element.nodes[k]);
  const auto image = std::find_if(element.nodes.begin(), element.nodes.end(),
                                  [&](const Ref &node) { return norm(node - place) < 1e-12; });
  if (image == element.nodes.end())
    throw Error("the nodes of degree " + std::to_string(element.degree) +
                " lack the symmetry that an interface needs.");
  return image - element.nodes.begin();
}

/** The part of a displacement that a support resists. */
template <int dim>
Vec<dim> resisted(const NodeCondition<dim> &condition, const Vec<dim> &u)
{
  const Vec<dim> allowed = condition.to_displacement * u;
  double stiffness = 0;
  for (const Vec<dim> &row : condition.to_traction)
    stiffness = std::max(stiffness, norm(condition.to_displacement * row));
  return u - allowed - (stiffness > 0 ? condition.to_traction * allowed / stiffness : Vec<dim>{});
}

/** The Gram matrices of a body's basic motions, and of what its supports resist of them. */
template <int dim>
struct MotionProducts
{
  static constexpr int n = n_rigid_motions(dim);

  void add(const double weight, const std::array<Vec<dim>, n> &values,
           dealii::LAPACKFullMatrix<double> &matrix) const
  {
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        matrix(i, j) += weight * dot(values[i], values[j]);
  }

  dealii::LAPACKFullMatrix<double> whole{n, n}, held{n, n};
  double area = 0, supported_area = 0;
};
} // namespace

template <int dim>
Conditions<dim>::Conditions(const Discretization<dim> &surface)
    : kinds(surface.patches.size(), PatchKind::free)
{
  nodes.reserve(surface.nodes.size());
  for (std::size_t node = 0; node < surface.nodes.size(); ++node)
    nodes.push_back({SmallMatrix<dim>::scalar(1), {}, node, node});

  // An interface holds the displacement on its first side, and that side's traction on the second.
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    if (surface.patches[p].is_twin)
    {
      kinds[p - 1] = kinds[p] = PatchKind::bonded;
      const Element &element = *surface.nodes.elements[p];
      for (std::size_t k = 0; k < element.size(); ++k)
      {
        const std::size_t first = surface.nodes.first[p - 1] + mirror_image(element, k),
                          second = surface.nodes.first[p] + k;
        nodes[first] = {SmallMatrix<dim>::scalar(1), SmallMatrix<dim>::scalar(1), first, second};
        nodes[second] = {SmallMatrix<dim>::scalar(1), SmallMatrix<dim>::scalar(-1), first, second};
      }
    }
}

template <int dim>
Conditions<dim>::Conditions(const Discretization<dim> &surface, const SolidParts<dim> &solid)
    : Conditions(surface)
{
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    for (std::size_t node = surface.nodes.first[p]; node < surface.nodes.first[p + 1]; ++node)
    {
      const LocalSupport<dim> support(solid, surface.frame(), surface.patches[p],
                                      surface.nodes.normals[node]);
      if (support.is_empty())
        break;
      kinds[p] = PatchKind::supported;
      const SmallMatrix<dim> free = support.free();
      nodes[node] = {free, support.held - free.around(support.stiffness), node, node};
    }
}

template <int dim>
void Conditions<dim>::add_unknowns(const std::size_t first, const std::vector<double> &unknowns,
                                   CauchyData &data) const
{
  for (std::size_t k = 0; k < unknowns.size() / dim; ++k)
  {
    const auto &[to_displacement, to_traction, displacement_from, traction_from] = nodes[first + k];
    add_to_entry(data.displacement, k,
                 to_displacement * entry<dim>(unknowns, displacement_from - first));
    add_to_entry(data.traction, k, to_traction * entry<dim>(unknowns, traction_from - first));
  }
}

template <int dim>
std::vector<FreeMotion<dim>> free_motions(const Discretization<dim> &surface,
                                          const Conditions<dim> &conditions)
{
  constexpr int n = n_rigid_motions(dim);
  const NodeSet<dim> &nodes = surface.nodes;
  const RigidMotions<dim> bodies(surface, nodes);
  std::vector<MotionProducts<dim>> products(surface.boundary->n_bodies);
  const Share share = surface.counted();
  for (std::size_t p = share.begin_patch; p < share.end_patch; ++p)
    if (const auto body = surface.body_of(p))
      for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
      {
        MotionProducts<dim> &own = products[*body];
        std::array<Vec<dim>, n> values;
        for (int k = 0; k < n; ++k)
          values[k] = basic_motion<dim>(k, bodies.centroid(*body))(nodes.positions[node]);
        own.area += nodes.weights[node];
        own.add(nodes.weights[node], values, own.whole);
        if (conditions.kinds[p] != PatchKind::supported)
          continue;
        for (Vec<dim> &value : values)
          value = resisted(conditions.nodes[node], value);
        own.supported_area += nodes.weights[node];
        own.add(nodes.weights[node], values, own.held);
      }
  sum_numbers(products, share.ranks,
              [](MotionProducts<dim> &own, const auto &f)
              {
                f(own.area);
                f(own.supported_area);
                for (int k = 0; k < n * n; ++k)
                {
                  f(own.whole(k / n, k % n));
                  f(own.held(k / n, k % n));
                }
              });

  std::vector<FreeMotion<dim>> motions;
  for (unsigned int body = 0; body < products.size(); ++body)
  {
    MotionProducts<dim> &own = products[body];
    std::vector<dealii::Vector<double>> modes(n, dealii::Vector<double>(n));
    own.held.compute_generalized_eigenvalues_symmetric(own.whole, modes);
    for (int k = 0;
         k < n && own.held.eigenvalue(k).real() <= unfelt * own.supported_area / own.area; ++k)
    {
      RigidMotion<dim> motion{bodies.centroid(body)};
      for (int i = 0; i < n; ++i)
      {
        motion.translation += modes[k][i] * basic_motion<dim>(i).translation;
        motion.rotation += modes[k][i] * basic_motion<dim>(i).rotation;
      }
      motions.push_back({body, motion});
    }
  }
  return motions;
}

template <int dim>
std::vector<RigidMotion<dim>> part_along(const std::vector<FreeMotion<dim>> &motions,
                                         const RigidMotions<dim> &bodies,
                                         const std::vector<double> &field)
{
  const std::vector<Resultant> resultants = bodies.resultants(field);
  std::vector<RigidMotion<dim>> parts(resultants.size());
  for (const auto &[body, motion] : motions)
  {
    const double share = dot(motion.translation, resultants[body].force) +
                         dot(motion.rotation, resultants[body].moment);
    parts[body].centre = motion.centre;
    parts[body].translation += share * motion.translation;
    parts[body].rotation += share * motion.rotation;
  }
  return parts;
}

template std::vector<RigidMotion<2>> part_along(const std::vector<FreeMotion<2>> &,
                                                const RigidMotions<2> &,
                                                const std::vector<double> &);
template std::vector<RigidMotion<3>> part_along(const std::vector<FreeMotion<3>> &,
                                                const RigidMotions<3> &,
                                                const std::vector<double> &);
template struct Conditions<2>;
template struct Conditions<3>;
template std::vector<FreeMotion<2>> free_motions(const Discretization<2> &, const Conditions<2> &);
template std::vector<FreeMotion<3>> free_motions(const Discretization<3> &, const Conditions<3> &);
} // namespace StringBEM::internal
