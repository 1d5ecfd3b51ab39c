#include "mesh/triangulation.h"

#include "base/convert.h"
#include "base/deal_ii_versions.h"
#include "geometry/reference_shape.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

namespace StringBEM::internal
{
namespace
{
template <int dim>
unsigned int degree_of(const dealii::Mapping<dim - 1, dim> &mapping)
{
  if (const auto *q = dynamic_cast<const dealii::MappingQ<dim - 1, dim> *>(&mapping))
    return q->get_degree();
  if (const auto *fe = dynamic_cast<const dealii::MappingFE<dim - 1, dim> *>(&mapping))
    return fe->get_degree();
  // Others do not tell. Beyond this degree, equally spaced points lose more digits than they gain.
  return 10;
}

/** Maps the lattice of the cells of one shape. */
template <int dim>
class Sampler
{
public:
  Sampler(const dealii::Mapping<dim - 1, dim> &mapping, const ReferenceCellOf<dim - 1> &reference)
      : shape(dim == 2                 ? CellShape::segment
              : reference.is_simplex() ? CellShape::triangle
                                       : CellShape::quadrilateral),
        degree(degree_of(mapping)), element(reference),
        values(suitable(mapping, reference), element, points(), dealii::update_quadrature_points)
  {
  }

  const CellShape shape;
  const unsigned int degree;
  const dealii::FE_Nothing<dim - 1, dim> element;
  dealii::FEValues<dim - 1, dim> values;

private:
  /** A mapping serves one shape, but a linear one says that a mixed mesh is flat. */
  const dealii::Mapping<dim - 1, dim> &suitable(const dealii::Mapping<dim - 1, dim> &mapping,
                                                const ReferenceCellOf<dim - 1> &reference) const
  {
    if (mapping.is_compatible_with(reference))
      return mapping;
    if (degree > 1)
      throw InputError("the mapping does not suit the mesh's cells of shape " +
                       reference.to_string() + ". Pass a curved mixed mesh as a SurfaceMesh.");
    return linear_mapping<dim - 1, dim>(reference);
  }

  dealii::Quadrature<dim - 1> points() const
  {
    std::vector<dealii::Point<dim - 1>> result;
    for (const Ref &at : lattice(shape, degree))
    {
      result.emplace_back();
      for (int d = 0; d < dim - 1; ++d)
        result.back()[d] = (1 + at[d]) / 2;
    }
    return {result, std::vector<double>(result.size(), 1.)};
  }
};
} // namespace

template <int dim>
SurfaceMesh<dim> to_surface_mesh(const dealii::Mapping<dim - 1, dim> &mapping,
                                 const dealii::Triangulation<dim - 1, dim> &triangulation)
{
  SurfaceMesh<dim> mesh;
  mesh.points.resize(triangulation.n_vertices());
  std::map<ReferenceCellOf<dim - 1>, Sampler<dim>> samplers;
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    if (cell->is_artificial())
      throw InputError("the surface triangulation is distributed, but each rank needs all of it.");
    Sampler<dim> &sampler =
        samplers.try_emplace(cell->reference_cell(), mapping, cell->reference_cell()).first->second;
    sampler.values.reinit(cell);
    const auto &points = sampler.values.get_quadrature_points();

    auto &result = mesh.cells.emplace_back();
    result = {sampler.shape, sampler.degree, {}, cell->material_id()};
    result.points.assign(points.size(), dealii::numbers::invalid_unsigned_int);
    for (const unsigned int v : cell->vertex_indices())
    {
      // deal.II numbers the vertices of a quadrilateral by rows.
      const int k = sampler.shape == CellShape::quadrilateral && v >= 2 ? 5 - v : v;
      result.points[lattice_corner(sampler.shape, sampler.degree, k)] = cell->vertex_index(v);
    }
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      if (result.points[k] == dealii::numbers::invalid_unsigned_int)
      {
        result.points[k] = mesh.points.size();
        mesh.points.emplace_back();
      }
      mesh.points[result.points[k]] = to_vec<dim>(points[k]);
    }

    if constexpr (dim == 3)
      for (const auto &line : cell->face_iterators())
        if (line->has_children())
        {
          const auto half = line->child(0);
          const unsigned int a = line->vertex_index(0), b = line->vertex_index(1);
          mesh.split_edges.push_back(
              {a, b, half->vertex_index(half->vertex_index(0) == a || half->vertex_index(0) == b)});
        }
  }
  return mesh;
}

template SurfaceMesh<2> to_surface_mesh(const dealii::Mapping<1, 2> &,
                                        const dealii::Triangulation<1, 2> &);
template SurfaceMesh<3> to_surface_mesh(const dealii::Mapping<2, 3> &,
                                        const dealii::Triangulation<2, 3> &);
} // namespace StringBEM::internal
