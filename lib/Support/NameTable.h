//===- NameTable.h - Names, numbered as they come ---------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_NAMETABLE_H
#define METAJIT_SUPPORT_NAMETABLE_H

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace metajit {

/// Loading looks up each use of each rule, so this is one open hash table, and
/// not a std::unordered_map with its node for every name.
class NameTable {
public:
  const std::vector<std::string> &names() const { return Names; }
  /// The index of \p Name in those.
  std::optional<std::uint32_t> find(std::string_view Name) const;
  /// The same, where it is first added if it is new.
  std::uint32_t insert(std::string_view Name);

private:
  struct Bucket {
    std::uint32_t Hash = 0;
    /// 1 + an index in Names, or 0 if it is free.
    std::uint32_t Number = 0;
  };
  std::size_t placeOf(std::string_view Name, std::uint32_t Hash) const;

  std::vector<std::string> Names;
  /// A power of two, of which at most half are taken.
  std::vector<Bucket> Buckets = std::vector<Bucket>(16);
};

} // namespace metajit

#endif
