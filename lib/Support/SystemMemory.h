//===- SystemMemory.h - What the system allows ------------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_SYSTEMMEMORY_H
#define METAJIT_SUPPORT_SYSTEMMEMORY_H

#include <cstdint>
#include <string>

namespace metajit {

/// How much more the process may map, under its resource limits and strict
/// overcommit. Where there are none of those it is huge, and quick to find.
std::uint64_t mappableMemory();
/// How much more the process can map and use now.
std::uint64_t spareMemory();

struct CgroupMemory {
  /// The lowest limit of a cgroup and those above it, and the least that is
  /// left under any. Cached files count as left, as the system can drop them.
  std::uint64_t Limit = UINT64_MAX, Spare = UINT64_MAX;
};
/// For this process, in either version of cgroups. /proc and /sys are looked
/// for under \p Root.
CgroupMemory cgroupMemory(const std::string &Root = {});

} // namespace metajit

#endif
