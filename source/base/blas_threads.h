#pragma once

namespace StringBEM::internal
{
/**
 * Sets the number of OpenBLAS's threads while it lives: one where tasks call BLAS side by side, and
 * n_threads() for a single large call. The number belongs to the process, so the last guard to end
 * restores what the first one found. With another BLAS it does nothing.
 */
class BlasThreads
{
public:
  explicit BlasThreads(unsigned int count);
  BlasThreads(const BlasThreads &) = delete;
  BlasThreads &operator=(const BlasThreads &) = delete;
  ~BlasThreads();
};

/**
 * Keeps this thread from starting a team of OpenMP's while it lives. A BLAS that was built with
 * OpenMP takes its number of threads from the thread that calls it, and so ignores BlasThreads in
 * a task. Without OpenMP in the process it does nothing.
 */
class OneOpenMpThread
{
public:
  OneOpenMpThread();
  OneOpenMpThread(const OneOpenMpThread &) = delete;
  OneOpenMpThread &operator=(const OneOpenMpThread &) = delete;
  ~OneOpenMpThread();

private:
  int original = 1;
};
} // namespace StringBEM::internal
