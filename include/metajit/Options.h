//===- Options.h - How a grammar is loaded and run --------------*- C++ -*-===//
//
// Every field has an initializer, so that `{.BuildTree = true}` draws no
// warning about those that it leaves out.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_OPTIONS_H
#define METAJIT_OPTIONS_H

#include "metajit/Export.h"

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace metajit {

class Observer;

enum class Notation {
  MetaS,
  Machine,
  LittleMeta,
  Michels,
  Vinar,
  Peg,
  /// A program in Little META's LISP. It is numbered apart from the grammars.
  Lisp = 15
};

/// The notation with the file extension \p Extension, such as "ms" or "peg".
/// It gives none for "lisp", as such a file is more often an input.
METAJIT_API std::optional<Notation> notationFor(std::string_view Extension);

enum class Engine {
  /// Starts on the interpreter, and uses native code wherever that pays.
  Auto,
  /// Native code only. The first run of each kind waits for its compile.
  Jit,
  Interpreter
};

/// What one run may use. Reaching a limit ends it with Status::LimitReached.
struct Limits {
  /// Nested calls.
  std::uint64_t MaxDepth = 1'000'000;
  /// Loop rounds in a row that consume no input.
  std::uint64_t MaxSteps = 10'000'000;
  /// Bytes, apart from the input. Zero means defaultMemoryLimit().
  std::uint64_t MaxMemory = 0;
  /// Zero means none.
  std::chrono::nanoseconds Timeout{0};
};

/// The items of an `.ASK` or `.DO`. They are valid during the call.
using Arguments = std::span<const std::string_view>;

/// The text of an imported grammar, or nothing if there is none at \p Path.
using ImportResolver =
    std::function<std::optional<std::string>(const std::string &Path)>;

/// How a grammar is loaded. The functions in it may be called from any thread
/// that runs the grammar, and from several at once.
struct Options {
  /// By default the file's extension decides, and text is META S.
  std::optional<Notation> Syntax = {};
  Engine Use = Engine::Auto;
  /// Another start rule.
  std::string Start = {};
  /// Lets input be left over; see Result::consumed().
  bool Prefix = false;
  /// The input is bytes, not UTF-8.
  bool Bytes = false;
  /// For paired grammars: translate from the target language to the source.
  bool Reverse = false;
  /// For paired grammars: the output is the canonical reduction sequence.
  bool Reductions = false;
  Limits Limit = {};

  /// What `.ASK(name, ...)` asks. It may be asked more than once.
  std::map<std::string, std::function<bool(Arguments)>> Tests = {};
  /// What `.DO(name, ...)` does. The calls wait until the input is accepted,
  /// and are then made in order, each just once.
  std::map<std::string, std::function<void(Arguments)>> Actions = {};
  /// Finds imports. Their paths have been joined to the folder of the grammar
  /// that imports them. By default they are read from files.
  ImportResolver Resolver = {};

  /// Where native code is kept between processes. Empty means nowhere.
  std::string CacheDirectory = {};
  /// Is told what the engine does, a line at a time, also from the thread that
  /// compiles in the background.
  std::function<void(std::string_view)> Log = {};

  /// Names of nodes, whose Node::kind() is then their place in this list. So an
  /// enumeration in the same order can be used in a switch.
  std::vector<std::string> Kinds = {};

  /// Loads a grammar that names tests or actions which are not bound, as to
  /// compile it ahead of time. A run that comes to call one fails.
  bool AllowUnbound = false;
};

/// What one run is to do. All that it refers to must outlive the run.
struct RunOptions {
  /// Make the translation. With neither this nor a tree, a run only checks.
  bool BuildOutput = true;
  bool BuildTree = false;
  /// What diagnostics call the input, and the number of its first line.
  std::string_view Name = "<input>";
  std::size_t FirstLine = 1;
  /// Set it, from any thread, to end the run with Status::Cancelled.
  const std::atomic<bool> *Cancel = nullptr;
  /// Now and then a long run stores here the offset that it has reached.
  std::atomic<std::size_t> *Progress = nullptr;
  /// Is told of every call of a rule, at some cost in speed.
  Observer *Watcher = nullptr;
  /// Little META writes as it goes. With this set, such output comes here and
  /// not to Result::output().
  std::function<void(std::string_view)> Write = {};
  /// Gives LISP's READ more text, or none at the end. Without this, READ takes
  /// what is left of the input.
  std::function<std::string()> Read = {};
  /// Replaces each node of the tree that has a single child by that, as if all
  /// rules were marked with `?`. A rule marked `no_ast_opt`, and an alternative
  /// that is named with `->`, keep their nodes.
  bool Collapse = false;
  /// Passes over a byte order mark at the start of the input. Clear it for text
  /// from a Decoder, which has taken the mark off already.
  bool SkipByteOrderMark = true;
  /// Is called on the run's thread wherever Cancel is looked at, which may be
  /// every few microseconds. An exception from it ends the run, and passes
  /// through. It is for hosts that have to ask whether a signal has come.
  std::function<void()> Poll = {};
};

} // namespace metajit

#endif
