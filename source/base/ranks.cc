// This file calls MPI itself: deal.II's wrappers do not check their counts, and compile slowly.

#include "base/ranks.h"

#include <stringbem/base/exceptions.h>

#include <array>
#include <cstdint>
#include <exception>
#include <limits>
#include <numeric>
#include <utility>

namespace StringBEM::internal
{
namespace
{
double reduce(double value, MPI_Op operation, MPI_Comm communicator)
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, communicator);
  return value;
}
} // namespace

int to_mpi_count(const std::size_t count)
{
  constexpr std::size_t largest = std::numeric_limits<int>::max();
  if (count > largest)
    throw SizeError("the ranks would have to exchange " + std::to_string(count) +
                    " items at once, but MPI counts only to " + std::to_string(largest) +
                    ". Use fewer nodes, or evaluate fewer points at a time.");
  return static_cast<int>(count);
}

Ranks::Ranks(MPI_Comm communicator) : comm(communicator)
{
  if (comm == MPI_COMM_SELF)
    return;
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running == 0)
    throw InputError("a communicator was given, but MPI is not running. Create a "
                     "dealii::Utilities::MPI::MPI_InitFinalize first.");
  int size = 1, rank = 0;
  MPI_Comm_size(comm, &size);
  MPI_Comm_rank(comm, &rank);
  n_ranks = size;
  this_rank = rank;
}

double Ranks::sum(const double value) const
{
  return n_ranks == 1 ? value : reduce(value, MPI_SUM, comm);
}

double Ranks::min(const double value) const
{
  return n_ranks == 1 ? value : reduce(value, MPI_MIN, comm);
}

void Ranks::sum(std::vector<double> &values) const
{
  if (n_ranks > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), to_mpi_count(values.size()), MPI_DOUBLE, MPI_SUM,
                  comm);
}

void Ranks::min(std::vector<double> &values) const
{
  if (n_ranks > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), to_mpi_count(values.size()), MPI_DOUBLE, MPI_MIN,
                  comm);
}

std::vector<double> Ranks::gather(const std::vector<double> &values) const
{
  if (n_ranks == 1)
    return values;
  const std::uint64_t size = values.size();
  std::vector<std::uint64_t> sizes(n_ranks);
  MPI_Allgather(&size, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, comm);
  std::vector<double> all(
      to_mpi_count(std::accumulate(sizes.begin(), sizes.end(), std::uint64_t(0))));
  const std::vector<int> counts(sizes.begin(), sizes.end());
  std::vector<int> offsets(n_ranks + 1);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  MPI_Allgatherv(values.data(), counts[this_rank], MPI_DOUBLE, all.data(), counts.data(),
                 offsets.data(), MPI_DOUBLE, comm);
  return all;
}

std::vector<std::size_t> Ranks::offsets(const std::size_t n_own) const
{
  std::vector<std::size_t> result = {0};
  for (const double count : gather({double(n_own)}))
    result.push_back(result.back() + static_cast<std::size_t>(count));
  return result;
}

void Ranks::together(const std::function<void()> &work) const
{
  if (n_ranks == 1)
    return work();

  enum Kind : int
  {
    geometry,
    size,
    input,
    other
  };
  std::pair<int, std::string> failure;
  std::exception_ptr thrown;
  try
  {
    work();
  }
  catch (const std::exception &error)
  {
    thrown = std::current_exception();
    failure = {dynamic_cast<const GeometryError *>(&error) ? geometry
               : dynamic_cast<const SizeError *>(&error)   ? size
               : dynamic_cast<const InputError *>(&error)  ? input
                                                           : other,
               error.what()};
  }
  catch (...)
  {
    thrown = std::current_exception();
    failure = {other,
               "the work was cancelled by an exception on rank " + std::to_string(this_rank) + "."};
  }
  const unsigned int first = min(thrown ? this_rank : n_ranks);
  if (first == n_ranks)
    return;
  const auto own = failure;
  std::array<int, 2> kind_and_length{failure.first, static_cast<int>(failure.second.size())};
  MPI_Bcast(kind_and_length.data(), 2, MPI_INT, first, comm);
  failure.first = kind_and_length[0];
  failure.second.resize(kind_and_length[1]);
  MPI_Bcast(failure.second.data(), kind_and_length[1], MPI_CHAR, first, comm);
  if (thrown && own == failure)
    std::rethrow_exception(thrown);
  if (failure.first == geometry)
    throw GeometryError(failure.second);
  if (failure.first == size)
    throw SizeError(failure.second);
  if (failure.first == input)
    throw InputError(failure.second);
  throw Error(failure.second);
}
} // namespace StringBEM::internal
