// Whole solves outside the star-shaped torus under a remote stress, at degree 4 and tolerance 1e-6.
//
//   benchmark_solver threads            20,000 nodes on one thread and on two
//   benchmark_solver scaling            50,000 and 500,000 nodes
//   mpirun -n 2 benchmark_solver ranks  100,000 nodes on all ranks and on one, a thread each

#include "benchmarks/stopwatch.h"
#include "operators/nodal_operator.h"
#include "support/solving.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <sys/resource.h>

#include <cstdio>
#include <thread>

namespace
{
using namespace StringBEM;
using Testing::best_time;

Surface<3> torus(const double n_nodes, MPI_Comm communicator = MPI_COMM_SELF)
{
  const unsigned int around = std::lround(std::sqrt(n_nodes / 25 / 2.5));
  const unsigned int along = std::lround(n_nodes / 25 / around);
  return {shapes::star_torus(around, along, shapes::Cells::quadrilaterals, 4),
          Domain::exterior,
          {4, communicator}};
}

double peak_gigabytes()
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024e-9 * usage.ru_maxrss;
}

struct Cost
{
  double set_up, solve, surface_fields;

  double total() const { return set_up + solve + surface_fields; }
};

Cost whole_solve(const Surface<3> &surface)
{
  std::optional<TractionSolver<3>> solver;
  std::optional<Solution<3>> solution;
  const Cost cost{
      best_time(1, [&] { solver.emplace(surface, solving::material(0.25)); }),
      best_time(1, [&] { solution = solver->solve(remote_stress(exact::tension<3>(2))); }),
      best_time(1, [&] { solution->estimated_error(); })};
  std::printf("%zu nodes: set-up %.2f s, %u iterations %.2f s, surface fields %.2f s, "
              "estimated error %.1e, peak memory %.2f GB\n",
              surface.n_nodes(), cost.set_up, solution->statistics().iterations, cost.solve,
              cost.surface_fields, solution->estimated_error(), peak_gigabytes());
  return cost;
}

void compare_near_field_with_sums(const Surface<3> &surface)
{
  using namespace internal;
  for (const SummationMethod method : {SummationMethod::direct, SummationMethod::fast_multipole})
  {
    if (method == SummationMethod::direct && surface.n_nodes() > 30000)
      continue;
    OperatorSettings settings;
    settings.summation = method;
    const LayerPotential<3> layer(surface.discretization(), solving::material(0.25), settings);
    const double near =
        best_time(3, [&] { StringLayer<3>(layer, Quantity::traction, EdgeRows::projected); });
    const auto sum = make_summation(layer.quadrature.sources,
                                    owned_targets(*layer.surface, layer.surface->nodes),
                                    layer.sum_settings(Quantity::traction, 25, Ranks()));
    const std::vector<double> strengths(3 * layer.quadrature.sources.size(), 1);
    const double application = best_time(3, [&] { sum->apply(strengths); });
    std::printf("%zu nodes: near-field set-up %.2f s = %.1f %s sums of %.3f s\n", surface.n_nodes(),
                near, near / application, method == SummationMethod::direct ? "direct" : "FMM",
                application);
  }
}

void threads()
{
  const Surface<3> surface = torus(2e4);
  Cost one{HUGE_VAL, HUGE_VAL, 0}, two = one;
  for (int run = 0; run < 6; ++run)
  {
    dealii::MultithreadInfo::set_thread_limit(1 + run % 2);
    const Cost cost = whole_solve(surface);
    Cost &best = run % 2 == 0 ? one : two;
    best = {std::min(best.set_up, cost.set_up), std::min(best.solve, cost.solve), 0};
  }
  std::printf("two threads against one: set-up %.2f, solve %.2f times faster\n",
              one.set_up / two.set_up, one.solve / two.solve);
  compare_near_field_with_sums(surface);
}

void scaling()
{
  const double at_start = peak_gigabytes();
  const auto per_node = [&](const Surface<3> &surface)
  {
    const double seconds = whole_solve(surface).total();
    return std::pair(seconds / surface.n_nodes(),
                     (peak_gigabytes() - at_start) / surface.n_nodes());
  };
  const auto small = per_node(torus(5e4)), large = per_node(torus(5e5));
  std::printf("per node, time grows %.2f times and memory %.2f times\n", large.first / small.first,
              large.second / small.second);
  compare_near_field_with_sums(torus(5e4));
}

void ranks()
{
  namespace MPI = dealii::Utilities::MPI;
  dealii::MultithreadInfo::set_thread_limit(1);
  const double shared = MPI::max(whole_solve(torus(1e5, MPI_COMM_WORLD)).total(), MPI_COMM_WORLD);
  const double memory = MPI::max(peak_gigabytes(), MPI_COMM_WORLD);
  if (MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
  {
    const double alone = whole_solve(torus(1e5)).total();
    std::printf("%u ranks against one: %.2f times faster, with %.0f%% of the memory each\n",
                MPI::n_mpi_processes(MPI_COMM_WORLD), alone / shared,
                100 * memory / peak_gigabytes());
  }
  // The other ranks sleep meanwhile, where a barrier would keep their cores busy.
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE))
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
}
} // namespace

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  const std::map<std::string, void (*)()> benchmarks = {
      {"threads", threads}, {"scaling", scaling}, {"ranks", ranks}};
  if (argc != 2 || benchmarks.count(argv[1]) == 0)
  {
    std::fputs("usage: benchmark_solver threads | scaling | ranks\n", stderr);
    return 2;
  }
  benchmarks.at(argv[1])();
}
