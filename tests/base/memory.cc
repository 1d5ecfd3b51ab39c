#include "base/memory.h"

#include <gtest/gtest.h>

#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace
{
using StringBEM::internal::available_on_machine;

/** The status files of a machine with 8,192,000 bytes free. */
struct Machine : testing::Test
{
  Machine() { write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n"); }
  ~Machine() override { std::filesystem::remove_all(root); }

  void write(const std::string &name, const std::string &text) const
  {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }

  const std::filesystem::path root =
      std::filesystem::temp_directory_path() / ("stringbem_machine_" + std::to_string(getpid()));
};

TEST_F(Machine, WithoutLimitsOffersItsFreeMemory)
{
  write("proc/self/cgroup", "0::/\n");
  write("sys/fs/cgroup/memory.max", "max\n");
  EXPECT_EQ(available_on_machine(root), 8192000);
}

TEST_F(Machine, KeepsToTheLimitOfAControlGroupAboveItsOwn)
{
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/memory.max", "5000\n");
  write("sys/fs/cgroup/job/memory.stat", "file 3000\nanon 1000\n");
  EXPECT_EQ(available_on_machine(root), 4000);
}

TEST_F(Machine, KeepsToTheLimitOfAControlGroupOfVersionOne)
{
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/\n");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10\n");
  write("sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712\n");
  write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "7000\n");
  write("sys/fs/cgroup/memory/slurm/job_7/memory.stat", "rss 0\ntotal_cache 9\ntotal_rss 2000\n");
  EXPECT_EQ(available_on_machine(root), 5000);
}
} // namespace
