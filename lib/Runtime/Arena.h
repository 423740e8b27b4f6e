//===- Arena.h - Text that actions compute ----------------------*- C++ -*-===//

#ifndef METAJIT_RUNTIME_ARENA_H
#define METAJIT_RUNTIME_ARENA_H

#include "Runtime/Store.h"

#include <functional>
#include <memory>
#include <vector>

namespace metajit {

/// Holds text at fixed addresses until it is reset or collected.
class Arena {
public:
  explicit Arena(Budget &Account) : Account(Account) {}
  void reset();
  Value keep(std::string_view Text);

  /// Whether enough has been kept to pay for visiting \p NumRoots values.
  bool wantsCollection(std::size_t NumRoots) const {
    return Kept > Threshold && Kept > NumRoots * sizeof(Value);
  }
  /// Frees the chunks that no value points into. \p VisitRoots must pass every
  /// live value to the function that it is given.
  void collect(const std::function<void(const std::function<void(Value)> &)>
                   &VisitRoots);

private:
  static constexpr std::size_t ChunkSize = 16 << 10, LeastThreshold = 1 << 20;

  Budget &Account;
  std::vector<std::unique_ptr<Buffer<char>>> Chunks;
  /// Bytes since the last collection, and how many make the next one due.
  std::size_t Kept = 0, Threshold = LeastThreshold;
};

} // namespace metajit

#endif
