// A strip footing on clay that yields under it. A block of finite elements holds the plastic zone,
// and the elastic ground around it is an ExteriorSolid.

#include <stringbem/coupling/coupled_solver.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools_point_value.h>

#include <cstdio>
#include <iostream>

namespace Footing
{
using namespace dealii;
using namespace StringBEM;

// Metres and kilopascals. The footing reaches from x = -1 to 1.
constexpr double mu = 8000, poisson = 0.3, cohesion = 50, reference_distance = 100;
constexpr types::boundary_id buried_id = 0, top_id = 1;

// Tresca's clay in plane strain. The load only rises, so Hencky's law without a history serves.
struct Clay
{
  explicit Clay(const SymmetricTensor<2, 2> &strain)
  {
    const SymmetricTensor<2, 2> identity = unit_symmetric_tensor<2>(), shear = deviator(strain);
    const double trial = std::sqrt(2.) * mu * shear.norm();
    const double secant = 2 * mu * cohesion / std::max(trial, cohesion);
    tangent =
        mu / (1 - 2 * poisson) * outer_product(identity, identity) + secant * deviator_tensor<2>();
    stress = tangent * strain;
    if (trial > cohesion)
      tangent -= secant / (shear * shear) * outer_product(shear, shear);
  }

  SymmetricTensor<4, 2> tangent;
  SymmetricTensor<2, 2> stress;
};

class Block
{
public:
  // It is twice as wide as deep.
  explicit Block(unsigned int depth);

  // Raises the footing's pressure, and returns the settlement of its middle.
  double load(double pressure);

private:
  void assemble_system(double pressure);

  Triangulation<2> triangulation;
  const MappingQ<2> mapping{1};
  const FESystem<2> fe{FE_Q<2>(2), 2};
  DoFHandler<2> dof_handler;
  AffineConstraints<double> constraints;
  SparsityPattern pattern;
  SparseMatrix<double> tangent_matrix;
  Vector<double> solution, residual, exterior_forces;
  std::optional<ExteriorSolid<2>> exterior;
};

Block::Block(const unsigned int depth)
{
  GridGenerator::subdivided_hyper_rectangle(triangulation, {8 * depth, 4 * depth},
                                            Point<2>(-1. * depth, -1. * depth), Point<2>(depth, 0));
  for (const auto &face : triangulation.active_face_iterators())
    if (face->center()[1] > -1e-9)
      face->set_boundary_id(top_id);
  dof_handler.reinit(triangulation);
  dof_handler.distribute_dofs(fe);
  constraints.close();
  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings);
  pattern.copy_from(couplings);
  tangent_matrix.reinit(pattern);
  solution.reinit(dof_handler.n_dofs());
  exterior_forces.reinit(dof_handler.n_dofs());

  // The first line gives the solid its ground. In a plane, settlements count from some distance.
  ExteriorSolid<2>::AdditionalData data;
  data.ground = Ground<2>();
  data.ground->reference_distance = reference_distance;
  exterior = ExteriorSolid<2>(mapping, dof_handler, constraints, {buried_id},
                              Material::from_young_poisson(2 * (1 + poisson) * mu, poisson), data);
}

// The residual is the sum of all forces: of the ground, of the stress, and of the footing.
void Block::assemble_system(const double pressure)
{
  FEValues<2> values(mapping, fe, QGauss<2>(3), update_gradients | update_JxW_values);
  FEFaceValues<2> on_face(mapping, fe, QGauss<1>(3), update_values | update_JxW_values);
  const FEValuesExtractors::Vector displacement(0);
  const unsigned int n = fe.n_dofs_per_cell();
  std::vector<types::global_dof_index> indices(n);
  std::vector<SymmetricTensor<2, 2>> strains(values.n_quadrature_points);

  tangent_matrix = 0;
  residual = exterior_forces;
  for (const auto &cell : dof_handler.active_cell_iterators())
  {
    FullMatrix<double> cell_matrix(n, n);
    Vector<double> forces(n);
    values.reinit(cell);
    values[displacement].get_function_symmetric_gradients(solution, strains);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const Clay clay(strains[q]);
      for (unsigned int i = 0; i < n; ++i)
      {
        const auto strain = values[displacement].symmetric_gradient(i, q) * values.JxW(q);
        forces(i) -= clay.stress * strain;
        const SymmetricTensor<2, 2> row = strain * clay.tangent;
        for (unsigned int j = 0; j < n; ++j)
          cell_matrix(i, j) += row * values[displacement].symmetric_gradient(j, q);
      }
    }
    for (const auto &face : cell->face_iterators())
      if (face->boundary_id() == top_id && std::abs(face->center()[0]) < 1)
      {
        on_face.reinit(cell, face);
        for (const unsigned int q : on_face.quadrature_point_indices())
          for (unsigned int i = 0; i < n; ++i)
            forces(i) -= pressure * on_face[displacement].value(i, q)[1] * on_face.JxW(q);
      }
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(cell_matrix, forces, indices, tangent_matrix, residual);
  }
}

// Newton's method. The ground is linear, so its forces change by those of each update.
double Block::load(const double pressure)
{
  assemble_system(pressure);
  for (unsigned int step = 0; residual.l2_norm() > 1e-6 * pressure; ++step)
  {
    if (step == 40)
      throw std::runtime_error("Newton's method did not converge.");
    Vector<double> update(solution.size()), change_of_forces(solution.size());
    CoupledSolver<2>(*exterior, tangent_matrix)
        .solve(update, residual)
        .add_forces(change_of_forces);

    // The full step comes first. While it overshoots the least energy by much, half is taken back.
    const double slope = residual * update;
    for (double length = 1, change = 1; length > 1e-3; length /= 2, change = -length)
    {
      solution.add(change, update);
      exterior_forces.add(change, change_of_forces);
      assemble_system(pressure);
      if (residual * update > -0.5 * slope)
        break;
    }
  }
  Vector<double> middle(2);
  VectorTools::point_value(mapping, dof_handler, solution, Point<2>(), middle);
  return -middle[1];
}

// The integral of Flamant's solution over the strip.
double elastic_settlement(const double pressure)
{
  return 2 * (1 - poisson) * pressure / (numbers::PI * mu) * (1 + std::log(reference_distance));
}
} // namespace Footing

int main()
{
  using namespace Footing;
  try
  {
    Block small(3), large(5);
    std::printf("pressure / cohesion   elastic   block of 3 m   of 5 m   (mm)\n");
    for (const double ratio : {3., 3.5, 4.})
    {
      const double pressure = ratio * cohesion, elastic = elastic_settlement(pressure);
      const double settlement = small.load(pressure), check = large.load(pressure);
      std::printf("%19.1f %9.3f %14.3f %8.3f\n", ratio, 1e3 * elastic, 1e3 * settlement,
                  1e3 * check);
      // The clay first yields at pi times its cohesion.
      if (!(std::abs(settlement / (ratio < numbers::PI ? elastic : check) - 1) < 2e-3))
        throw std::runtime_error("the settlement misses Flamant's, or depends on the block.");
    }
    return 0;
  }
  catch (const std::exception &error)
  {
    std::cerr << "footing: " << error.what() << std::endl;
    return 1;
  }
}
