#include "support/errors.h"
#include "support/solving.h"

#include <stringbem/io/read_mesh.h>

namespace
{
using namespace StringBEM;
using namespace dealii;
using namespace solving;

int sum_over_ranks(int value)
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

TEST(SolverOnRanks, GivesTheAnswerOfOneRank)
{
  const auto ball = shapes::sphere(2, shapes::Cells::mixed, 4);
  const auto mesh =
      shapes::joined(shapes::placed(ball, 3), shapes::placed(ball, 1, {0.5, 0, 0}), 1);
  const Surface<3> shared(mesh, Domain::interior, {3, MPI_COMM_WORLD});
  const auto [begin, end] = shared.owned_nodes();
  EXPECT_EQ(sum_over_ranks(end - begin), int(shared.n_nodes()));
  EXPECT_NEAR(end - begin, double(shared.n_nodes()) / sum_over_ranks(1), 16);

  const Loads<3> loads = Loads<3>().add_pressure(1, 1);
  const Solution<3> alone = solve(Surface<3>(mesh, Domain::interior, {3}), loads, 0.5, 1e-6);
  for (const SummationMethod method : {SummationMethod::direct, SummationMethod::fast_multipole})
  {
    SolverSettings settings;
    settings.summation = method;
    const Solution<3> together = TractionSolver<3>(shared, material(0.5), settings).solve(loads);
    EXPECT_NEAR(together.estimated_error(), alone.estimated_error(), 1e-5);
    EXPECT_NEAR(together.peak_stress().von_mises, alone.peak_stress().von_mises, 1e-4);
    for (const Point<3> &x : {Point<3>(2, 0.5, 0), shared.node(0).position})
    {
      EXPECT_LT((together.stress(x) - alone.stress(x)).norm(), 1e-5);
      EXPECT_LT((together.displacement(x) - alone.displacement(x)).norm(), 1e-5);
    }
  }
}

TEST(SolverOnRanks, TheDirectEquationGivesTheAnswerOfOneRank)
{
  const auto check = [](const SurfaceMesh<3> &mesh, const Domain domain,
                        const exact::Kelvin<3> &kelvin, const Point<3> &x)
  {
    SolverSettings settings = with_tolerance(1e-5);
    settings.summation = SummationMethod::fast_multipole;
    const Solution<3> alone = solve_directly<3>({mesh, domain, {2}}, kelvin, kelvin.nu, settings);
    const Solution<3> together =
        solve_directly<3>({mesh, domain, {2, MPI_COMM_WORLD}}, kelvin, kelvin.nu, settings);
    EXPECT_NEAR(together.estimated_error() / alone.estimated_error(), 1, 1e-2);
    EXPECT_LT((together.stress(x) - alone.stress(x)).norm(), 1e-4 * alone.stress(x).norm());
    EXPECT_LT((together.displacement(x) - alone.displacement(x)).norm(),
              1e-4 * alone.displacement(x).norm());
  };
  check(shapes::box({20, 1, 1}, {10, 1, 1}), Domain::interior, force_at<3>({1, 2, 9}),
        {3, 0.1, 0.2});
  check(shapes::box({2, 1, 1}, {3, 2, 2}), Domain::exterior, force_at<3>({0.1, 0, 0}, 0.5),
        {1, 1, 1});
}

TEST(SolverOnRanks, SupportsAndZonesGiveTheAnswerOfOneRank)
{
  auto mesh = shapes::joined(shapes::box({3, 2, 2}, {2, 2, 2}, shapes::Cells::quadrilaterals),
                             shapes::placed(shapes::sphere(1), 0.6), 1);
  add_group(mesh, "root", [](const std::array<double, 3> &x) { return x[0] == -1.5; });
  Solid<3> solid(material(0.3).with_density(1));
  solid.fill("insert", Material::from_young_poisson(30, 0.5).with_density(4))
      .hold("root", material_ids(mesh, "root"), Support<3>::clamp());
  SolverSettings settings = with_tolerance(1e-5);
  settings.summation = SummationMethod::fast_multipole;
  const auto solve_on = [&](MPI_Comm communicator)
  {
    const Surface<3> surface(mesh, Domain::interior,
                             {2, communicator, 0, Facets::kept, {{"insert", {1}}}});
    return TractionSolver<3>(surface, solid, settings)
        .solve(Loads<3>().add_gravity(Point<3>(0, 0, -1)));
  };
  const Solution<3> alone = solve_on(MPI_COMM_SELF), together = solve_on(MPI_COMM_WORLD);
  const auto force = alone.reactions().at("root").force;
  EXPECT_LT((together.reactions().at("root").force - force).norm(), 1e-4 * force.norm());
  for (const Point<3> &x : {Point<3>(0.1, 0, 0.2), Point<3>(1, 0.5, 0.5)})
    EXPECT_LT((together.displacement(x) - alone.displacement(x)).norm(),
              1e-4 * alone.displacement(x).norm());
}

TEST(SolverOnRanks, TheGroundGivesTheAnswerOfOneRank)
{
  const auto chamber = shapes::placed(shapes::sphere(1), 1, {0, 0, -4});
  const auto ground_moves = [&](MPI_Comm communicator)
  {
    return solve(Surface<3>(chamber, Domain::ground, {3, communicator}), Loads<3>().add_pressure(1),
                 0.25, 1e-4)
        .on_ground({{1, 2}})[0]
        .displacement;
  };
  const Tensor<1, 3> alone = ground_moves(MPI_COMM_SELF);
  EXPECT_LT((ground_moves(MPI_COMM_WORLD) - alone).norm(), 1e-4 * alone.norm());
}

TEST(SolverOnRanks, RefinesAndWorksWithRanksThatOwnNothing)
{
  const Surface<2> hole(
      shapes::curve([](const double t) { return Point<2>(std::cos(t), std::sin(t)); }, 2, 18),
      Domain::exterior, {6, MPI_COMM_WORLD});
  const auto result =
      solve_adaptively(hole, material(0.3), remote_stress(exact::tension<2>(0)), aiming_at(1e-8));
  EXPECT_TRUE(result.target_met());
  EXPECT_LT(exact::point_errors<2>(result.solution, exact::kirsch, {{0, 1}, {1, 1}}).largest, 1e-7);
}

TEST(SolverOnRanks, EachKnowsThePlacesOfAFaultInTheMesh)
{
  SurfaceMesh<2> mesh = shapes::ellipse(1, 1, 30);
  mesh.cells.pop_back();
  std::size_t n_places = 0;
  try
  {
    const Surface<2> open(mesh, Domain::exterior, {4, MPI_COMM_WORLD});
  }
  catch (const GeometryError &error)
  {
    n_places = error.places().size();
  }
  EXPECT_EQ(n_places, 2);
}

TEST(SolverOnRanks, RefusesMeshesThatDiffer)
{
  if (sum_over_ranks(1) == 1)
    GTEST_SKIP();
  const SurfaceMesh<2> mesh = shapes::ellipse(2, 1, 30);
  const bool is_odd_one =
      Surface<2>(mesh, Domain::exterior, {4, MPI_COMM_WORLD}).owned_nodes().first == 0;
  const auto message_if_one_has = [&](const SurfaceMesh<2> &other, const unsigned int degree = 4)
  {
    return message_of(
        [&]
        {
          return Surface<2>(is_odd_one ? other : mesh, Domain::exterior,
                            {is_odd_one ? degree : 4, MPI_COMM_WORLD});
        });
  };
  using testing::HasSubstr;
  EXPECT_THAT(message_if_one_has(shapes::mapped<2>(mesh, [](const Point<2> &x)
                                                   { return Point<2>(x[0] + 1e-6, x[1]); })),
              HasSubstr("the points of cell 0 differ"));
  EXPECT_THAT(message_if_one_has(shapes::ellipse(1, 2, 30)), HasSubstr("the points of cell"));
  EXPECT_THAT(message_if_one_has(shapes::ellipse(2, 1, 31)), HasSubstr("number of cells"));
  SurfaceMesh<2> relabelled = mesh;
  relabelled.cells[7].material_id = 5;
  EXPECT_THAT(message_if_one_has(relabelled), HasSubstr("material id of cell 7"));
  EXPECT_THAT(message_if_one_has(mesh, 5), HasSubstr("options"));
}

TEST(SolverOnRanks, ACallbackThatThrowsOnOneRankCancelsAll)
{
  const Surface<2> hole(shapes::ellipse(2, 1, 60), Domain::exterior, {4, MPI_COMM_WORLD});
  const auto solve_with = [&](const Progress &progress)
  {
    SolverSettings settings;
    if (hole.owned_nodes().first == 0)
      settings.progress = progress;
    return TractionSolver<2>(hole, material(0.3), settings)
        .solve(Loads<2>().add_pressure(1))
        .estimated_error();
  };

  // Only one rank has a callback. It cancels at the start and in the course of every step.
  std::vector<std::string> steps;
  solve_with([&](const std::string &step, double) { steps.push_back(step); });
  const int n_calls = sum_over_ranks(steps.size());
  ASSERT_GT(n_calls, 3);
  steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
  for (int k = 0; k < sum_over_ranks(steps.size()); ++k)
    for (const double beyond : {-1., 0.})
      EXPECT_EQ(message_of<std::runtime_error>(
                    [&]
                    {
                      solve_with(
                          [&](const std::string &step, const double fraction)
                          {
                            if (step == steps[k] && fraction > beyond)
                              throw std::runtime_error("enough");
                          });
                    }),
                "enough");
}

TEST(SolverOnRanks, AnErrorOnOneRankIsThrownOnAll)
{
  const Surface<2> hole(shapes::ellipse(1, 1, 30), Domain::exterior, {4, MPI_COMM_WORLD});
  const Point<2> spot = hole.node(hole.n_nodes() - 1).position;
  const auto faulty = [&](const Point<2> &x, const Tensor<1, 2> &)
  {
    return x == spot ? std::nan("") : 1;
  };
  EXPECT_THAT(message_of([&] { return solve(hole, Loads<2>().add_pressure(faulty), 0.3, 1e-6); }),
              testing::HasSubstr("NaN"));
}
} // namespace
