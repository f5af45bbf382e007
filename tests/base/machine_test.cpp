#include "base/machine.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>

#include "support/scratch.hpp"

namespace kamscan {
namespace {

TEST(Machine, TheLeastLimitOfACgroupAndItsParentsHolds) {
  const testing::Scratch folder;
  const std::filesystem::path root = folder.write("empty", "").parent_path();
  const auto put = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  };
  EXPECT_TRUE(std::isinf(cgroup_memory_bytes(root)));
  put("proc/self/cgroup", "0::/slurm/job/step");
  put("sys/fs/cgroup/slurm/job/step/memory.max", "max");
  put("sys/fs/cgroup/slurm/job/memory.max", "4000000000");
  put("sys/fs/cgroup/slurm/memory.max", "9000000000");
  EXPECT_EQ(cgroup_memory_bytes(root), 4e9);
  // Version 1 in a container, which sees its own group as the root.
  put("proc/self/cgroup", "5:cpu:/docker/a\n4:memory:/docker/a");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000000");
  EXPECT_EQ(cgroup_memory_bytes(root), 2e9);
}

}  // namespace
}  // namespace kamscan
