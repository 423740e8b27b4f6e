//===- Grammar.h - Loading and running a grammar ----------------*- C++ -*-===//

#ifndef METAJIT_GRAMMAR_H
#define METAJIT_GRAMMAR_H

#include "metajit/Completion.h"
#include "metajit/Diagnostic.h"
#include "metajit/Options.h"
#include "metajit/Tree.h"

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

/// A grammar that was compiled ahead of time; see Compiled.h.
struct metajit_compiled; // NOLINT(readability-identifier-naming)

namespace metajit {

class Match;

namespace detail {
class GrammarImpl;
struct ResultImpl;
} // namespace detail

/// The release, as "major.minor.patch".
METAJIT_API std::string_view version();

enum class Status {
  Accepted,
  /// The input does not fit or is badly encoded, or an action failed.
  Rejected,
  LimitReached,
  Cancelled
};

/// What a run gave. Passing one to Grammar::run() again reuses its memory.
class METAJIT_API Result {
public:
  /// A rejection with no diagnostics, ready to be run into.
  Result();
  Result(Result &&) noexcept;
  Result &operator=(Result &&) noexcept;
  ~Result();

  Status status() const;
  bool ok() const { return status() == Status::Accepted; }
  /// The translation. A rejected input has none, except in Little META.
  std::string_view output() const;
  /// Empty without RunOptions::BuildTree. A rejected input has a tree if the
  /// grammar recovered from all of its errors.
  const Tree &tree() const;
  const Diagnostics &diagnostics() const;
  /// How many bytes of an accepted input were matched or skipped.
  std::size_t consumed() const;
  /// The engine that ran: Jit or Interpreter.
  Engine engine() const;

private:
  friend class Grammar;
  const detail::ResultImpl &data() const;
  std::unique_ptr<detail::ResultImpl> Impl;
};

/// A form in which a grammar can be shown. The text is for people, and may
/// change between releases.
enum class Listing {
  IR,
  LLVM,
  Assembly,
  /// The correspondence table of paired grammars.
  Table
};

/// How a grammar is compiled ahead of time.
struct ObjectOptions {
  /// An identifier, by which Compiled.h knows the grammar.
  std::string Name = {};
  /// A triple, such as "aarch64-linux-gnu". Empty means the host's.
  std::string Target = {};
  /// As LLVM names it, or "native". Empty means the target's baseline.
  std::string Cpu = {};
  /// What gets native code besides checking, translating and explaining errors.
  /// What does not still works, on the interpreter. Streams include searches.
  bool Trees = true, Streams = true, Completion = true;
};

/// What a grammar has cost so far.
struct Statistics {
  std::chrono::nanoseconds LoadTime{0};
  /// Making native code, or reading it from the cache.
  std::chrono::nanoseconds CompileTime{0};
  std::size_t Compiles = 0, CacheHits = 0;
};

/// A loaded grammar. It is immutable, cheap to copy, and safe on any number of
/// threads.
class METAJIT_API Grammar {
public:
  static Expected<Grammar> fromFile(const std::string &Path, Options = {});
  /// \p Name stands in diagnostics, and imports are relative to it.
  static Expected<Grammar> fromText(std::string_view Text, Options = {},
                                    const std::string &Name = "<grammar>");
  /// The grammar whose start rule, `Match`, is one expression of META S. It
  /// skips nothing, and imports `metajit:common`.
  static Expected<Grammar>
  fromExpression(std::string_view Text, Options = {},
                 const std::string &Name = "<expression>");
  /// What compile() has made, once that is linked into the program. It keeps
  /// the options that decide what it matches; to ask for others is an error.
  static Expected<Grammar> fromCompiled(const metajit_compiled &, Options = {});

  /// Parses \p Input, which is UTF-8 unless Options::Bytes is set. An exception
  /// from a host function passes through.
  Result run(std::string_view Input, const RunOptions & = {}) const;
  /// The same into \p Reused. Once that has grown, an accepted input
  /// allocates nothing, except in Little META and paired grammars.
  void run(std::string_view Input, Result &Reused,
           const RunOptions & = {}) const;

  /// What could follow \p Text, or finish its last word. No `.DO` runs. Of the
  /// options, only those that name the input and cancel the run count.
  Completion complete(std::string_view Text, const RunOptions & = {}) const;

  /// Calls \p Visit for each match in \p Input, until that returns false; see
  /// Stream.h. A Match may be kept for as long as \p Input lives, but for its
  /// output. The result has only a status, diagnostics and an engine.
  Result search(std::string_view Input,
                const std::function<bool(const Match &)> &Visit,
                const RunOptions & = {}) const;
  /// Its output is a copy of \p Input in which the matches are translated.
  Result replace(std::string_view Input, const RunOptions & = {}) const;

  /// Does now the work that the first run with these options would do or start:
  /// all of the compiling, unless the engine is the interpreter.
  void prepare(const RunOptions & = {}) const;

  /// This grammar with \p Definitions, which are whole rules in its notation.
  /// Each replaces the rule of its name, or is added.
  Expected<Grammar> withRules(std::string_view Definitions) const;
  /// The same, where diagnostics call the text \p Name.
  Expected<Grammar> withRules(std::string_view Definitions,
                              const std::string &Name) const;
  /// This grammar with \p Expression as the last alternative of \p Rule.
  Expected<Grammar> withAlternative(std::string_view Rule,
                                    std::string_view Expression) const;
  /// This grammar, with its changes, starting at \p Rule.
  Expected<Grammar> withStart(std::string_view Rule) const;

  /// Likely mistakes in the grammar. They are looked for at each call.
  Diagnostics warnings() const;
  /// The few among them that were found while loading. They are almost surely
  /// mistakes, and are worth showing unasked.
  const Diagnostics &loadWarnings() const;
  /// The grammar as it would run with these options.
  Expected<std::string> listing(Listing, const RunOptions & = {}) const;
  /// The bytes of an object file that holds this grammar and its native code.
  Expected<std::string> compile(const ObjectOptions &) const;

  /// The options it was loaded with, with the notation filled in.
  const Options &options() const;
  /// The names of its rules and of the nodes of its trees, sorted.
  std::vector<std::string> names() const;
  /// Its own name, then those of its imports.
  std::vector<std::string> files() const;
  Statistics statistics() const;

private:
  friend class detail::GrammarImpl;
  explicit Grammar(std::shared_ptr<detail::GrammarImpl> Impl)
      : Impl(std::move(Impl)) {}
  std::shared_ptr<detail::GrammarImpl> Impl;
};

} // namespace metajit

#endif
