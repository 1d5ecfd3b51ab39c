#pragma once

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>

/** Triangulations that p4est spreads over all ranks. */
namespace shapes
{
using Forest = dealii::parallel::distributed::Triangulation<2, 3>;

/** The torus with the radii 2 and 1 about the y axis, in 32 coarse cells. */
inline void make_torus(Forest &mesh, const unsigned int refinements)
{
  constexpr unsigned int around = 4, along = 8;
  std::vector<dealii::Point<3>> vertices;
  std::vector<dealii::CellData<2>> cells;
  for (unsigned int j = 0; j < along; ++j)
    for (unsigned int i = 0; i < around; ++i)
    {
      const double u = 2 * dealii::numbers::PI * i / around,
                   v = 2 * dealii::numbers::PI * j / along;
      vertices.emplace_back((2 + std::cos(u)) * std::cos(v), std::sin(u),
                            (2 + std::cos(u)) * std::sin(v));
      const unsigned int next = (i + 1) % around, beyond = (j + 1) % along;
      cells.emplace_back().vertices = {around * j + i, around * j + next, around * beyond + i,
                                       around * beyond + next};
    }
  mesh.create_triangulation(vertices, cells, {});
  mesh.set_all_manifold_ids(0);
  mesh.set_manifold(0, dealii::TorusManifold<2>(2, 1));
  mesh.refine_global(refinements);
}

/** Spheres with the given centres and radii, in 6 coarse cells each. Their ids count from 0. */
inline void make_spheres(Forest &mesh,
                         const std::vector<std::pair<dealii::Point<3>, double>> &spheres,
                         const unsigned int refinements)
{
  std::vector<dealii::Point<3>> vertices;
  std::vector<dealii::CellData<2>> cells;
  for (unsigned int id = 0; id < spheres.size(); ++id)
  {
    dealii::Triangulation<2, 3> one;
    dealii::GridGenerator::hyper_sphere(one, spheres[id].first, spheres[id].second);
    for (const auto &cell : one.active_cell_iterators())
    {
      cells.emplace_back().material_id = id;
      for (const unsigned int v : cell->vertex_indices())
        cells.back().vertices[v] = vertices.size() + cell->vertex_index(v);
    }
    vertices.insert(vertices.end(), one.get_vertices().begin(), one.get_vertices().end());
    mesh.set_manifold(id, dealii::SphericalManifold<2, 3>(spheres[id].first));
  }
  mesh.create_triangulation(vertices, cells, {});
  for (const auto &cell : mesh.active_cell_iterators())
    cell->set_all_manifold_ids(cell->material_id());
  mesh.refine_global(refinements);
}
} // namespace shapes
