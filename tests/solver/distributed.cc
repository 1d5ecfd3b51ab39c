#include "support/errors.h"

#include "geometry/discretization.h"
#include "support/distributed_meshes.h"
#include "support/solving.h"

#include <stringbem/stringbem.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <filesystem>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;
using testing::HasSubstr;

class DistributedOnRanks : public testing::Test
{
protected:
  void SetUp() override
  {
    if (ranks.size() == 1)
      GTEST_SKIP();
  }

  Surface<3> surface(const Domain domain, const unsigned int degree) const
  {
    return {mapping, mesh, domain, {degree}};
  }

  const StringBEM::internal::Ranks ranks{MPI_COMM_WORLD};
  const MappingQ<2, 3> mapping{5};
  shapes::Forest mesh{MPI_COMM_WORLD};
};

TEST_F(DistributedOnRanks, ACavityWithHangingNodesHasGoodiersStress)
{
  shapes::make_spheres(mesh, {{{}, 1}}, 2);
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center()[0] > 0.7)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  const Surface<3> wall = surface(Domain::exterior, 4);
  ASSERT_TRUE(wall.is_distributed());
  EXPECT_EQ(wall.n_patches(), mesh.n_global_active_cells());
  double area = 0;
  for (auto [index, end] = wall.owned_nodes(); index < end; ++index)
  {
    const auto node = wall.node(index);
    ASSERT_LT((node.normal + node.position).norm(), 1e-3);
    area += node.weight;
  }
  EXPECT_NEAR(ranks.sum(area), 4 * numbers::PI, 1e-5);

  const double nu = 0.3;
  const Solution<3> solution = solve(wall, remote_stress(exact::tension<3>(2)), nu, 1e-5);
  const exact::StressField<3> goodier = [&](const Point<3> &x)
  {
    return exact::goodier(x / x.norm(), exact::tension<3>(2), nu);
  };
  const double error = ranks.max(exact::surface_errors<3>(solution, goodier).root_mean_square);
  EXPECT_LT(error, 1e-3);
  EXPECT_GT(solution.estimated_error(), error / 10);
  EXPECT_LT(solution.estimated_error(), 1e-3);
  const PeakStress<3> peak = solution.peak_stress();
  EXPECT_NEAR(peak.von_mises / von_mises(goodier({1, 0, 0})), 1, 1e-3);
  EXPECT_NEAR(peak.position[2], 0, 0.05);
  EXPECT_TRUE(solution.warnings().empty());

  double squares = 0;
  for (const PatchValues<3> &patch : solution.on_patches(1))
    squares += patch.estimated_error * patch.estimated_error;
  EXPECT_NEAR(std::sqrt(ranks.sum(squares)) / solution.estimated_error(), 1, 1e-9);
}

TEST_F(DistributedOnRanks, AHollowBallHasLamesFieldsAtAnyRanksPoints)
{
  shapes::make_spheres(mesh, {{{}, 2}, {{}, 1}}, 1);
  const Surface<3> ball = surface(Domain::interior, 4);
  ASSERT_TRUE(ball.is_distributed());

  // The last rank asks for nothing. The others ask all over, in the voids and close to the walls.
  std::vector<Point<3>> points;
  for (int k = 0; k < 40 && ranks.rank() + 1 < ranks.size(); ++k)
  {
    const Point<3> direction(std::sin(k + ranks.rank()), std::cos(3 * k), std::sin(7 * k + 1));
    for (const double radius : {0.5, 1.003, 1.05, 1.5, 1.99, 2.1, 9.})
      points.push_back(radius / direction.norm() * direction);
  }
  for (const Formulation formulation : {Formulation::indirect, Formulation::direct})
  {
    SolverSettings settings = with_tolerance(1e-5);
    settings.formulation = formulation;
    settings.summation = SummationMethod::fast_multipole;
    const auto values = TractionSolver<3>(ball, material(0.5), settings)
                            .solve(Loads<3>().add_pressure(7, 1))
                            .evaluate(points);
    ASSERT_EQ(values.size(), points.size());
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      const double r = points[k].norm();
      const Point<3> n = points[k] / r;
      EXPECT_EQ(values[k].in_material, r > 1 && r < 2);
      if (!values[k].in_material)
        continue;
      EXPECT_NEAR(n * values[k].stress * n, 1 - 8 / std::pow(r, 3), 0.03);
      EXPECT_LT((values[k].displacement - 2 / (r * r) * n).norm(), 3e-3);
    }
  }
}

TEST_F(DistributedOnRanks, AClampedBoxGivesTheAnswerOfAWholeSurface)
{
  const auto make_box = [](Triangulation<2, 3> &box)
  {
    GridGenerator::hyper_sphere(box);
    box.set_all_manifold_ids(numbers::flat_manifold_id);
    for (const auto &cell : box.active_cell_iterators())
      cell->set_material_id(cell->center()[0] < -0.5 ? 1 : cell->center()[0] > 0.5 ? 2 : 0);
    box.refine_global(2);
  };
  Triangulation<2, 3> whole;
  make_box(whole);
  make_box(mesh);
  Solid<3> solid(material(0.3).with_density(1));
  solid.hold("root", 1, Support<3>::clamp());
  const auto solve_on = [&](const Triangulation<2, 3> &box)
  {
    const Surface<3> body(MappingQ<2, 3>(1), box, Domain::interior, {2, MPI_COMM_WORLD});
    EXPECT_EQ(body.is_distributed(), &box == &mesh);
    return TractionSolver<3>(body, solid, with_tolerance(1e-4))
        .solve(Loads<3>().add_gravity(Point<3>(0, 0, -1)).add_force(Point<3>(1, 2, 0), 2));
  };
  const Solution<3> expected = solve_on(whole), solution = solve_on(mesh);
  const Point<3> load(1, 2, -std::pow(4. / 3, 1.5));
  EXPECT_LT((solution.reactions().at("root").force + load).norm(), 0.05 * load.norm());
  EXPECT_LT(
      (solution.reactions().at("root").moment - expected.reactions().at("root").moment).norm(),
      1e-3);
  EXPECT_EQ(solution.surface().n_nodes(), expected.surface().n_nodes());
  EXPECT_NEAR(solution.estimated_error() / expected.estimated_error(), 1, 1e-2);
  const PeakStress<3> peak = solution.peak_stress();
  EXPECT_EQ(peak.von_mises, HUGE_VAL);
  EXPECT_NEAR(peak.away.value().von_mises / expected.peak_stress().away.value().von_mises, 1, 1e-3);
  const Point<3> x(0.5, -0.55, 0.5 * ranks.rank() / ranks.size());
  EXPECT_LT((solution.stress(x) - expected.stress(x)).norm(), 1e-3 * expected.stress(x).norm());

  // Five planes of this grid lie outside.
  const SampleGrid<3> grid{{-0.9, 0, 0}, {{Point<3>(2, 0, 0), 10}, {Point<3>(0, 0.5, 0), 2}}};
  const auto path = std::filesystem::path(testing::TempDir()) /
                    ("distributed_" + std::to_string(ranks.size()) + ".vtu");
  EXPECT_EQ(write_vtu(solution, grid, path), 15);
  if (ranks.rank() == 0)
    std::filesystem::remove(path);
}

TEST_F(DistributedOnRanks, NoRankHoldsAllAndTheOperatorHasItsTranspose)
{
  shapes::make_spheres(mesh, {{{}, 1}, {{3, 0, 0}, 1}, {{9, 0, 0}, 1}, {{12, 0, 0}, 1}}, 1);
  const Surface<3> walls = surface(Domain::exterior, 2).refined();
  EXPECT_EQ(walls.n_patches(), 4 * mesh.n_global_active_cells());
  const Solution<3> solution = solve(walls, Loads<3>().add_pressure(1), 0.3, 1e-3);
  EXPECT_LT(solution.surface().discretization()->patches.size(), walls.n_patches());

  OperatorSettings settings;
  settings.tolerance = 1e-4;
  const TractionOperator<3> op(walls, material(0.49), settings);
  EXPECT_EQ(op.m(), 3 * walls.n_nodes());
  const auto [begin, end] = walls.owned_nodes();
  Vector<double> x(3 * (end - begin)), y(x), image(x), transposed(x);
  for (std::size_t k = 0; k < x.size(); ++k)
  {
    x[k] = std::sin(0.3 * (3 * begin + k));
    y[k] = x[k] + std::cos(3 * begin + k);
  }
  op.vmult(image, x);
  op.Tvmult(transposed, y);
  EXPECT_NEAR(ranks.sum(y * image) / ranks.sum(transposed * x), 1, 1e-4);
  EXPECT_THAT(message_of([&] { return op.dense_matrix(); }), HasSubstr("whole surface"));
}

TEST_F(DistributedOnRanks, RefusesSpheresThatCross)
{
  shapes::make_spheres(mesh, {{{}, 1}, {{1.9, 0.1, 0}, 1}}, 2);
  EXPECT_THAT(message_of<GeometryError>([&] { return surface(Domain::exterior, 2); }),
              HasSubstr("overlap"));
}

TEST_F(DistributedOnRanks, RefusesWhatNeedsTheWholeSurface)
{
  shapes::make_spheres(mesh, {{{}, 2}, {{0.2, 0, 0}, 1}}, 2);
  EXPECT_THAT(message_of<GeometryError>([&] { return surface(Domain::exterior, 2); }),
              HasSubstr("nested"));
  EXPECT_THAT(message_of([&] { return surface(Domain::ground, 2); }), HasSubstr("whole surface"));
  const Surface<3> ball = surface(Domain::interior, 2);
  const Loads<3> loads = Loads<3>().add_pressure(1);
  EXPECT_THAT(
      message_of([&] { return solve_adaptively(ball, material(0.3), loads, aiming_at(1)); }),
      HasSubstr("whole surface"));
  EXPECT_THAT(message_of([&] { return solve(ball, loads, 0.3, 1e-3, Kernel::balanced); }),
              HasSubstr("whole surface"));
  EXPECT_THAT(message_of([&] { return ball.node(ball.owned_nodes().second % ball.n_nodes()); }),
              HasSubstr("another rank"));
}
} // namespace
