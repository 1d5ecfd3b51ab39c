#include "operators/rigid_defect.h"

#include "base/convert.h"
#include "geometry/slenderness.h"
#include "operators/rigid_motions.h"

namespace StringBEM::internal
{
namespace
{
/** A remedy for rotations changes a row by at most the inverse of this. */
constexpr double safety = 100;

/** In an unbounded solid: the work of the string's net force and moment. See doc/theory.md. */
template <int dim>
Vec<dim> image_in_unbounded(const RigidMotion<dim> &motion, const Source<dim> &string,
                            const double poisson_ratio)
{
  const Vec<dim> turn = resized<dim>(cross(motion.rotation, resized<3>(string.direction)));
  return 4 * (1 - poisson_ratio) * motion(string.position) +
         (2 * (dim - 1) * (1 - 2 * poisson_ratio) * string.length) * turn;
}
} // namespace

template <int dim>
RigidDefect<dim>::RigidDefect(const DirectOperator<dim> &op, const double tolerance)
    : surface(op.surface()), min_width(safety * tolerance)
{
  const NodeSet<dim> &nodes = surface.nodes;
  // Rows of the solid under a ground get no remedy, and without zones there are no others.
  if (surface.boundary->ground && surface.boundary->subdomains.size() == 1)
    return;
  // A stiff zone may turn far more than it strains, as a slender body does.
  const int n_motions = slenderness(surface) > slender || !surface.boundary->zone_names.empty()
                            ? n_rigid_motions(dim)
                            : dim;
  for (int k = 0; k < n_motions; ++k)
  {
    const RigidMotion<dim> motion = basic_motion<dim>(k);
    CauchyData data = CauchyData::zeros(dim * op.strings.size());
    for (std::size_t t = 0; t < op.strings.size(); ++t)
      add_to_entry(data.displacement, t, motion(op.strings[t].position));
    std::vector<double> &error = errors.emplace_back(op.apply(data));
    for (std::size_t t = 0; t < op.strings.size(); ++t)
      if (const unsigned int s = surface.subdomain_of(nodes.patch_of(surface.begin_node() + t));
          !surface.boundary->subdomains[s].is_bounded)
        add_to_entry(error, t,
                     -1. *
                         image_in_unbounded(motion, op.strings[t], op.materials[s].poisson_ratio));
  }
}

template <int dim>
std::vector<double> RigidDefect<dim>::remedy(const std::size_t node) const
{
  const NodeSet<dim> &nodes = surface.nodes;
  const auto [p, at] = foot_of(nodes, node);
  const Element &element = *nodes.elements[p];
  const std::size_t n = element.size(), t = node - surface.begin_node();
  std::vector<double> block(dim * dim * n);
  if (surface.boundary->ground && !surface.boundary->subdomains[surface.subdomain_of(p)].is_bounded)
    return block;
  const auto subtract =
      [&](const Vec<dim> &error, const int component, const std::size_t mode, const double share)
  {
    for (int row = 0; row < dim; ++row)
      block[(dim * row + component) * n + mode] -= share * error[row];
  };
  const std::vector<double> here = element.modes_at(at);
  for (int d = 0; d < dim; ++d)
    for (std::size_t m = 0; m < n; ++m)
      subtract(entry<dim>(errors[d], t), d, m, here[m]);
  if (errors.size() == dim)
    return block;

  // The rotation of the patch is that which best fits the slopes at its centre.
  const Jet<dim> jet = surface.patches[p].map.jet(centroid(element.shape));
  const auto slopes = element.slopes_at(centroid(element.shape));
  // A segment has no inertia about itself, and the least width must not be lost in rounding.
  constexpr double rounding = 1e-12;
  dealii::Tensor<2, 3> inertia;
  std::array<Vec<3>, dim - 1> tangents;
  for (int d = 0; d < dim - 1; ++d)
  {
    tangents[d] = resized<3>(jet.tangents[d]);
    const dealii::Tensor<1, 3> arm = to_point(tangents[d]);
    inertia -= outer_product(arm, arm);
    for (int i = 0; i < 3; ++i)
      inertia[i][i] += (1 + rounding) * (arm * arm) + min_width * min_width;
  }
  const dealii::Tensor<2, 3> compliance = invert(inertia);
  for (int k = dim; k < n_rigid_motions(dim); ++k)
  {
    const RigidMotion<dim> motion = basic_motion<dim>(k);
    Vec<dim> error = entry<dim>(errors[k], t);
    for (int d = 0; d < dim; ++d)
      error -= motion(nodes.positions[node])[d] * entry<dim>(errors[d], t);
    const Vec<3> axis = to_vec(compliance * to_point(motion.rotation));
    for (int along = 0; along < dim - 1; ++along)
      for (int d = 0; d < dim; ++d)
        for (std::size_t m = 0; m < n; ++m)
          subtract(error, d, m, cross(axis, tangents[along])[d] * slopes[along][m]);
  }
  return block;
}

template class RigidDefect<2>;
template class RigidDefect<3>;
} // namespace StringBEM::internal
