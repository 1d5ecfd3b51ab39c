// Finite elements in a solid that has a ground.

#include "coupling/model.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/numerics/vector_tools_point_value.h>

#include <gtest/gtest.h>

namespace
{
using namespace model;

/** Adds the forces of a pressure on the faces with boundary id 1. */
template <int dim>
void press(Elasticity<dim> &block, const std::function<double(const Point<dim> &)> &pressure)
{
  const FiniteElement<dim> &fe = block.dofs.get_fe();
  FEFaceValues<dim> values(*block.mapping, fe, QGauss<dim - 1>(6),
                           update_values | update_quadrature_points | update_JxW_values);
  const FEValuesExtractors::Vector all(0);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : block.dofs.active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      if (face->boundary_id() == 1)
      {
        values.reinit(cell, face);
        cell->get_dof_indices(indices);
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            block.rhs(indices[i]) -= pressure(values.quadrature_point(q)) *
                                     values[all].value(i, q)[dim - 1] * values.JxW(q);
      }
}

/** The error of the settlement at the middle of a unit disc under unit pressure. */
double error_under_loves_disc(const unsigned int refinements)
{
  // The load's rim lies on the cells' faces. The block is the cylinder under it.
  Triangulation<3> mesh;
  GridGenerator::subdivided_cylinder(mesh, 1, 1, 0.5);
  mesh.refine_global(refinements);
  mesh.reset_all_manifolds();
  GridTools::transform([](const Point<3> &x) { return Point<3>(x[1], x[2], x[0] - 0.5); }, mesh);
  mesh.set_manifold(0, CylindricalManifold<3>(2));
  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary())
      face->set_boundary_id(face->center()[2] > -1e-9 ? 1 : 0);

  Elasticity<3> block(mesh, 2);
  block.assemble({rock});
  press<3>(block, [](const Point<3> &) { return 1.; });
  ExteriorSolid<3>::AdditionalData data;
  data.ground = Ground<3>();
  const Solution<3> outside = block.solve(block.exterior(rock, data)).solution();

  const double exact = 0.7 / rock.shear_modulus();
  EXPECT_NEAR(outside.on_ground({{3, 0}})[0].displacement[0], -0.1 / 3 / rock.shear_modulus(),
              2e-3 * exact);
  dealii::Vector<double> middle(3);
  VectorTools::point_value(*block.mapping, block.dofs, block.solution, Point<3>(), middle);
  return std::abs(middle[2] / exact + 1);
}

TEST(BlockInTheGround, SettlesAsLovesDisc)
{
  const double coarse = error_under_loves_disc(0), fine = error_under_loves_disc(1);
  EXPECT_LT(fine, coarse / 4) << coarse;
  EXPECT_LT(fine, 2e-3);
}

TEST(BuriedDisc, LiftsTheGroundAsJefferysTunnel)
{
  constexpr double depth = 2;
  const auto error = [&](const unsigned int refinements)
  {
    Triangulation<2> mesh;
    GridGenerator::hyper_ball(mesh, Point<2>(0, -depth));
    mesh.refine_global(refinements);
    Elasticity<2> disc(mesh, 2);
    // A very soft disc with an initial pressure stands for the fluid in the tunnel.
    disc.assemble({Material::from_young_poisson(1e-9, 0.3)}, {}, -1. * unit_symmetric_tensor<2>());
    ExteriorSolid<2>::AdditionalData data;
    data.ground = Ground<2>();
    const Solution<2> outside = disc.solve(disc.exterior(rock, data)).solution();
    const double exact = 1.4 / rock.shear_modulus() * depth / (depth * depth - 1);
    return std::abs(outside.on_ground({Point<1>(0)})[0].displacement[1] / exact - 1);
  };
  const double coarse = error(1), fine = error(2);
  EXPECT_LT(fine, coarse / 8) << coarse;
  EXPECT_LT(fine, 1e-4);
}
} // namespace
