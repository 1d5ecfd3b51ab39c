#pragma once

#include "support/exact.h"

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <ctime>

namespace validation
{
using dealii::Point;
using dealii::Tensor;

/** The field of several point forces. */
template <int dim>
struct Forces
{
  std::vector<exact::Kelvin<dim>> terms;

  Tensor<1, dim> displacement(const Point<dim> &x) const
  {
    Tensor<1, dim> sum;
    for (const auto &term : terms)
      sum += term.displacement(x);
    return sum;
  }

  dealii::SymmetricTensor<2, dim> operator()(const Point<dim> &x) const
  {
    dealii::SymmetricTensor<2, dim> sum;
    for (const auto &term : terms)
      sum += term(x);
    return sum;
  }
};

/** Takes the rigid motion that fits best out of a displacement at some points. */
template <int dim>
void remove_rigid_motion(const std::vector<Point<dim>> &points, std::vector<Tensor<1, dim>> &field)
{
  dealii::FullMatrix<double> motions(dim * points.size(), dim * (dim + 1) / 2);
  dealii::Vector<double> values(motions.m()), amounts(motions.n());
  for (std::size_t k = 0; k < points.size(); ++k)
    for (int i = 0, rotation = dim; i < dim; ++i)
    {
      values[dim * k + i] = field[k][i];
      motions(dim * k + i, i) = 1;
      for (int j = 0; j < i; ++j, ++rotation)
      {
        motions(dim * k + i, rotation) = points[k][j];
        motions(dim * k + j, rotation) = -points[k][i];
      }
    }
  dealii::FullMatrix<double> gram(motions.n());
  dealii::Vector<double> moments(motions.n());
  motions.Tmmult(gram, motions);
  motions.Tvmult(moments, values);
  gram.gauss_jordan();
  gram.vmult(amounts, moments);
  motions.vmult(values, amounts);
  for (std::size_t k = 0; k < values.size(); ++k)
    field[k / dim][k % dim] -= values[k];
}

/** A solve of the paper's equation for the tractions of known forces, compared with their
 * displacement. */
template <int dim>
struct Trial
{
  Trial(const StringBEM::Surface<dim> &surface, StringBEM::SolverSettings settings,
        const Forces<dim> &forces, const std::vector<Point<dim>> &candidates)
  {
    settings.formulation = StringBEM::Formulation::indirect;
    const double nu = forces.terms[0].nu;
    const std::clock_t start = std::clock();
    const StringBEM::Solution<dim> solution =
        StringBEM::TractionSolver<dim>(
            surface, StringBEM::Material::from_young_poisson(2 * (1 + nu), nu), settings)
            .solve(exact::loads_of<dim>(forces));
    cpu_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    iterations = solution.statistics().iterations;

    const auto values = solution.evaluate(candidates);
    for (std::size_t k = 0; k < values.size(); ++k)
      if (values[k].in_material)
      {
        points.push_back(candidates[k]);
        displacements.push_back(values[k].displacement);
        residuals.push_back(forces.displacement(candidates[k]) - values[k].displacement);
      }
    remove_rigid_motion(points, residuals);
  }

  unsigned int iterations = 0;

  /** Of set-up and GMRES, on all threads together. */
  double cpu_seconds = 0;

  /** The candidates that are in the material, and the fields there. */
  std::vector<Point<dim>> points;
  std::vector<Tensor<1, dim>> displacements, residuals;
};
} // namespace validation
