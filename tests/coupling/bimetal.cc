// A bimetal strip by boundary elements, against finite elements that share no code with them.

#include "support/solving.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools.h>

#include <gtest/gtest.h>

namespace
{
using namespace dealii;
using namespace StringBEM;

// The strip reaches from x = -4 to 4, and its layers from y = -0.5 to 0 and on to 0.3.
const Material lower =
    Material::from_young_poisson(200, 0.3, PlaneModel::stress).with_thermal_expansion(1e-3);
const Material upper =
    Material::from_young_poisson(70, 0.35, PlaneModel::stress).with_thermal_expansion(2.3e-3);

/** The rise of the end above the middle under one degree, from the half of the strip with x > 0. */
double rise_by_finite_elements()
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_rectangle(mesh, {40, 8}, Point<2>(0, -0.5), Point<2>(4, 0.3),
                                            true);
  const FESystem<2> element(FE_Q<2>(3), 2);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(element);
  AffineConstraints<double> constraints;
  DoFTools::make_zero_boundary_constraints(dofs, 0, constraints,
                                           ComponentMask(std::vector{true, false}));
  constraints.add_line(dofs.begin_active()->vertex_dof_index(0, 1));
  constraints.close();
  DynamicSparsityPattern entries(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, entries, constraints);
  SparsityPattern pattern;
  pattern.copy_from(entries);
  SparseMatrix<double> matrix(pattern);
  Vector<double> u(dofs.n_dofs());

  FEValues<2> values(element, QGauss<2>(4), update_gradients | update_JxW_values);
  const FEValuesExtractors::Vector all(0);
  const unsigned int n = element.n_dofs_per_cell();
  std::vector<types::global_dof_index> indices(n);
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    const Material &own = cell->center()[1] < 0 ? lower : upper;
    const double mu = own.shear_modulus(),
                 lambda = 2 * mu * own.poisson_ratio() / (1 - own.poisson_ratio());
    FullMatrix<double> block(n, n);
    Vector<double> forces(n);
    for (const unsigned int q : values.quadrature_point_indices())
      for (unsigned int i = 0; i < n; ++i)
      {
        const SymmetricTensor<2, 2> strain = values[all].symmetric_gradient(i, q);
        const SymmetricTensor<2, 2> stress =
            2 * mu * strain + lambda * trace(strain) * unit_symmetric_tensor<2>();
        forces(i) += own.thermal_expansion() * trace(stress) * values.JxW(q);
        for (unsigned int j = 0; j < n; ++j)
          block(i, j) += stress * values[all].symmetric_gradient(j, q) * values.JxW(q);
      }
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(block, forces, indices, matrix, u);
  }
  SparseDirectUMFPACK().solve(matrix, u);
  constraints.distribute(u);
  Vector<double> end(2);
  VectorTools::point_value(dofs, u, Point<2>(4, -0.5), end);
  return end[1];
}

TEST(Bimetal, BendsAsInFiniteElements)
{
  const auto mesh = shapes::joined(shapes::polygon({{-4, -0.5}, {4, -0.5}, {4, 0}, {-4, 0}}),
                                   shapes::polygon({{-4, 0}, {4, 0}, {4, 0.3}, {-4, 0.3}}), 1);
  Surface<2>::AdditionalData data;
  data.zones = {{"upper", {1}}};
  const auto result =
      solve_adaptively<2>({mesh, Domain::interior, data}, Solid<2>(lower).fill("upper", upper),
                          Loads<2>().add_temperature_change(1), solving::aiming_at(1e-4));
  EXPECT_TRUE(result.target_met()) << result.shortfall;
  const double expected = rise_by_finite_elements();
  EXPECT_NEAR(result.solution.displacement({4, -0.5})[1] -
                  result.solution.displacement({0, -0.5})[1],
              expected, 1e-3 * std::abs(expected));
}
} // namespace
