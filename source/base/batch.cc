#include "base/batch.h"

#include <stringbem/base/exceptions.h>

#include <algorithm>
#include <map>
#include <utility>

namespace StringBEM::internal
{
namespace
{
struct Batch
{
  struct Calls
  {
    std::vector<double> arguments, values;
    std::size_t n_replayed = 0;
  };

  std::map<const BatchedFunction *, Calls> calls;
  bool is_recording = true;
};

thread_local Batch *open_batch = nullptr;

/** Makes a batch, or none, the open one for a while. */
class BatchScope
{
public:
  explicit BatchScope(Batch *const batch) : outer(std::exchange(open_batch, batch)) {}
  ~BatchScope() { open_batch = outer; }
  BatchScope(const BatchScope &) = delete;
  BatchScope &operator=(const BatchScope &) = delete;

private:
  Batch *outer;
};
} // namespace

std::vector<double> BatchedFunction::operator()(const std::vector<double> &arguments) const
{
  if (open_batch != nullptr)
  {
    Batch::Calls &own = open_batch->calls[this];
    if (open_batch->is_recording)
    {
      own.arguments.insert(own.arguments.end(), arguments.begin(), arguments.end());
      return std::vector<double>(n_values);
    }
    if (const std::size_t start = own.n_replayed * arguments.size();
        start < own.arguments.size() &&
        std::equal(arguments.begin(), arguments.end(), own.arguments.begin() + start))
    {
      const auto first = own.values.begin() + n_values * own.n_replayed++;
      return {first, first + n_values};
    }
  }
  // The function may itself evaluate a solution, which then has batches of its own.
  const BatchScope none(nullptr);
  return evaluate(arguments);
}

void run_apart_from_batches(const std::function<void()> &work)
{
  const BatchScope none(nullptr);
  work();
}

void run_in_batches(const std::function<void()> &work)
{
  if (open_batch != nullptr)
    return work();
  Batch batch;
  const auto run = [&]
  {
    const BatchScope scope(&batch);
    work();
  };
  try
  {
    run();
  }
  catch (const InputError &)
  {
    // The zeros may be to blame, and the second run will tell.
    if (batch.calls.empty())
      throw;
  }
  if (batch.calls.empty())
    return;
  for (auto &[function, own] : batch.calls)
    own.values = function->evaluate(own.arguments);
  batch.is_recording = false;
  run();
}
} // namespace StringBEM::internal
