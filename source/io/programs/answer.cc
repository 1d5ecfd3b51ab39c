#include "io/programs/answer.h"

#include "io/reader_program.h"

#include <csignal>
#include <cstdio>
#include <fstream>

#include <sys/resource.h>
#include <unistd.h>

namespace StringBEM::internal
{
namespace
{
void set_limit(const int resource, const rlim_t soft, const rlim_t hard)
{
  const rlimit limit = {soft, hard};
  setrlimit(resource, &limit);
}

void limit_to(const Allowance &allowance)
{
  // A reader that waits uses no processor, and one on a busy machine gets little of it.
  constexpr unsigned int wall_time_factor = 100;
  std::signal(SIGALRM, SIG_DFL);
  std::signal(SIGXCPU, SIG_DFL);
  alarm(wall_time_factor * allowance.cpu_seconds);
  set_limit(RLIMIT_CORE, 0, 0);
  set_limit(RLIMIT_CPU, allowance.cpu_seconds, allowance.cpu_seconds + 1);
  if (rlim_t pages = 0; std::ifstream("/proc/self/statm") >> pages)
  {
    const rlim_t bytes = pages * sysconf(_SC_PAGESIZE) + allowance.bytes;
    set_limit(RLIMIT_AS, bytes, bytes);
  }
}
} // namespace

int answer(const Allowance &allowance, const std::function<std::string()> &work)
{
  limit_to(allowance);
  std::string text;
  try
  {
    text = work() + reader_succeeded;
  }
  catch (const std::bad_alloc &)
  {
    text = std::string("it needs more memory than its size explains.") + reader_failed;
  }
  catch (const std::exception &error)
  {
    text = std::string(error.what()) + reader_failed;
  }
  std::FILE *const out = fdopen(answer_descriptor, "wb");
  if (out == nullptr)
    return 1;
  std::fwrite(text.data(), 1, text.size(), out);
  return std::fclose(out) == 0 ? 0 : 1;
}
} // namespace StringBEM::internal
