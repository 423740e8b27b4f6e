//===- Thresholds.h - Sizes at which the strategy changes -------*- C++ -*-===//
//
// Much of the engine is reached only by large grammars or long inputs. Every
// size that switches from one way of doing a job to another is listed here, so
// that tests can lower it. The comparison of engines varies all that it finds
// in this list, and none of them may change a result, whatever its value.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_THRESHOLDS_H
#define METAJIT_SUPPORT_THRESHOLDS_H

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

/// Calls X with the name and the default of each threshold. Sizes of code are
/// counted in expressions of the IR.
#define METAJIT_THRESHOLDS(X)
/* A grammar of this size first runs with no optional pass... */             \
  X(MinDraft, 2000)                                                            \
  /* ...for this many calls and rounds for each of its expressions. */         \
  X(DraftFuel, 8)                                                              \
  /* A rule is inlined if it is tiny, or is not large and adds little. */      \
  X(MaxTiny, 4)                                                                \
  X(MaxInlined, 160)                                                           \
  X(MaxGrowth, 48)                                                             \
  /* Literals and constant output are joined up to this many bytes. */         \
  X(MaxJoined, 256)                                                            \
  /* A longer literal is compared by the runtime, and not by code. */          \
  X(MaxLiteral, 128)                                                           \
  /* So many literals in a choice become a table, and not a trie of code. */   \
  X(MinLiteralTable, 200)                                                      \
  /* How deep a trie goes, and how far an alternative moves to join one. */    \
  X(MaxTrieDepth, 64)                                                          \
  X(MaxMove, 256)                                                              \
  /* In a wider choice, retries are looked for by first bytes alone. */        \
  X(MaxCompared, 200)                                                          \
  /* A rule that may try one position more often than this gets a memo. */     \
  X(MaxRetries, 32)                                                            \
  /* A choice with more ways to go finds its way in a table. */                \
  X(MaxTested, 4)                                                              \
  /* A larger rule is compiled as several functions. */                        \
  X(MaxFunction, 400)                                                          \
  /* A larger program calls shared code for its runs and its output. */        \
  X(MaxUnshared, 1500)                                                         \
  /* A larger function, which could not be split, is not optimised. */         \
  X(MaxOptimized, 3000)                                                        \
  /* A memo replays more nodes, bytes or pushes than these by reference. */    \
  X(MaxCopiedNodes, 16)                                                        \
  X(MaxCopiedBytes, 64)                                                        \
  X(MaxCopiedValues, 8)                                                        \
  /* Computed text is not collected until there are so many bytes of it. */    \
  X(MinGarbage, 1 << 20)

namespace metajit {

struct Thresholds {
#define METAJIT_DECLARE(Name, Default) std::uint32_t Name = (Default);
  METAJIT_THRESHOLDS(METAJIT_DECLARE)
#undef METAJIT_DECLARE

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
