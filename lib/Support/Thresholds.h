//===- Thresholds.h - Sizes at which the strategy changes -------*- C++ -*-===//
//
// Much of the engine is reached only by large grammars or long inputs. Every
// size that switches from one way of doing a job to another is listed in
// Thresholds.def, so that tests can lower it. The comparison of engines varies
// all that it finds there, and none may change a result, whatever its value.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_THRESHOLDS_H
#define METAJIT_SUPPORT_THRESHOLDS_H

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace metajit {

struct Thresholds {
#define THRESHOLD(Name, Default) std::uint32_t Name = (Default);
#include "Support/Thresholds.def"

  struct Entry {
    std::string_view Name;
    std::uint32_t Thresholds::*Member;
  };
  static std::span<const Entry> all();

  /// The defaults with the changes in \p List, as "MaxTiny=0,MaxFunction=8".
  /// Throws LoadError.
  static Thresholds parse(std::string_view List);
  /// Those that differ from their defaults, as parse() reads them.
  std::string str() const;
};

} // namespace metajit

#endif
