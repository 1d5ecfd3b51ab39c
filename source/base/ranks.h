#pragma once

#include <mpi.h>

#include <cstddef>
#include <functional>
#include <vector>

namespace StringBEM::internal
{
/** A number of items as MPI takes it. @throws SizeError if it does not fit. */
int to_mpi_count(std::size_t count);

/** The ranks that share a job. On MPI_COMM_SELF nothing calls MPI, so it need not be running. */
class Ranks
{
public:
  Ranks() = default;
  explicit Ranks(MPI_Comm communicator);

  MPI_Comm communicator() const { return comm; }
  unsigned int size() const { return n_ranks; }
  unsigned int rank() const { return this_rank; }

  double sum(double value) const;
  double min(double value) const;
  double max(double value) const { return -min(-value); }
  void sum(std::vector<double> &values) const;
  void min(std::vector<double> &values) const;

  /** The values of all ranks, one after the other. */
  std::vector<double> gather(const std::vector<double> &values) const;

  /**
   * Runs `work`, which must not communicate. If it throws on any rank, all throw: that rank its own
   * exception, and the others an Error of the same kind and message.
   */
  void together(const std::function<void()> &work) const;

private:
  MPI_Comm comm = MPI_COMM_SELF;
  unsigned int n_ranks = 1;
  unsigned int this_rank = 0;
};
} // namespace StringBEM::internal
