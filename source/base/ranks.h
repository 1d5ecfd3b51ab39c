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
  bool any(const bool holds) const { return max(holds ? 1 : 0) > 0; }

  /** Whether this is the first of the ranks that have the largest value. */
  bool has_largest(const double value) const
  {
    const bool is_largest = !(value < max(value));
    return min(is_largest ? this_rank : n_ranks) == this_rank;
  }

  /** Where the items of each rank start if they follow each other, and at the end their number. */
  std::vector<std::size_t> offsets(std::size_t n_own) const;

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

/**
 * Sums some numbers of each item over the ranks. `visit(item, f)` calls `f(number)` for those.
 * Collective.
 */
template <typename Item, typename Visit>
void sum_numbers(std::vector<Item> &items, const Ranks &ranks, const Visit &visit)
{
  if (ranks.size() == 1)
    return;
  std::vector<double> numbers;
  for (Item &item : items)
    visit(item, [&](const double number) { numbers.push_back(number); });
  ranks.sum(numbers);
  auto next = numbers.begin();
  for (Item &item : items)
    visit(item, [&](double &number) { number = *next++; });
}
} // namespace StringBEM::internal
