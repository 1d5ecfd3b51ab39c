#include "mesh/triangulation.h"

#include "base/convert.h"
#include "base/deal_ii_versions.h"
#include "geometry/reference_shape.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/distributed/tria.h>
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

template <int dim>
using ActiveCells = std::vector<typename dealii::Triangulation<dim - 1, dim>::active_cell_iterator>;

template <int dim>
SurfaceMesh<dim> mesh_of(const dealii::Mapping<dim - 1, dim> &mapping,
                         const dealii::Triangulation<dim - 1, dim> &triangulation,
                         const ActiveCells<dim> &cells)
{
  SurfaceMesh<dim> mesh;
  mesh.points.resize(triangulation.n_vertices());
  std::map<ReferenceCellOf<dim - 1>, Sampler<dim>> samplers;
  for (const auto &cell : cells)
  {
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

SurfaceMesh<3> coarse_mesh_of(const dealii::Triangulation<2, 3> &triangulation)
{
  SurfaceMesh<3> mesh;
  for (const dealii::Point<3> &vertex : triangulation.get_vertices())
    mesh.points.push_back(to_vec<3>(vertex));
  for (const auto &cell : triangulation.cell_iterators_on_level(0))
    mesh.cells.push_back({CellShape::quadrilateral,
                          1,
                          {cell->vertex_index(0), cell->vertex_index(1), cell->vertex_index(2),
                           cell->vertex_index(3)},
                          0});
  return mesh;
}
} // namespace

template <int dim>
SurfaceMesh<dim> to_surface_mesh(const dealii::Mapping<dim - 1, dim> &mapping,
                                 const dealii::Triangulation<dim - 1, dim> &triangulation)
{
  ActiveCells<dim> cells;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cells.emplace_back(cell)->is_artificial())
      throw InputError(
          "this rank lacks cells of the surface's triangulation. Give each rank all of "
          "it, or use a parallel::distributed::Triangulation.");
  return mesh_of<dim>(mapping, triangulation, cells);
}

std::optional<MeshPart> distributed_part(const dealii::Mapping<2, 3> &mapping,
                                         const dealii::Triangulation<2, 3> &triangulation)
{
  if (dynamic_cast<const dealii::parallel::distributed::Triangulation<2, 3> *>(&triangulation) ==
      nullptr)
    return std::nullopt;
  ActiveCells<3> cells, ghosts;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (!cell->is_artificial())
      (cell->is_locally_owned() ? cells : ghosts).push_back(cell);
  MeshPart part;
  part.holders = Ranks(communicator_of(triangulation));
  part.n_own = cells.size();
  cells.insert(cells.end(), ghosts.begin(), ghosts.end());
  if (!part.holders.any(cells.size() < triangulation.n_active_cells()))
    return std::nullopt;

  part.holders.together([&] { part.mesh = mesh_of<3>(mapping, triangulation, cells); });
  part.coarse = coarse_mesh_of(triangulation);
  for (const auto &cell : cells)
  {
    dealii::Triangulation<2, 3>::cell_iterator ancestor = cell;
    while (ancestor->level() > 0)
      ancestor = ancestor->parent();
    part.labels.push_back({cell->active_cell_index(),
                           static_cast<unsigned int>(cell->global_active_cell_index()),
                           static_cast<unsigned int>(ancestor->index())});
  }
  return part;
}

template SurfaceMesh<2> to_surface_mesh(const dealii::Mapping<1, 2> &,
                                        const dealii::Triangulation<1, 2> &);
template SurfaceMesh<3> to_surface_mesh(const dealii::Mapping<2, 3> &,
                                        const dealii::Triangulation<2, 3> &);
} // namespace StringBEM::internal
