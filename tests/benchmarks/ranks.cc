// The memory and the traffic of a rank, in a whole solve outside a torus at degree 4 and a
// tolerance of 1e-6, with one thread a rank. On a distributed surface unless the last word is
// `whole`:
//
//   mpirun --oversubscribe -n 8 benchmark_ranks REFINEMENTS [whole]

#include "benchmarks/stopwatch.h"
#include "geometry/discretization.h"
#include "support/distributed_meshes.h"
#include "support/solving.h"

#include <deal.II/fe/mapping_q.h>

#include <cstdio>

namespace
{
/** What this rank has handed to MPI for others. A reduction counts once. */
double bytes_sent = 0, messages_sent = 0;

void record(const double n_items, MPI_Datatype type, const double n_messages = 1)
{
  int size = 0;
  MPI_Type_size(type, &size);
  bytes_sent += n_items * size * n_messages;
  messages_sent += n_messages;
}

double n_others(MPI_Comm communicator)
{
  return dealii::Utilities::MPI::n_mpi_processes(communicator) - 1.;
}
} // namespace

// MPI's profiling interface lets a program stand in for the calls that carry data.
// NOLINTBEGIN(readability-identifier-naming)
int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request)
{
  record(count, datatype);
  return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm)
{
  record(count, datatype);
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                   const int recvcounts[], const int displs[], MPI_Datatype recvtype, MPI_Comm comm)
{
  record(sendcount, sendtype, n_others(comm));
  return PMPI_Allgatherv(sendbuf, sendcount, sendtype, recvbuf, recvcounts, displs, recvtype, comm);
}
// NOLINTEND(readability-identifier-naming)

int main(int argc, char **argv)
{
  using namespace StringBEM;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (argc < 2 || argc > 3)
  {
    std::fputs("usage: benchmark_ranks REFINEMENTS [whole]\n", stderr);
    return 2;
  }
  const internal::Ranks ranks(MPI_COMM_WORLD);
  const double at_start = Testing::peak_gigabytes();
  shapes::Forest mesh(argc == 3 ? MPI_COMM_SELF : MPI_COMM_WORLD);
  shapes::make_torus(mesh, std::atoi(argv[1]));

  std::optional<Solution<3>> solution;
  double at_first_iteration = 0, n_at_first = 0, per_iteration = 0, n_per_iteration = 0;
  SolverSettings settings;
  settings.progress = [&](const std::string &step, double)
  {
    if (step != "GMRES")
      return;
    per_iteration = bytes_sent - std::exchange(at_first_iteration, bytes_sent);
    n_per_iteration = messages_sent - std::exchange(n_at_first, messages_sent);
  };
  const double seconds =
      Testing::best_time(1,
                         [&]
                         {
                           const Surface<3> wall(dealii::MappingQ<2, 3>(4), mesh, Domain::exterior,
                                                 {4, MPI_COMM_WORLD});
                           solution = TractionSolver<3>(wall, solving::material(0.25), settings)
                                          .solve(remote_stress(exact::tension<3>(2)));
                           solution->estimated_error();
                         });
  const double in_all = ranks.max(bytes_sent), iteration = ranks.max(per_iteration),
               n_messages = ranks.max(n_per_iteration);
  const double memory = ranks.max(Testing::peak_gigabytes() - at_start);
  const double held = ranks.max(solution->surface().discretization()->patches.size());
  const double peak = solution->peak_stress().von_mises;
  if (ranks.rank() == 0)
    std::printf(
        "%u ranks, %zu nodes, %u iterations, %.1f s, peak stress %.6f. The busiest holds %.1f%% of "
        "the patches in %.0f MB, and sends %.2f MB an iteration in %.0f messages, %.1f MB in all\n",
        ranks.size(), solution->surface().n_nodes(), solution->statistics().iterations, seconds,
        peak, 100 * held / solution->surface().n_patches(), 1e3 * memory, 1e-6 * iteration,
        n_messages, 1e-6 * in_all);
}
