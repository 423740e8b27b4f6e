//===- CgroupTest.cpp - The memory that a container allows ----------------===//

#include "Helpers.h"
#include "Support/SystemMemory.h"

using namespace metajit;
using namespace metajit::test;

static CgroupMemory
memoryWith(const std::map<std::string, std::string> &Files) {
  Folder Root;
  for (const auto &[Path, Text] : Files) {
    std::filesystem::create_directories(
        std::filesystem::path(Root.Path + '/' + Path).parent_path());
    Root.write(Path, Text);
  }
  return cgroupMemory(Root.Path);
}

TEST_CASE("The lowest limit of a cgroup and those above it counts") {
  CgroupMemory Found =
      memoryWith({{"proc/self/cgroup", "0::/a/b/c\n"},
                  {"sys/fs/cgroup/a/b/c/memory.max", "max\n"},
                  {"sys/fs/cgroup/a/b/memory.max", "5000\n"},
                  {"sys/fs/cgroup/a/b/memory.stat", "anon 1000\nfile 3900\n"},
                  {"sys/fs/cgroup/a/memory.max", "9000\n"},
                  {"sys/fs/cgroup/a/memory.stat", "anon_thp 1\nanon 8000\n"}});
  CHECK(Found.Limit == 5000);
  CHECK(Found.Spare == 1000);
}

TEST_CASE("A container sees its cgroup at the top, in either version") {
  CHECK(memoryWith({{"proc/self/cgroup", "0::/\n"},
                    {"sys/fs/cgroup/memory.max", "7000\n"}})
            .Limit == 7000);
  CgroupMemory Old = memoryWith(
      {{"proc/self/cgroup", "5:cpu:/other\n4:memory:/outside/box\n0::/\n"},
       {"sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n"},
       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "6000\n"},
       {"sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 2000\n"}});
  CHECK(Old.Limit == 6000);
  CHECK(Old.Spare == 4000);
}

TEST_CASE("A cgroup may set no limit") {
  CHECK(memoryWith({}).Limit == UINT64_MAX);
  CHECK(memoryWith({{"proc/self/cgroup", "4:memory:/\n"},
                    {"sys/fs/cgroup/memory/memory.limit_in_bytes",
                     "9223372036854771712\n"}})
            .Limit == UINT64_MAX);
}

TEST_CASE("By default a run may use half of what the process may") {
  CHECK(defaultMemoryLimit() > 0);
  CHECK(defaultMemoryLimit() <= cgroupMemory().Limit / 2);
}
