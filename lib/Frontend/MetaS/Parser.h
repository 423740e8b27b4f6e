//===- Parser.h - From the text of a META S grammar to terms ----*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_PARSER_H
#define METAJIT_FRONTEND_METAS_PARSER_H

#include "Frontend/Common/Request.h"
#include "Frontend/Common/Term.h"
#include "Frontend/MetaS/Builtins.h"

namespace metajit::frontend::metas {

/// The values of Term::Min in a Term::Special.
enum Form : std::uint32_t {
  /// A FunctionCall.
  Function,
  Text,
  Commit,
  /// Its Text is the message.
  Expect,
  Recover,
  /// `name:e`, a LabelTerm whose Text is the name.
  Label,
  /// `e -> Name`, whose Text is the name.
  Named
};

inline bool is(const Term &T, Form Which) {
  return T.Kind == Term::Special && T.Min == Which;
}

struct FunctionCall : Term {
  using Term::Term;
  const Signature *Called = nullptr;
  std::vector<Item> Items;

  std::string signature() const override;
};

struct LabelTerm : Term {
  using Term::Term;
  /// Where its text is kept, if an item reads it.
  std::optional<ir::Operand> Slot;

  std::string signature() const override {
    return (Slot ? std::to_string(Slot->Index) : "") + ':' + Term::signature();
  }
};

inline const Term &withoutLabel(const Term &T) {
  return is(T, Label) ? *T.Ops[0] : T;
}

inline bool isOptional(const Term &Written) {
  const Term &T = withoutLabel(Written);
  return T.Kind == Term::Repeat && !T.Min;
}

/// What the paper calls an action: it does not count as a sequence's first
/// test.
inline bool isAction(const Term &Written) {
  const Term &T = withoutLabel(Written);
  return isOptional(T) ||
         (is(T, Function) &&
          !static_cast<const FunctionCall &>(T).Called->IsTest);
}

/// A grammar with its imports and amendments worked in.
struct Syntax {
  Definitions Rules;
  std::string Start;
  SourceRange StartRange;
  /// Null for the default.
  const Term *Skip = nullptr;
  CharSet Word;
  /// The names after `.KEEP`.
  std::vector<SourceRange> Kept;
  bool IsOnePass = false, HasDirectives = false;
};

void parse(const Request &R, Syntax &Out);

} // namespace metajit::frontend::metas

#endif
