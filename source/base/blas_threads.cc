#include "base/blas_threads.h"

#include <dlfcn.h>

#include <mutex>

namespace StringBEM::internal
{
namespace
{
/** The functions for a library's number of threads. Both are null if it is not loaded. */
struct ThreadCount
{
  ThreadCount(const char *getter, const char *setter)
      : get(reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, getter))),
        set(reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, setter)))
  {
  }

  int (*get)();
  void (*set)(int);
};

const ThreadCount &open_mp()
{
  static const ThreadCount library("omp_get_max_threads", "omp_set_num_threads");
  return library;
}

struct OpenBlas : ThreadCount
{
  OpenBlas() : ThreadCount("openblas_get_num_threads", "openblas_set_num_threads") {}

  std::mutex mutex;
  int guards = 0, original = 1;
};

OpenBlas &open_blas()
{
  static OpenBlas library;
  return library;
}
} // namespace

BlasThreads::BlasThreads(const unsigned int count)
{
  OpenBlas &library = open_blas();
  const std::lock_guard lock(library.mutex);
  if (!library.get || !library.set)
    return;
  if (library.guards++ == 0)
    library.original = library.get();
  library.set(count);
}

BlasThreads::~BlasThreads()
{
  OpenBlas &library = open_blas();
  const std::lock_guard lock(library.mutex);
  if (library.guards > 0 && --library.guards == 0)
    library.set(library.original);
}

OneOpenMpThread::OneOpenMpThread()
{
  if (open_mp().get && open_mp().set)
    original = open_mp().get();
  if (original != 1)
    open_mp().set(1);
}

OneOpenMpThread::~OneOpenMpThread()
{
  if (original != 1)
    open_mp().set(original);
}
} // namespace StringBEM::internal
