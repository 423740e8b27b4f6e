//===- LiveGrammar.h - A grammar that changes while in use ------*- C++ -*-===//

#ifndef METAJIT_LIVEGRAMMAR_H
#define METAJIT_LIVEGRAMMAR_H

#include "metajit/Grammar.h"

#include <cstdint>
#include <memory>
#include <string_view>

namespace metajit {

/// The newest of a series of grammars. Any thread may call any function.
///
/// A run ends on the version that it began with, and a version is freed with
/// its last user. An edit gets the new version ready on the thread that asked
/// for it, for each kind of run seen so far, and only then replaces the version
/// that serves. Under Engine::Jit it compiles all of it. Under Engine::Auto the
/// rules that have not changed keep their native code, and the others get
/// theirs as they run. If an edit fails, nothing changes. Edits take turns, so
/// Options::Resolver and Options::Log must not make one.
class METAJIT_API LiveGrammar {
public:
  explicit LiveGrammar(Grammar First);
  LiveGrammar(const LiveGrammar &) = delete;
  LiveGrammar &operator=(const LiveGrammar &) = delete;
  ~LiveGrammar();

  /// The version that serves now. Later edits do not change it.
  Grammar current() const;
  /// 1, and one more for each edit that has succeeded.
  std::uint64_t version() const;

  /// As Grammar::run() on the current version.
  Result run(std::string_view Input, const RunOptions & = {}) const;
  void run(std::string_view Input, Result &Reused,
           const RunOptions & = {}) const;
  /// As Grammar::prepare() on this and each later version. It spares the first
  /// run of a kind its wait, and announces runs that go through current().
  void prepare(const RunOptions & = {}) const;

  // The edits. Each gives the version that it made.

  /// Reads the file that the current version is named for, with the same
  /// options. Rules and alternatives that were added since are dropped.
  Expected<Grammar> reload();
  /// The same with \p Text in place of the file.
  Expected<Grammar> replaceText(std::string_view Text);
  /// See Grammar::withRules().
  Expected<Grammar> replaceRules(std::string_view Definitions);
  /// See Grammar::withAlternative().
  Expected<Grammar> addAlternative(std::string_view Rule,
                                   std::string_view Expression);
  /// Serves \p Next, which may have another notation and other options.
  void replace(Grammar Next);

private:
  class METAJIT_HIDDEN Versions;
  std::unique_ptr<Versions> Impl;
};

} // namespace metajit

#endif
