//===- ActionParser.h - From actions and patterns to LISP -------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_LITTLEMETA_ACTIONPARSER_H
#define METAJIT_FRONTEND_LITTLEMETA_ACTIONPARSER_H

#include "Classic/Lisp/Program.h"
#include "Classic/Lisp/Reader.h"
#include "Frontend/Common/Scanner.h"
#include "Frontend/LittleMeta/Syntax.h"

#include <set>

namespace metajit::frontend::littlemeta {

/// Reads the parts of a file that are LISP or become it. It shares its place in
/// the file with the parser of rules, through \p In.
class ActionParser final : private lisp::Reader {
public:
  ActionParser(Scanner &In, const Source &File, lisp::Program &Program,
               unsigned &Depth)
      : Reader(Program.Constants, File.Text), In(In), File(File),
        Program(Program), Depth(Depth) {}

  /// A name without its escapes, or nothing. It skips no layout.
  std::string acceptRawName();
  bool acceptWord(std::string_view Word);
  std::string parseString();

  lisp::Object parseExpression();
  /// `+item`, `.(e)`, `=>(...)` or `FOR EACH`, if one is next.
  std::optional<lisp::Object> acceptAction();
  lisp::Pattern parsePattern();

  /// Starts a rule or pattern sequence, which has \p Locals.
  void beginDefinition(std::vector<lisp::Object> &Locals);
  void endDefinition() { Locals = nullptr; }
  /// Rises with each use of a local variable.
  std::size_t numLocalUses() const { return NumLocalUses; }

private:
  using Object = lisp::Object;

  std::optional<Object> readSpecial() override;
  void noteList(lisp::Cell &First, std::size_t Begin) override;
  [[noreturn]] void fail(std::size_t At, std::string Message) override;

  Object readObject(bool AnySymbol);
  Object parseStackReference();
  Object parseLocal();
  Object parsePiece();
  std::int64_t parseIndex(std::string_view After, std::uint64_t Max);
  void useLocal(Object Variable);

  Object parseItem(bool AnySymbol);
  Object parseList();
  bool acceptSplice();
  Object parseSplice(bool AnySymbol);
  Object parseOutput();
  Object parseForEach();

  Object builtin(std::string_view Name);
  /// A form that was written from \p Begin up to here.
  Object located(Object Form, std::uint32_t Begin);
  Object form(std::uint32_t Begin, std::initializer_list<Object> Parts) {
    return located(Memory.list(Parts), Begin);
  }

  Scanner &In;
  const Source &File;
  lisp::Program &Program;
  unsigned &Depth;

  std::vector<Object> *Locals = nullptr;
  std::set<lisp::SymbolId> KnownLocals;
  std::size_t NumLocalUses = 0;
  /// The variables of the loops around what is being read.
  std::vector<Object> LoopVariables;
  /// The pattern that is being read, and whether we are in the part before its
  /// arrow, outside any predicate.
  lisp::Pattern *Current = nullptr;
  bool IsInShape = false;
  /// Each `&n` in its predicates and actions.
  std::vector<std::pair<Object, SourceRange>> PieceUses;
};

} // namespace metajit::frontend::littlemeta

#endif
