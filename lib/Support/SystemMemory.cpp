//===- SystemMemory.cpp - What the system allows --------------------------===//

#include "Support/SystemMemory.h"
#include "Support/File.h"
#include "Support/Mutex.h"
#include "metajit/System.h"

#include <algorithm>
#include <atomic>
#include <charconv>
#include <optional>
#include <sstream>
#include <sys/resource.h>
#include <unistd.h>

using namespace metajit;

/// Empty if there is no such file.
static std::string readSystemFile(const std::string &Path) {
  // To read is a cancellation point, which no caller expects.
  CriticalSection Section;
  std::string Ignored;
  return readFile(Path, 1 << 16, Ignored).value_or("");
}

/// The number on the first line of \p Text that starts with \p Key.
static std::optional<std::uint64_t> numberAfter(const std::string &Text,
                                                const std::string &Key) {
  std::size_t At = ('\n' + Text).find('\n' + Key);
  if (At == Text.npos)
    return std::nullopt;
  At = std::min(Text.find_first_not_of(" \t", At + Key.size()), Text.size());
  std::uint64_t Number = 0;
  if (std::from_chars(Text.data() + At, Text.data() + Text.size(), Number).ec !=
      std::errc())
    return std::nullopt;
  return Number;
}

static std::uint64_t leftOf(std::uint64_t Limit, std::uint64_t Used) {
  return Limit - std::min(Limit, Used);
}

static std::uint64_t physicalMemory() {
  return std::uint64_t(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

CgroupMemory metajit::cgroupMemory(const std::string &Root) {
  CgroupMemory Found;
  std::istringstream Lines(readSystemFile(Root + "/proc/self/cgroup"));
  // A line is "0::/path" in version 2, and like "4:memory:/path" in version 1.
  for (std::string Id, Controllers, Path;
       std::getline(Lines, Id, ':') && std::getline(Lines, Controllers, ':') &&
       std::getline(Lines, Path);) {
    bool IsOld = (',' + Controllers + ',').find(",memory,") != Path.npos;
    if (!IsOld && !Controllers.empty())
      continue;
    std::string Mount = Root + "/sys/fs/cgroup" + (IsOld ? "/memory" : "");
    // A container may see its own cgroup at the top, under a path from outside.
    for (Path += '/'; Path.find('/') != Path.npos;) {
      Path.resize(Path.rfind('/'));
      std::string Prefix = Mount + Path + "/memory.";
      std::optional<std::uint64_t> Limit = numberAfter(
          readSystemFile(Prefix + (IsOld ? "limit_in_bytes" : "max")), "");
      // Version 1 writes "no limit" as a huge number.
      if (!Limit || *Limit >> 62)
        continue;
      std::optional<std::uint64_t> Used = numberAfter(
          readSystemFile(Prefix + "stat"), IsOld ? "total_rss " : "anon ");
      Found.Limit = std::min(Found.Limit, *Limit);
      Found.Spare = std::min(Found.Spare, leftOf(*Limit, Used.value_or(0)));
    }
  }
  return Found;
}

[[gnu::noinline]] static std::uint64_t findTotalMemory() {
  return std::min(physicalMemory(), cgroupMemory().Limit);
}

// What is found once is kept in atomics, as a child of fork() could find the
// guard of a static variable locked.

static std::uint64_t totalMemory() {
  static std::atomic<std::uint64_t> Total;
  if (std::uint64_t Known = Total) [[likely]]
    return Known;
  return Total = findTotalMemory();
}

static bool isOvercommitStrict() {
  static std::atomic<int> Mode = -1;
  if (Mode < 0)
    Mode = readSystemFile("/proc/sys/vm/overcommit_memory").starts_with('2');
  return Mode;
}

std::uint64_t metajit::defaultMemoryLimit() { return totalMemory() / 2; }

std::uint64_t metajit::mappableMemory() {
  std::uint64_t Left = UINT64_MAX;
  for (auto [Resource, Key] :
       {std::pair(RLIMIT_AS, "VmSize:"), std::pair(RLIMIT_DATA, "VmData:")})
    if (rlimit Limit{};
        !getrlimit(Resource, &Limit) && Limit.rlim_cur != RLIM_INFINITY) {
      std::optional<std::uint64_t> Used =
          numberAfter(readSystemFile("/proc/self/status"), Key);
      Left = std::min(Left, leftOf(Limit.rlim_cur, Used.value_or(0) << 10));
    }
  if (isOvercommitStrict()) {
    std::string Info = readSystemFile("/proc/meminfo");
    std::optional<std::uint64_t> Limit = numberAfter(Info, "CommitLimit:"),
                                 Used = numberAfter(Info, "Committed_AS:");
    if (Limit && Used)
      Left = std::min(Left, leftOf(*Limit, *Used) << 10);
  }
  return Left;
}

std::uint64_t metajit::spareMemory() {
  std::optional<std::uint64_t> Available =
      numberAfter(readSystemFile("/proc/meminfo"), "MemAvailable:");
  return std::min({mappableMemory(), cgroupMemory().Spare,
                   Available ? *Available << 10 : physicalMemory()});
}
