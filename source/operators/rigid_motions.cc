#include "operators/rigid_motions.h"

namespace StringBEM::internal
{
template <int dim>
RigidMotions<dim>::RigidMotions(const Discretization<dim> &surface, const NodeSet<dim> &nodes)
    : surface(surface), nodes(nodes), bodies(surface.boundary->n_bodies)
{
  for_each_node(
      [&](const unsigned int b, const std::size_t node)
      {
        bodies[b].area += nodes.weights[node];
        bodies[b].centroid += nodes.weights[node] * resized<3>(nodes.positions[node]);
      });
  sum_numbers(bodies, surface.boundary->holders,
              [](Body &body, const auto &f)
              {
                f(body.area);
                std::for_each(body.centroid.begin(), body.centroid.end(), f);
              });
  for (Body &body : bodies)
    body.centroid = body.centroid / body.area;
  for_each_node(
      [&](const unsigned int b, const std::size_t node)
      {
        const Vec<3> arm = resized<3>(nodes.positions[node]) - bodies[b].centroid;
        for (int i = 0; i < 3; ++i)
        {
          bodies[b].inertia[i] -= (nodes.weights[node] * arm[i]) * arm;
          bodies[b].inertia[i][i] += nodes.weights[node] * dot(arm, arm);
        }
      });
  sum_numbers(bodies, surface.boundary->holders,
              [](Body &body, const auto &f)
              {
                for (Vec<3> &row : body.inertia)
                  std::for_each(row.begin(), row.end(), f);
              });
}

template <int dim>
std::vector<Resultant> RigidMotions<dim>::resultants(const std::vector<double> &field) const
{
  const std::vector<double> sums = sum_on_bodies<6>(
      [&](const unsigned int b, const std::size_t node, const std::size_t owned)
      {
        const Vec<3> force = nodes.weights[node] * resized<3>(entry<dim>(field, owned));
        const Vec<3> moment = cross(resized<3>(nodes.positions[node]) - bodies[b].centroid, force);
        return Vec<6>{{force[0], force[1], force[2], moment[0], moment[1], moment[2]}};
      });
  std::vector<Resultant> result;
  for (std::size_t b = 0; b < bodies.size(); ++b)
    result.push_back({entry<3>(sums, 2 * b), entry<3>(sums, 2 * b + 1)});
  return result;
}

template <int dim>
RigidMotion<dim> RigidMotions<dim>::motion(const unsigned int body,
                                           const Resultant &resultant) const
{
  const auto &rows = bodies[body].inertia;
  Vec<3> rotation{};
  for (int i = 0; i < 3; ++i)
    rotation += resultant.moment[i] * cross(rows[(i + 1) % 3], rows[(i + 2) % 3]);
  return {bodies[body].centroid, resultant.force / bodies[body].area,
          rotation / dot(rows[0], cross(rows[1], rows[2]))};
}

template <int dim>
std::vector<double> RigidMotions<dim>::project(const std::vector<double> &field) const
{
  std::vector<double> projection(field.size());
  add_motions(1, resultants(field), projection);
  return projection;
}

template <int dim>
void RigidMotions<dim>::add_motions(const double factor, const std::vector<Resultant> &resultants,
                                    std::vector<double> &field) const
{
  std::vector<RigidMotion<dim>> motions;
  motions.reserve(resultants.size());
  for (const Resultant &resultant : resultants)
    motions.push_back(motion(motions.size(), resultant));
  for_each_owned_patch(
      [&](const unsigned int b, const std::size_t p)
      {
        for (std::size_t node = nodes.first[p]; node < nodes.first[p + 1]; ++node)
          add_to_entry(field, node - nodes.first[surface.begin_patch],
                       factor * motions[b](nodes.positions[node]));
      });
}

template <int dim>
std::vector<RankOneTerm<dim>> RigidMotions<dim>::projection_factors() const
{
  std::vector<Indices> components(bodies.size());
  for (unsigned int c = 0; c < surface.boundary->components.size(); ++c)
    if (const auto body = surface.boundary->components[c].body)
      components[*body].push_back(c);
  std::vector<RankOneTerm<dim>> terms;
  for (unsigned int b = 0; b < bodies.size(); ++b)
    for (int k = 0; k < n_rigid_motions(dim); ++k)
    {
      // One component of the resultant, times the motion that has only that one.
      const RigidMotion<dim> measure = basic_motion<dim>(k, centroid(b));
      const RigidMotion<dim> response = motion(b, {measure.translation, measure.rotation});
      const auto at = [this, b](const RigidMotion<dim> &field, const std::size_t node)
      {
        return surface.body_of(nodes.patch_of(node)) == b ? field(nodes.positions[node])
                                                          : Vec<dim>{};
      };
      terms.push_back({[at, response](const std::size_t node) { return at(response, node); },
                       [this, at, measure](const std::size_t node)
                       { return nodes.weights[node] * at(measure, node); },
                       components[b],
                       components[b],
                       {}});
    }
  return terms;
}

template class RigidMotions<2>;
template class RigidMotions<3>;
} // namespace StringBEM::internal
