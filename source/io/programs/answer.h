#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace StringBEM::internal
{
/** What a reader program may use. */
struct Allowance
{
  std::size_t cpu_seconds;
  std::size_t bytes;
};

/**
 * Runs `work` within an allowance, and sends what it returns or throws to read_in_program().
 * @returns the exit status.
 */
int answer(const Allowance &allowance, const std::function<std::string()> &work);
} // namespace StringBEM::internal
