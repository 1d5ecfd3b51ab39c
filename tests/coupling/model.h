#pragma once

#include "base/deal_ii_versions.h"

#include <stringbem/coupling/coupled_solver.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/numerics/vector_tools_boundary.h>

/** An ordinary deal.II elasticity program, which knows nothing of the solid around it. */
namespace model
{
using namespace dealii;
using namespace StringBEM;

template <int dim>
using Field = std::function<Tensor<1, dim>(const Point<dim> &)>;

/** The solid that most tests put around their mesh. */
inline const Material rock = Material::from_young_poisson(1, 0.3);

inline double lambda_of(const Material &material, const int dim)
{
  const double nu = material.effective_poisson_ratio(dim);
  return 2 * material.shear_modulus() * nu / (1 - 2 * nu);
}

struct Serial
{
  using Vector = dealii::Vector<double>;
  using Matrix = SparseMatrix<double>;
};

struct Trilinos
{
  using Vector = TrilinosWrappers::MPI::Vector;
  using Matrix = TrilinosWrappers::SparseMatrix;
};

template <int dim, typename Algebra = Serial>
struct Elasticity
{
  /** With isoparametric Lagrange elements. */
  Elasticity(const Triangulation<dim> &mesh, const unsigned int degree)
      : Elasticity(mesh, MappingQ<dim>(degree), FESystem<dim>(FE_Q<dim>(degree), dim))
  {
  }

  Elasticity(const Triangulation<dim> &mesh, const Mapping<dim> &map, const FiniteElement<dim> &fe)
      : mapping(map.clone()), dofs(mesh)
  {
    dofs.distribute_dofs(fe);
    relevant = DoFTools::extract_locally_relevant_dofs(dofs);
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(dofs.locally_owned_dofs(), relevant);
#else
    constraints.reinit(relevant);
#endif
    DoFTools::make_hanging_node_constraints(dofs, constraints);
  }

  void prescribe(const types::boundary_id id, const Field<dim> &displacement,
                 const ComponentMask &mask = {})
  {
    VectorTools::interpolate_boundary_values(
        *mapping, dofs, id, VectorFunctionFromField(displacement), constraints, mask);
  }

  /** The material of a cell is `materials[material_id]`. The loads act on material id 0. */
  void assemble(const std::vector<Material> &materials, const Field<dim> &body_force = {},
                const SymmetricTensor<2, dim> &initial_stress = {})
  {
    allocate();
    const FiniteElement<dim> &fe = dofs.get_fe();
    FEValues<dim> values(*mapping, fe, gauss(fe.degree + 1),
                         update_values | update_gradients | update_quadrature_points |
                             update_JxW_values);
    const unsigned int n = fe.n_dofs_per_cell(), n_points = values.n_quadrature_points;
    std::vector<unsigned int> direction(n), scalar(n);
    for (unsigned int i = 0; i < n; ++i)
      std::tie(direction[i], scalar[i]) = fe.system_to_component_index(i);
    FullMatrix<double> local(n, n), gradients(n, n_points), products(n, n);
    dealii::Vector<double> forces(n);
    std::vector<types::global_dof_index> indices(n);
    for (const auto &cell : dofs.active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      values.reinit(cell);
      forces = 0;
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const auto force = body_force ? body_force(values.quadrature_point(q)) : Tensor<1, dim>();
        for (unsigned int i = 0; i < n; ++i)
        {
          const Tensor<1, dim> &gradient = values.shape_grad(i, q);
          gradients(dim * scalar[i] + direction[i], q) =
              gradient[direction[i]] * std::sqrt(values.JxW(q));
          forces(i) += values.JxW(q) * (force[direction[i]] * values.shape_value(i, q) -
                                        (initial_stress * gradient)[direction[i]]);
        }
      }
      forces *= cell->material_id() == 0 ? 1 : 0;
      // All integrals of one derivative times another, in a single matrix product.
      gradients.mTmult(products, gradients);
      const Material &material = materials.at(cell->material_id());
      const double lambda = lambda_of(material, dim), mu = material.shear_modulus();
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
        {
          const unsigned int a = dim * scalar[i], b = dim * scalar[j];
          local(i, j) = lambda * products(a + direction[i], b + direction[j]) +
                        mu * products(a + direction[j], b + direction[i]);
          for (int d = 0; direction[i] == direction[j] && d < dim; ++d)
            local(i, j) += mu * products(a + d, b + d);
        }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(local, forces, indices, matrix, rhs);
    }
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);
  }

  /** The solid outside boundary 0. */
  ExteriorSolid<dim> exterior(const Material &material = rock,
                              const typename ExteriorSolid<dim>::AdditionalData &data = {}) const
  {
    return ExteriorSolid<dim>(*mapping, dofs, constraints, {0}, material, data);
  }

  ExteriorResponse<dim> solve(const ExteriorSolid<dim> &solid, const Loads<dim> &loads = {},
                              const InteriorSolver interior = InteriorSolver::automatic)
  {
    auto response = CoupledSolver<dim>(solid, matrix, interior).solve(solution, rhs, loads);
    constraints.distribute(solution);
    return response;
  }

  /** The L2 error of the displacement, relative to `exact`, on the cells of one material id. */
  double error(const Field<dim> &exact, const types::material_id id = 0) const
  {
    const dealii::Vector<double> whole(solution);
    FEValues<dim> values(*mapping, dofs.get_fe(), gauss(std::min(dofs.get_fe().degree + 2, 4U)),
                         update_values | update_quadrature_points | update_JxW_values);
    std::vector<Tensor<1, dim>> found(values.n_quadrature_points);
    double error = 0, size = 0;
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned() && cell->material_id() == id)
      {
        values.reinit(cell);
        values[FEValuesExtractors::Vector(0)].get_function_values(whole, found);
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const Tensor<1, dim> expected = exact(values.quadrature_point(q));
          error += (found[q] - expected).norm_square() * values.JxW(q);
          size += expected.norm_square() * values.JxW(q);
        }
      }
    const MPI_Comm communicator = StringBEM::internal::communicator_of(dofs);
    return std::sqrt(Utilities::MPI::sum(error, communicator) /
                     Utilities::MPI::sum(size, communicator));
  }

  std::unique_ptr<Mapping<dim>> mapping;
  DoFHandler<dim> dofs;
  IndexSet relevant;
  AffineConstraints<double> constraints;
  SparsityPattern pattern;
  typename Algebra::Matrix matrix;
  typename Algebra::Vector rhs, solution;

private:
  struct VectorFunctionFromField : Function<dim>
  {
    explicit VectorFunctionFromField(Field<dim> field) : Function<dim>(dim), field(std::move(field))
    {
    }

    double value(const Point<dim> &x, const unsigned int d) const override { return field(x)[d]; }

    Field<dim> field;
  };

  Quadrature<dim> gauss(const unsigned int n) const
  {
    if (dofs.get_fe().reference_cell().is_simplex())
      return QGaussSimplex<dim>(n);
    return QGauss<dim>(n);
  }

  void allocate()
  {
    constraints.close();
    const IndexSet &owned = dofs.locally_owned_dofs();
    if constexpr (std::is_same_v<Algebra, Serial>)
    {
      DynamicSparsityPattern couplings(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
      matrix.clear();
      pattern.copy_from(couplings);
      matrix.reinit(pattern);
      rhs.reinit(dofs.n_dofs());
    }
    else
    {
      DynamicSparsityPattern couplings(relevant);
      DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
      matrix.reinit(owned, owned, couplings, StringBEM::internal::communicator_of(dofs), true);
      rhs.reinit(owned, StringBEM::internal::communicator_of(dofs));
    }
    solution = rhs;
  }
};
} // namespace model
