#pragma once

// Loads are asked for point by point, but a function in Python is fast only on arrays. So a loop
// over points runs twice: first to learn the points, and then with the values at all of them.

#include <functional>
#include <vector>

namespace StringBEM::internal
{
/** A function that had better be evaluated at many points at once. */
class BatchedFunction
{
public:
  /** From the arguments of some points, one point after the other, to their values. */
  using Evaluation = std::function<std::vector<double>(const std::vector<double> &)>;

  BatchedFunction(const std::size_t n_values, Evaluation evaluate)
      : n_values(n_values), evaluate(std::move(evaluate))
  {
  }

  /** The values at one point. They are zeros in the first run of in_batches(). */
  std::vector<double> operator()(const std::vector<double> &arguments) const;

  const std::size_t n_values;
  const Evaluation evaluate;
};

/**
 * Runs `work`. If that calls a BatchedFunction on this thread, each such function is then evaluated
 * once, and `work` runs again. So it must be repeatable, and not collective.
 * A point that only the second run asks for is evaluated by itself.
 */
void run_in_batches(const std::function<void()> &work);

/** Runs `work` on the true values even within run_in_batches(), as what is kept for later needs. */
void run_apart_from_batches(const std::function<void()> &work);

/** run_in_batches() for work that has a result. */
template <typename Work>
auto in_batches(const Work &work)
{
  decltype(work()) result{};
  run_in_batches([&] { result = work(); });
  return result;
}
} // namespace StringBEM::internal
