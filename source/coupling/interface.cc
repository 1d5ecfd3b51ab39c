#include "coupling/interface.h"

#include "base/convert.h"
#include "base/format.h"
#include "coupling/face_element.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>

#include <unordered_map>

namespace StringBEM::internal
{
using namespace dealii;

namespace
{
/** The component of each degree of freedom that this rank sees, with the displacement first. */
class Components
{
public:
  template <int dim>
  Components(const DoFHandler<dim> &dof_handler, const unsigned int first)
      : owned_dofs(dof_handler.locally_owned_dofs()), owned(owned_dofs.n_elements())
  {
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    std::vector<Dof> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial())
      {
        cell->get_dof_indices(dofs);
        for (unsigned int i = 0; i < dofs.size(); ++i)
          (owned_dofs.is_element(dofs[i]) ? owned[owned_dofs.index_within_set(dofs[i])]
                                          : ghosts[dofs[i]]) =
              (fe.get_nonzero_components(i).first_selected_component() + fe.n_components() -
               first) %
              fe.n_components();
      }
  }

  std::optional<unsigned int> operator()(const Dof dof) const
  {
    if (owned_dofs.is_element(dof))
      return owned[owned_dofs.index_within_set(dof)];
    const auto ghost = ghosts.find(dof);
    return ghost == ghosts.end() ? std::optional<unsigned int>() : ghost->second;
  }

  const IndexSet &owned_dofs;
  std::vector<unsigned char> owned;

private:
  std::unordered_map<Dof, unsigned char> ghosts;
};

/** Component d is by how much a unit translation along d violates the constraint of `dof`. */
template <int dim>
Tensor<1, dim> violation(const AffineConstraints<double> &constraints, const Components &components,
                         const Dof dof)
{
  Tensor<1, dim> result;
  auto entries = *constraints.get_constraint_entries(dof);
  entries.emplace_back(dof, -1);
  for (const auto &[other, weight] : entries)
    if (const auto component = components(other); !component)
      return {};
    else if (*component < dim)
      result[*component] += weight;
  return result.norm() > 1e-8 ? result : Tensor<1, dim>();
}

Tensor<2, 2> held_directions(const AffineConstraints<double> &constraints,
                             const Components &components, const Ranks &ranks)
{
  std::vector<double> sums(4);
  for (const Dof dof : components.owned_dofs)
    if (constraints.is_constrained(dof))
    {
      const Tensor<1, 2> v = violation<2>(constraints, components, dof);
      for (int k = 0; k < 4; ++k)
        sums[k] += v[k / 2] * v[k % 2];
    }
  ranks.sum(sums);
  const double trace = sums[0] + sums[3];
  const Tensor<2, 2> gram({{sums[0], sums[1]}, {sums[2], sums[3]}});
  if (determinant(gram) > 1e-12 * trace * trace)
    return Tensor<2, 2>({{1, 0}, {0, 1}});
  return trace > 0 ? gram / trace : gram;
}

template <int dim>
void check_ids(const DoFHandler<dim> &dof_handler, const std::set<types::boundary_id> &ids,
               const Ranks &ranks)
{
  std::set<double> present;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          present.insert(face->boundary_id());
  for (const double id : ranks.gather({present.begin(), present.end()}))
    present.insert(id);
  std::string valid = ". The mesh has";
  for (const double id : present)
    valid += (id == *present.begin() ? ": " : ", ") + format(id, 10);
  if (ids.empty())
    throw InputError("no boundary id was given for the interface" + valid + ".");
  for (const types::boundary_id id : ids)
    if (present.count(id) == 0)
      throw InputError("unknown boundary id " + std::to_string(id) + " for the interface" + valid +
                       ".");
}

template <int dim>
unsigned int degree_of(const Mapping<dim> &mapping, const unsigned int fe_degree)
{
  if (const auto *q = dynamic_cast<const MappingQ<dim> *>(&mapping))
    return q->get_degree();
  if (const auto *fe = dynamic_cast<const MappingFE<dim> *>(&mapping))
    return fe->get_degree();
  if (const auto *field = dynamic_cast<const MappingFEField<dim> *>(&mapping))
    return field->get_degree();
  // Others do not tell, and this is more than the elements can see.
  return std::min(fe_degree + 2, 10U);
}

/** The faces of this rank, as a sequence of numbers. A degree of freedom names each vertex. */
template <int dim>
std::vector<double> pack_faces(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler,
                               const AffineConstraints<double> &constraints,
                               const std::set<types::boundary_id> &ids,
                               const FaceElement<dim> &element, const Components &components)
{
  const FiniteElement<dim> &fe = dof_handler.get_fe();
  const unsigned int at_vertex = fe.component_to_system_index(element.first_component, 0);
  const unsigned int n_vertices = n_corners(element.shape);
  std::vector<std::unique_ptr<FEValues<dim>>> samplers;
  for (const unsigned int f : fe.reference_cell().face_indices())
  {
    auto points = element.lattice_in_cell(f, degree_of(mapping, element.scalar->degree));
    Point<dim> face_centre, cell_centre;
    for (unsigned int v = 0; v < n_vertices; ++v)
      face_centre += vertex_of<dim>(fe.reference_cell(), element.cell_vertex(f, v));
    for (const unsigned int v : fe.reference_cell().vertex_indices())
      cell_centre += vertex_of<dim>(fe.reference_cell(), v);
    points.push_back(face_centre / n_vertices);
    points.push_back(cell_centre / fe.reference_cell().n_vertices());
    samplers.push_back(std::make_unique<FEValues<dim>>(
        mapping, fe, Quadrature<dim>(points, std::vector<double>(points.size(), 1.)),
        update_quadrature_points));
  }

  std::vector<double> out;
  const auto put = [&](const auto... numbers)
  {
    (out.push_back(numbers), ...);
  };
  std::vector<Dof> dofs(fe.n_dofs_per_cell());
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
    {
      if (!cell->is_locally_owned() || !cell->face(f)->at_boundary() ||
          ids.count(cell->face(f)->boundary_id()) == 0)
        continue;
      put(f, cell->face(f)->boundary_id());
      samplers[f]->reinit(cell);
      for (const Point<dim> &point : samplers[f]->get_quadrature_points())
        for (int d = 0; d < dim; ++d)
          put(point[d]);
      for (unsigned int v = 0; v < n_vertices; ++v)
        put(cell->vertex_dof_index(element.cell_vertex(f, v), at_vertex));

      if constexpr (dim == 3)
        for (unsigned int l = 0; l < n_vertices; ++l)
        {
          const auto line = cell->face(f)->line(l);
          const Dof a = line->vertex_dof_index(0, at_vertex);
          const Dof b = line->vertex_dof_index(1, at_vertex);
          put(a, b, line->has_children() ? line->child(0)->vertex_dof_index(1, at_vertex) : a);
        }

      cell->get_dof_indices(dofs);
      for (const unsigned int j : element.functions[f])
        for (unsigned int d = 0; d < dim; ++d)
        {
          const Dof dof = dofs[fe.component_to_system_index(element.first_component + d, j)];
          if (!constraints.is_constrained(dof))
          {
            put(1, dof, 1);
            continue;
          }
          if (constraints.is_inhomogeneously_constrained(dof) ||
              violation<dim>(constraints, components, dof).norm() > 0)
            throw InputError("the constraints prescribe a displacement on the interface, near " +
                             format(to_vec<dim>(cell->face(f)->center())) +
                             ". The exterior solid replaces the boundary condition there.");
          put(constraints.get_constraint_entries(dof)->size());
          for (const auto &[other, weight] : *constraints.get_constraint_entries(dof))
          {
            if (constraints.is_constrained(other))
              throw InputError("the constraints are not closed. Call their close() first.");
            put(other, weight);
          }
        }
    }
  return out;
}

template <int dim>
void unpack_faces(const std::vector<double> &numbers, const FaceElement<dim> &element,
                  const unsigned int degree, Interface<dim> &interface)
{
  SurfaceMesh<dim> &mesh = interface.mesh;
  std::map<Dof, unsigned int> vertices;
  std::set<std::array<Dof, 3>> splits;
  for (auto next = numbers.begin(); next != numbers.end();)
  {
    auto &face = interface.faces.emplace_back();
    auto &cell = mesh.cells.emplace_back();
    face.number = *next++;
    cell = {element.shape, degree, {}, static_cast<unsigned int>(*next++)};
    std::vector<Vec<dim>> points(lattice_size(cell.shape, degree) + 2);
    for (Vec<dim> &point : points)
      for (double &x : point)
        x = *next++;
    face.inward = to_point(unit(points.back() - points[points.size() - 2]));
    for (std::size_t k = 0; k + 2 < points.size(); ++k)
    {
      cell.points.push_back(mesh.points.size());
      mesh.points.push_back(points[k]);
    }
    for (int v = 0; v < n_corners(cell.shape); ++v)
    {
      const int corner = cell.shape == CellShape::quadrilateral && v >= 2 ? 5 - v : v;
      unsigned int &point = cell.points[lattice_corner(cell.shape, degree, corner)];
      point = vertices.try_emplace(*next++, point).first->second;
    }
    for (int l = 0; dim == 3 && l < n_corners(cell.shape); ++l, next += 3)
      if (next[2] != next[0])
        splits.insert({Dof(next[0]), Dof(next[1]), Dof(next[2])});

    face.terms.resize(dim * element.functions[face.number].size());
    for (auto &terms : face.terms)
      for (unsigned int count = *next++; count > 0; --count, next += 2)
        terms.push_back({Dof(next[0]), next[1]});
  }
  // A cell that touches the interface only along an edge may split it for no face.
  for (const auto &[a, b, middle] : splits)
    if (vertices.count(middle) > 0)
      mesh.split_edges.push_back({vertices.at(a), vertices.at(b), vertices.at(middle)});
}
} // namespace

template <int dim>
Interface<dim> gather_interface(const Mapping<dim> &mapping, const DoFHandler<dim> &dof_handler,
                                const AffineConstraints<double> &constraints,
                                const std::set<types::boundary_id> &ids,
                                const std::optional<unsigned int> first_component)
{
  if (dof_handler.get_fe_collection().size() == 0 || dof_handler.n_dofs() == 0)
    throw InputError("the DoFHandler has no degrees of freedom. Call distribute_dofs() first.");
  if (dof_handler.get_fe_collection().size() > 1)
    throw InputError("the DoFHandler is unsuitable: it has several elements, but may have one.");
  const FiniteElement<dim> &fe = dof_handler.get_fe();
  const FaceElement<dim> element(fe, first_component);
  if (!mapping.is_compatible_with(fe.reference_cell()))
    throw InputError("the mapping does not suit the element " + fe.get_name() +
                     ". Use MappingQ for quadrilaterals and hexahedra, MappingFE for simplices.");
  const Ranks ranks(communicator_of(dof_handler));
  check_ids(dof_handler, ids, ranks);

  const Components components(dof_handler, element.first_component);
  std::vector<double> numbers;
  ranks.together(
      [&] { numbers = pack_faces(mapping, dof_handler, constraints, ids, element, components); });

  Interface<dim> interface;
  interface.degree = element.scalar->degree;
  unpack_faces(ranks.gather(numbers), element, degree_of(mapping, interface.degree), interface);
  interface.shape_values = [element](const unsigned int face, const Point<dim - 1> &at)
  {
    return element.values(face, at);
  };
  if constexpr (dim == 2)
    interface.held_directions = held_directions(constraints, components, ranks);
  interface.unknowns = {
      ranks, {{}, dof_handler.n_dofs(), ranks.communicator()}, components.owned, {}};
  for (const Dof dof : components.owned_dofs)
  {
    interface.unknowns.owned.indices.push_back(dof);
    interface.unknowns.is_constrained.push_back(constraints.is_constrained(dof));
  }
  return interface;
}

template Interface<2> gather_interface(const Mapping<2> &, const DoFHandler<2> &,
                                       const AffineConstraints<double> &,
                                       const std::set<types::boundary_id> &,
                                       std::optional<unsigned int>);
template Interface<3> gather_interface(const Mapping<3> &, const DoFHandler<3> &,
                                       const AffineConstraints<double> &,
                                       const std::set<types::boundary_id> &,
                                       std::optional<unsigned int>);
} // namespace StringBEM::internal
