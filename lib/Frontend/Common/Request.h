//===- Request.h - What a front end is asked to load ------------*- C++ -*-===//
//
// A front end is one function, `void loadX(const Request &, ir::Module &)`,
// listed in Frontend.cpp. It adds rules to the module, ends with
// ir::Builder::setEntry, and throws LoadError for a bad grammar. It runs on a
// large stack, so it may recurse as deep as NestingGuard lets it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_COMMON_REQUEST_H
#define METAJIT_FRONTEND_COMMON_REQUEST_H

#include "IR/Module.h"
#include "metajit/Options.h"

#include <map>

namespace metajit::frontend {

/// A change made to a loaded grammar; see Grammar::withRules.
struct Amendment {
  /// The rule that Text is a new last alternative of. If empty, Text holds
  /// definitions, each of which replaces the rule of its name or is added.
  std::string Rule;
  std::shared_ptr<const Source> Text;
};

/// Whether a grammar accepts a text.
using Recognizer = std::function<bool(std::string_view)>;

/// What a front end can tell the grammar's author that has no place in the IR.
/// Any of it may be empty.
struct Extras {
  /// Gives the warnings that only the front end can find.
  std::function<Diagnostics()> Lint;
  /// How the notation keeps a keyword from matching the start of a name, as
  /// words to add to that warning.
  std::string KeywordAdvice;
  /// Gives Listing::Table.
  std::function<std::string()> Table;

  /// What completion must know of a terminal to tell whether a word begins it.
  struct Terminal {
    /// For a class of tokens, the bytes that such a word can start with.
    ByteSet First;
    /// For a literal.
    bool IgnoreCase = false;
  };
  /// For generated rules, which have no probes: all that completion may offer,
  /// by ExpectedItem::Spelling.
  std::map<std::string, Terminal> Terminals;
};

struct Request {
  const Source &Main;
  /// To be applied in order. The module already owns these and Main.
  std::span<const Amendment> Amendments;
  /// Valid only while loading.
  const Options &Asked;
  /// Gives the file at a path, which the module then owns; the same object for
  /// the same path. Throws LoadError at \p From if it cannot.
  std::function<const Source &(const std::string &Path, SourceRange From)>
      Import;
  /// For a front end that must run a part of its grammar to know what the rest
  /// means. Throws LoadError.
  std::function<Recognizer(ir::Module)> Recognize;
  /// For the front end to fill in.
  Extras &Extra;
  /// Main is no file, but the body of the start rule.
  bool IsExpression = false;
};

/// Counts one level of a front end's recursion for as long as it lives.
class NestingGuard {
public:
  NestingGuard(unsigned &Depth, SourceRange Where) : Depth(Depth) {
    if (Depth >= MaxGrammarNesting)
      throw LoadError(Where, "the grammar nests more than " +
                                 std::to_string(MaxGrammarNesting) +
                                 " deep, which is the limit");
    ++Depth;
  }
  NestingGuard(const NestingGuard &) = delete;
  NestingGuard &operator=(const NestingGuard &) = delete;
  ~NestingGuard() { --Depth; }

private:
  unsigned &Depth;
};

} // namespace metajit::frontend

#endif
