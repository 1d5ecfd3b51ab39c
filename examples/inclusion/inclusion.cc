// A sphere of another material in an unbounded solid under tension. The program is deal.II's
// step-8 in the parallel form of step-40. Only solve() knows of StringBEM, and only the sphere has
// a mesh.

#include <stringbem/coupling/coupled_solver.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iomanip>
#include <iostream>

namespace Inclusion
{
using namespace dealii;
using namespace StringBEM;

using Stress = SymmetricTensor<2, 3>;

double bulk_modulus(const Material &material)
{
  return material.young_modulus() / (3 - 6 * material.poisson_ratio());
}

Stress hooke(const Material &material, const SymmetricTensor<2, 3> &strain)
{
  return bulk_modulus(material) * trace(strain) * unit_symmetric_tensor<3>() +
         2 * material.shear_modulus() * deviator(strain);
}

// Eshelby found that the strain in the sphere is uniform. Its change of volume and its change of
// shape are each a multiple of the remote one.
Stress eshelby(const Material &sphere, const Material &solid, const Stress &remote)
{
  const double mu = solid.shear_modulus(), nu = solid.poisson_ratio();
  const double beta = 2 * (4 - 5 * nu) / (15 * (1 - nu));
  const double volume = trace(remote) / (3 * bulk_modulus(solid)) *
                        (3 * bulk_modulus(solid) + 4 * mu) / (3 * bulk_modulus(sphere) + 4 * mu);
  const auto shape = deviator(remote) / (2 * mu) / (1 + beta * (sphere.shear_modulus() / mu - 1));
  return hooke(sphere, volume / 3 * unit_symmetric_tensor<3>() + shape);
}

class Problem
{
public:
  explicit Problem(const Material &sphere) : sphere(sphere) { remote[2][2] = 1; }

  // Returns the distance from Eshelby's stress.
  double run();

private:
  void setup_system();
  void assemble_system();
  Solution<3> solve();
  Stress stress_at_centre() const;

  const Material sphere;
  const Material solid = Material::from_young_poisson(1, 0.3);
  Stress remote;

  MPI_Comm communicator = MPI_COMM_WORLD;
  ConditionalOStream pcout{std::cout, Utilities::MPI::this_mpi_process(communicator) == 0};
  parallel::distributed::Triangulation<3> triangulation{communicator};

  // The interface is as curved as this mapping makes it.
  const MappingQ<3> mapping{2};
  const FESystem<3> fe{FE_Q<3>(2), 3};
  const FEValuesExtractors::Vector displacement{0};
  DoFHandler<3> dof_handler{triangulation};

  AffineConstraints<double> constraints;
  TrilinosWrappers::SparseMatrix system_matrix;
  TrilinosWrappers::MPI::Vector system_rhs, ghosted_solution;
};

// The sphere's surface has the boundary id 0. It gets no boundary condition, so the matrix alone is
// singular: it is the solid that holds the sphere.
void Problem::setup_system()
{
  GridGenerator::hyper_ball_balanced(triangulation);
  triangulation.refine_global(1);
  dof_handler.distribute_dofs(fe);

  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  constraints.close();

  DynamicSparsityPattern pattern(relevant);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
  system_matrix.reinit(owned, owned, pattern, communicator, true);
  system_rhs.reinit(owned, communicator);
  ghosted_solution.reinit(owned, relevant, communicator);
}

// There is no body force, so the right-hand side stays zero.
void Problem::assemble_system()
{
  FEValues<3> fe_values(mapping, fe, QGauss<3>(fe.degree + 1),
                        update_gradients | update_JxW_values);
  const unsigned int n = fe.n_dofs_per_cell();
  FullMatrix<double> cell_matrix(n, n);
  std::vector<SymmetricTensor<2, 3>> strains(n);
  std::vector<types::global_dof_index> indices(n);

  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      fe_values.reinit(cell);
      cell_matrix = 0;
      for (const unsigned int q : fe_values.quadrature_point_indices())
      {
        for (unsigned int i = 0; i < n; ++i)
          strains[i] = fe_values[displacement].symmetric_gradient(i, q);
        for (unsigned int i = 0; i < n; ++i)
        {
          const Stress stress = hooke(sphere, strains[i]) * fe_values.JxW(q);
          for (unsigned int j = 0; j < n; ++j)
            cell_matrix(i, j) += stress * strains[j];
        }
      }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(cell_matrix, indices, system_matrix);
    }
  system_matrix.compress(VectorOperation::add);
}

// Here the unbounded solid is attached. CoupledSolver takes the place of CG, and brings its own
// AMG. Multigrid is slow for a nearly incompressible sphere, and one this small can be factorised.
Solution<3> Problem::solve()
{
  const ExteriorSolid<3> exterior(mapping, dof_handler, constraints, {0}, solid);
  const CoupledSolver<3> solver(exterior, system_matrix,
                                sphere.poisson_ratio() > 0.48 ? InteriorSolver::direct
                                                              : InteriorSolver::iterative);

  TrilinosWrappers::MPI::Vector solution(system_rhs);
  const ExteriorResponse<3> response = solver.solve(solution, system_rhs, remote_stress(remote));
  constraints.distribute(solution);
  ghosted_solution = solution;

  pcout << "unknowns: " << dof_handler.n_dofs() << " in the sphere, "
        << 3 * exterior.surface().n_nodes() << " on its surface\n"
        << "iterations: " << response.statistics().iterations << std::endl;
  return response.solution();
}

// The centre is a vertex, so take the mean over the cells that meet there.
Stress Problem::stress_at_centre() const
{
  FEValues<3> fe_values(mapping, fe, QGaussLobatto<3>(2),
                        update_gradients | update_quadrature_points);
  std::vector<SymmetricTensor<2, 3>> strains(fe_values.n_quadrature_points);
  Stress sum;
  unsigned int count = 0;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      fe_values.reinit(cell);
      fe_values[displacement].get_function_symmetric_gradients(ghosted_solution, strains);
      for (const unsigned int q : fe_values.quadrature_point_indices())
        if (fe_values.quadrature_point(q).norm() < 1e-10)
        {
          sum += hooke(sphere, strains[q]);
          ++count;
        }
    }
  return Utilities::MPI::sum(sum, communicator) / double(Utilities::MPI::sum(count, communicator));
}

double Problem::run()
{
  setup_system();
  assemble_system();
  const Solution<3> outside = solve();

  const auto print = [&](const std::string &name, const Stress &stress)
  {
    pcout << name << ": " << std::fixed << std::setprecision(6) << stress[0][0] << ' '
          << stress[1][1] << ' ' << stress[2][2] << std::endl;
  };
  const Stress found = stress_at_centre(), expected = eshelby(sphere, solid, remote);
  print("stress at centre", found);
  print("Eshelby's stress", expected);

  // The solid has no mesh, but its fields can be had anywhere.
  print("stress at (0, 0, 1.5)", outside.stress(Point<3>(0, 0, 1.5)));
  print("stress at (0, 0, 100)", outside.stress(Point<3>(0, 0, 100)));
  return (found - expected).norm();
}
} // namespace Inclusion

int main(int argc, char **argv)
{
  using namespace dealii;
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    double young = 10, poisson = 0.2;
    const auto read = [](const char *text, double &number)
    {
      std::istringstream in(text);
      return in >> number && in.eof();
    };
    if (argc != 1 && !(argc == 3 && read(argv[1], young) && read(argv[2], poisson)))
      throw std::invalid_argument("usage: inclusion [E NU]");
    const auto sphere = StringBEM::Material::from_young_poisson(young, poisson);
    if (poisson == 0.5)
      throw std::invalid_argument("displacement elements need NU below 0.5. Try 0.4999.");

    if (!(Inclusion::Problem(sphere).run() < 1e-3))
      throw std::runtime_error("the stress is not within 1e-3 of Eshelby's.");
    return 0;
  }
  catch (const std::exception &error)
  {
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cerr << "inclusion: " << error.what() << std::endl;
    return 1;
  }
}
