#include "app/session.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sched.h>
#endif

namespace StringBEM::App
{
namespace
{
/** The number in the first of these variables that is set. */
std::optional<long> first_set(const std::initializer_list<const char *> names)
{
  for (const char *name : names)
    if (const char *value = std::getenv(name))
      return std::strtol(value, nullptr, 10);
  return std::nullopt;
}

/** What a launcher says of this task: Open MPI's, MPICH's and its relatives', Slurm or Cray's. */
struct Launch
{
  /** Slurm's comes last: where it starts mpirun's daemons, it counts those. */
  std::optional<long> n_tasks = first_set(
      {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"});

  std::optional<long> task = first_set({"PMIX_RANK", "PMI_RANK", "ALPS_APP_PE"});

  bool has_several_tasks() const { return n_tasks > 1 || task > 0; }

  /** A lone task does without, since MPI aborts under a launcher that it was not built for. */
  bool needs_mpi() const { return has_several_tasks() || (task && !n_tasks); }
};

/** Each core counts in equal parts for the ranks that may run on it, however they are bound. */
void share_cores()
{
#ifdef __linux__
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof(allowed), &allowed);
  std::vector<int> users(CPU_SETSIZE);
  for (int core = 0; core < CPU_SETSIZE; ++core)
    users[core] = CPU_ISSET(core, &allowed) ? 1 : 0;
  MPI_Comm host;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  MPI_Allreduce(MPI_IN_PLACE, users.data(), CPU_SETSIZE, MPI_INT, MPI_SUM, host);
  MPI_Comm_free(&host);
  double share = 0;
  for (int core = 0; core < CPU_SETSIZE; ++core)
    share += CPU_ISSET(core, &allowed) ? 1. / users[core] : 0;
  dealii::MultithreadInfo::set_thread_limit(std::max(1., share + 1e-9));
#endif
}
} // namespace

struct Session::Mpi : dealii::Utilities::MPI::MPI_InitFinalize
{
  using MPI_InitFinalize::MPI_InitFinalize;

  /** Apart from the solver's, on which other ranks may still be waiting. */
  MPI_Comm for_errors = MPI_COMM_NULL;
};

Session::Session(int argc, char **argv)
{
  if (!Launch().needs_mpi())
    return;
  // PETSc, which deal.II starts too, would answer to the program's options.
  int name_only = std::min(argc, 1);
  mpi = std::make_unique<Mpi>(name_only, argv);
  MPI_Comm_dup(MPI_COMM_WORLD, &mpi->for_errors);
  share_cores();
  world = internal::Ranks(MPI_COMM_WORLD);
}

Session::~Session() = default;

void Session::require_all_tasks() const
{
  if (world.size() == 1 && Launch().has_several_tasks())
    throw InputError("a launcher started several tasks, but MPI has not joined them, so each would "
                     "solve the whole problem and write the same files. Use the mpirun of the MPI "
                     "that deal.II was built with, or srun --mpi=pmix, or start one task.");
}

bool Session::all_failed() const
{
  if (world.size() == 1)
    return true;
  MPI_Request request;
  MPI_Ibarrier(mpi->for_errors, &request);
  int done = 0;
  for (int attempt = 0; attempt < 10000 && !done; ++attempt)
  {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  }
  return done;
}

void Session::abort_others() const
{
  if (world.size() > 1)
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}
} // namespace StringBEM::App
