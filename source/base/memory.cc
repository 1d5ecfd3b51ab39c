#include "base/memory.h"

#include "base/format.h"

#include <stringbem/base/exceptions.h>

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <optional>

namespace StringBEM::internal
{
namespace
{
/** The number after `key` in one of Linux's status files, or with an empty key the first. */
std::optional<double> read_number(const std::string &path, const std::string &key = "")
{
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;)
    continue;
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/** Where one version of Linux's control groups keeps a group's limit, and what it cannot free. */
struct GroupFiles
{
  std::string mount, limit, used;
};

/** The least room in the group at `path` and those above it. */
double available_in_group(const GroupFiles &files, std::string path)
{
  double bytes = HUGE_VAL;
  for (;; path.erase(path.rfind('/')))
  {
    const std::string group = files.mount + path + "/";
    if (const auto limit = read_number(group + files.limit))
      bytes = std::min(bytes, *limit - read_number(group + "memory.stat", files.used).value_or(0));
    if (path.find('/') == std::string::npos)
      return bytes;
  }
}

double available_to_process()
{
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return HUGE_VAL;
  return limit.rlim_cur - 1024 * read_number("/proc/self/status", "VmSize:").value_or(0);
}

double sum_on_machine(const double bytes, const Ranks &ranks)
{
  if (ranks.size() == 1)
    return bytes;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.communicator(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const double sum = Ranks(machine).sum(bytes);
  MPI_Comm_free(&machine);
  return sum;
}
} // namespace

double available_on_machine(const std::string &root)
{
  const GroupFiles version_1{root + "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"};
  const GroupFiles version_2{root + "/sys/fs/cgroup", "memory.max", "anon"};
  double bytes = 1024 * read_number(root + "/proc/meminfo", "MemAvailable:").value_or(HUGE_VAL);

  // Each line is NUMBER:CONTROLLERS:PATH, with no controllers in version 2.
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);)
    if (controllers.empty())
      bytes = std::min(bytes, available_in_group(version_2, path));
    else if (("," + controllers + ",").find(",memory,") != std::string::npos)
      bytes = std::min(bytes, available_in_group(version_1, path));
  return bytes;
}

void require_memory(const double bytes, const std::string &what, const std::string &remedy,
                    const Ranks &ranks)
{
  const auto check = [&](const double needed, const double available)
  {
    if (needed > available)
      throw SizeError(what + " needs about " + format(needed / 1e9, 3) + " GB of memory, but " +
                      format(std::max(available, 0.) / 1e9, 3) + " GB are available. " + remedy);
  };
  const double on_machine = sum_on_machine(bytes, ranks);
  ranks.together(
      [&]
      {
        check(on_machine, available_on_machine());
        check(bytes, available_to_process());
      });
}
} // namespace StringBEM::internal
