#pragma once

#include "base/deal_ii_versions.h"
#include "geometry/reference_shape.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/fe/fe.h>

#include <optional>

namespace StringBEM::internal
{
/** The displacement components of a finite element, seen from the faces of its reference cell. */
template <int dim>
class FaceElement
{
public:
  /** @throws InputError if those components are not continuous Lagrange elements. */
  FaceElement(const dealii::FiniteElement<dim> &fe, const std::optional<unsigned int> first)
      : first_component(first.value_or(0)), scalar(checked_scalar(fe, first).clone()),
        shape(dim == 2                           ? CellShape::segment
              : fe.reference_cell().is_simplex() ? CellShape::triangle
                                                 : CellShape::quadrilateral)
  {
    for (const unsigned int face : fe.reference_cell().face_indices())
    {
      std::vector<unsigned int> &on_face = functions.emplace_back();
      const std::vector<dealii::Point<dim>> points = lattice_in_cell(face, scalar->degree);
      for (unsigned int j = 0; j < scalar->n_dofs_per_cell(); ++j)
        if (std::any_of(points.begin(), points.end(),
                        [&](const auto &x) { return std::abs(scalar->shape_value(j, x)) > 1e-6; }))
          on_face.push_back(j);
    }
  }

  /** The vertex of the cell that is vertex v of a face, where quadrilaterals count by rows. */
  unsigned int cell_vertex(const unsigned int face, const unsigned int v) const
  {
    return scalar->reference_cell().face_to_cell_vertices(face, v, default_face_orientation);
  }

  dealii::Point<dim> in_cell(const unsigned int face, const dealii::Point<dim - 1> &at) const
  {
    const auto vertex = [&](const unsigned int v)
    {
      return vertex_of<dim>(scalar->reference_cell(), cell_vertex(face, v));
    };
    dealii::Point<dim> point = vertex(0);
    for (int d = 0; d < dim - 1; ++d)
      point += at[d] * (vertex(d + 1) - vertex(0));
    return point;
  }

  /** The points that a cell of a SurfaceMesh has, in the coordinates of the reference cell. */
  std::vector<dealii::Point<dim>> lattice_in_cell(const unsigned int face, const int degree) const
  {
    std::vector<dealii::Point<dim>> points;
    for (const Ref &at : lattice(shape, degree))
    {
      dealii::Point<dim - 1> on_face;
      for (int d = 0; d < dim - 1; ++d)
        on_face[d] = (1 + at[d]) / 2;
      points.push_back(in_cell(face, on_face));
    }
    return points;
  }

  /** The values of `functions[face]`. */
  std::vector<double> values(const unsigned int face, const dealii::Point<dim - 1> &at) const
  {
    const dealii::Point<dim> point = in_cell(face, at);
    std::vector<double> result(functions[face].size());
    for (std::size_t k = 0; k < result.size(); ++k)
      result[k] = scalar->shape_value(functions[face][k], point);
    return result;
  }

  const unsigned int first_component;
  const std::shared_ptr<const dealii::FiniteElement<dim>> scalar;
  const CellShape shape;

  /** For each face, the scalar shape functions that do not vanish on it. */
  std::vector<std::vector<unsigned int>> functions;

private:
  static const dealii::FiniteElement<dim> &base_of(const dealii::FiniteElement<dim> &fe,
                                                   const unsigned int component)
  {
    const auto [base, within] = fe.component_to_base_index(component);
    return &fe.base_element(base) == &fe ? fe : base_of(fe.base_element(base), within);
  }

  static const dealii::FiniteElement<dim> &checked_scalar(const dealii::FiniteElement<dim> &fe,
                                                          const std::optional<unsigned int> first)
  {
    const std::string unsuitable = "the element " + fe.get_name() + " is unsuitable: ";
    const unsigned int start = first.value_or(0);
    if (fe.n_components() < std::size_t(start) + dim)
      throw InputError(unsuitable + "the displacement needs " + std::to_string(dim) +
                       " components from number " + std::to_string(start) + " on, but it has " +
                       std::to_string(fe.n_components()) + " in all.");
    if (!first && fe.n_components() > dim)
      throw InputError("the element " + fe.get_name() + " has more components than a " +
                       "displacement. Say where that starts in AdditionalData::first_component.");
    const std::string name = base_of(fe, start).get_name();
    for (unsigned int c = start; c < start + dim; ++c)
      if (base_of(fe, c).get_name() != name ||
          (name.rfind("FE_Q<", 0) != 0 && name.rfind("FE_SimplexP<", 0) != 0))
        throw InputError(unsuitable + "all displacement components must be the same FE_Q or " +
                         "FE_SimplexP, but component " + std::to_string(c) + " is " +
                         base_of(fe, c).get_name() + ".");
    return base_of(fe, start);
  }
};
} // namespace StringBEM::internal
