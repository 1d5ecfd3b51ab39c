// The stress in the solid, up to the edges of a box, and what the solution says of its own error.

#include "coupling/meshes.h"

#include <stringbem/kernels/stress_measures.h>

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <gtest/gtest.h>

namespace
{
using namespace model;

/** [-1, 1]^dim around a round hole with the boundary id 1, with 2^level faces along a side. */
template <int dim>
void make_box_with_hole(Triangulation<dim> &mesh, const double radius, const unsigned int level)
{
  GridGenerator::hyper_shell(mesh, Point<dim>(), radius, std::sqrt(dim), 2 * dim);
  if constexpr (dim == 2)
    GridTools::rotate(numbers::PI / 4, mesh);
  mesh.set_all_manifold_ids(1);
  mesh.set_all_manifold_ids_on_boundary(numbers::flat_manifold_id);
  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary() && face->vertex(0).norm() < 1)
    {
      face->set_boundary_id(1);
      face->set_all_manifold_ids(0);
    }
  TransfiniteInterpolationManifold<dim> between;
  between.initialize(mesh);
  mesh.set_manifold(1, between);
  mesh.refine_global(level);
}

template <int dim>
int n_faces_at(const Point<dim> &x)
{
  int count = 0;
  for (int d = 0; d < dim; ++d)
    count += std::abs(x[d]) > 1 - 1e-9 ? 1 : 0;
  return count;
}

/** Errors of the stress on and near the interface, relative to the disturbance by the hole. */
struct Errors
{
  double elements_largest = 0, solid_largest = 0, solid_mean = 0, estimate = 0;
  double peak = 0, exact_peak = 0, peak_estimate = 0;
  std::vector<std::string> warnings;
};

template <int dim>
Errors errors_around_hole(const unsigned int degree, const unsigned int level)
{
  const exact::RoundHole<dim> hole{rock, general_stress<dim>(), 0.5};
  Triangulation<dim> mesh;
  make_box_with_hole(mesh, hole.radius, level);
  Elasticity<dim, std::conditional_t<dim == 2, Serial, Trilinos>> model(mesh, degree);
  model.assemble({rock});
  const Solution<dim> outside =
      model.solve(model.exterior(), remote_stress(hole.remote)).solution();

  Errors errors;
  const Vector<double> displacement(model.solution);
  FEFaceValues<dim> values(*model.mapping, model.dofs.get_fe(),
                           QIterated<dim - 1>(QTrapezoid<1>(), 3),
                           update_gradients | update_quadrature_points);
  std::vector<Tensor<2, dim>> gradients(values.n_quadrature_points);
  std::vector<Point<dim>> points;
  double largest_disturbance = 0;
  for (const auto &cell : model.dofs.active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      if (face->at_boundary() && face->boundary_id() == 0)
      {
        values.reinit(cell, face);
        values[FEValuesExtractors::Vector(0)].get_function_gradients(displacement, gradients);
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const Point<dim> &x = values.quadrature_point(q);
          const auto stress = hole.stress(x);
          errors.elements_largest = std::max(
              errors.elements_largest, (exact::stress_of(gradients[q], rock) - stress).norm());
          errors.exact_peak = std::max(errors.exact_peak, von_mises(full_stress(stress, rock)));
          largest_disturbance = std::max(largest_disturbance, (stress - hole.remote).norm());
          // The edges of the box at every distance, and the faces in turn.
          const double distances[] = {0, 1e-4, 1e-3, 1e-2, 1e-1};
          const bool is_on_edge = n_faces_at(x) > 1;
          for (unsigned int k = 0; k < std::size(distances); ++k)
            if (is_on_edge || k == q % std::size(distances))
              points.push_back((1 + distances[k]) * x);
        }
      }
  const auto fields = outside.evaluate(points);
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    EXPECT_TRUE(fields[k].in_material);
    errors.solid_largest =
        std::max(errors.solid_largest, (fields[k].stress - hole.stress(points[k])).norm());
  }
  errors.elements_largest /= largest_disturbance;
  errors.solid_largest /= largest_disturbance;

  double squared_error = 0, squared_disturbance = 0;
  for (const auto &patch : outside.on_patches(4))
    for (const auto &value : patch.values)
    {
      squared_error += std::pow((value.stress - hole.stress(value.position)).norm(), 2);
      squared_disturbance += std::pow((hole.stress(value.position) - hole.remote).norm(), 2);
    }
  errors.solid_mean = std::sqrt(squared_error / squared_disturbance);
  errors.estimate = outside.estimated_error();
  errors.peak = outside.peak_stress().von_mises;
  errors.peak_estimate = outside.peak_stress().estimated_error;
  errors.warnings = outside.warnings();
  return errors;
}

template <int dim>
Solution<dim> around_box_of(const Material &inside, const unsigned int degree,
                            const unsigned int level)
{
  Triangulation<dim> mesh;
  make_mesh(mesh, Shape::box, level);
  Elasticity<dim> model(mesh, degree);
  model.assemble({inside});
  return model.solve(model.exterior(), remote_stress(general_stress<dim>())).solution();
}

template <int dim>
Errors expect_as_good_as_the_elements(const unsigned int degree, const unsigned int level)
{
  SCOPED_TRACE(std::to_string(dim) + "D, degree " + std::to_string(degree) + ", level " +
               std::to_string(level));
  Errors errors = errors_around_hole<dim>(degree, level);
  EXPECT_LT(errors.solid_largest, 1.5 * errors.elements_largest);
  EXPECT_GT(errors.estimate, errors.solid_mean / 2);
  EXPECT_LT(errors.estimate, 3 * errors.solid_mean);
  EXPECT_NEAR(errors.peak, errors.exact_peak, errors.exact_peak * errors.elements_largest);
  return errors;
}

TEST(AroundABox, KirschsStressConvergesUpToTheCornersAsInTheElements)
{
  for (const unsigned int degree : {1, 2, 3})
  {
    expect_as_good_as_the_elements<2>(degree, 1);
    const Errors coarse = expect_as_good_as_the_elements<2>(degree, 3);
    const Errors fine = expect_as_good_as_the_elements<2>(degree, 5);
    EXPECT_GT(std::log2(coarse.solid_largest / fine.solid_largest) / 2, degree - 0.4);
    EXPECT_NEAR(fine.peak, fine.exact_peak, 3 * fine.peak_estimate * fine.peak);
    EXPECT_TRUE(fine.warnings.empty());
  }
}

TEST(AroundABox, GoodiersStressIsAsGoodAsInTheElementsUpToTheEdges)
{
  expect_as_good_as_the_elements<3>(1, 2);
  expect_as_good_as_the_elements<3>(2, 1);
  const Errors errors = expect_as_good_as_the_elements<3>(2, 2);
  EXPECT_NEAR(errors.peak, errors.exact_peak, 3 * errors.peak_estimate * errors.peak);
}

TEST(AroundABox, OfTheSameMaterialThePeakIsTheRemoteStress)
{
  const Solution<3> outside = around_box_of<3>(rock, 2, 0);
  EXPECT_NEAR(outside.peak_stress().von_mises, von_mises(general_stress<3>()), 1e-7);
  EXPECT_LT(outside.estimated_error(), 1e-5);
  EXPECT_TRUE(outside.warnings().empty());
}

TEST(AroundABox, OfAnotherMaterialThePeakGrowsAndIsDoubted)
{
  for (const double young : {1e-3, 10.})
  {
    const Material inside = Material::from_young_poisson(young, 0.3);
    const Solution<2> coarse = around_box_of<2>(inside, 2, 2),
                      fine = around_box_of<2>(inside, 2, 4);
    EXPECT_GT(fine.peak_stress().von_mises, 1.1 * coarse.peak_stress().von_mises);
    EXPECT_GT(fine.peak_stress().estimated_error, 0.2);
    ASSERT_EQ(fine.warnings().size(), 1U);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "edge of the interface", fine.warnings()[0]);
  }
}

TEST(PlainCavity, BesideAMeshHasItsErrorEstimated)
{
  const exact::RoundHole<2> hole{rock, general_stress<2>(), 1};
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 4, 20, 22);
  Elasticity<2> model(mesh, 2);
  model.assemble({rock});
  for (const unsigned int level : {0, 2})
  {
    Triangulation<1, 2> circle;
    GridGenerator::hyper_sphere(circle);
    circle.refine_global(level);
    ExteriorSolid<2>::AdditionalData data;
    data.add_cavities(MappingQ<1, 2>(12), circle);
    data.operator_tolerance = 1e-10;
    const Solution<2> outside =
        model.solve(model.exterior(rock, data), remote_stress(hole.remote)).solution();
    double squared_error = 0, squared_disturbance = 0;
    for (const auto &patch : outside.on_patches(8))
      for (const auto &value : patch.values)
        if (value.position.norm() < 2)
        {
          squared_error += std::pow((value.stress - hole.stress(value.position)).norm(), 2);
          squared_disturbance += std::pow((hole.stress(value.position) - hole.remote).norm(), 2);
        }
    const double error = std::sqrt(squared_error / squared_disturbance);
    EXPECT_GT(outside.estimated_error(), error / 3);
    EXPECT_LT(outside.estimated_error(), 30 * error);
  }
}
} // namespace
