//===- Builtins.h - The tests and actions of META S -------------*- C++ -*-===//
//
// A grammar and a listing for the META S machine call the same functions with
// the same items, so both front ends lower them here.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_METAS_BUILTINS_H
#define METAJIT_FRONTEND_METAS_BUILTINS_H

#include "IR/Builder.h"
#include "metajit/Options.h"

namespace metajit::frontend::metas {

/// One entry in the list of a function.
struct Item {
  enum KindType {
    /// A constant, a variable or a stack.
    Value,
    /// The `,` and `/` of `.OUT`.
    Tab,
    LineEnd,
    /// In the arithmetic of `.CGEN`, which is in reverse Polish order.
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    /// Letters and digits, until it is known whether they are a label.
    Word
  } Kind = Value;
  ir::Operand Place;
  SourceRange Range;
  bool IsLabel = false;
};

struct Signature {
  enum FormType {
    /// It has no brackets and no items, as `.ID`.
    Bare,
    /// Items between commas.
    List,
    /// Items side by side, with tabs and line ends.
    Layout,
    /// A target, and an expression.
    Arithmetic,
    /// The name of a function of the host, as a constant, and then a List.
    Host
  };
  std::string_view Name;
  FormType Form;
  /// It may fail. To the machine, it sets the flag.
  bool IsTest;
  unsigned MinItems = 0, MaxItems = 0;
};

/// The function called \p Name, in either case and without its dot; or null.
const Signature *findBuiltin(std::string_view Name);
std::span<const Signature> allBuiltins();

class Builtins {
public:
  /// It adds slots to the module, so make just one.
  Builtins(ir::Builder &B, const Options &Asked);

  /// The variable A to Z, in either case.
  ir::Operand variable(char Letter) const;
  /// Throws LoadError if \p Items do not fit the function.
  ir::ExprRef lower(const Signature &Function, SourceRange Where,
                    std::span<const Item> Items);

  // What these two match includes the text that is skipped after it.

  ir::ExprRef literal(std::string_view Text, bool IgnoreCase = false);
  /// \p Pattern as a token: it is pushed and entered in the symbol table, and
  /// messages call it \p Name. It is a leaf unless \p LeafName is empty.
  ir::ExprRef token(std::string Name, ir::ExprRef Pattern,
                    std::string_view LeafName);

  /// Skips text after a token. It is white space unless the grammar replaces
  /// it. The caller must also put it before the start rule.
  ir::ExprRef Skip;
  /// The class of `.WORD`.
  CharSet Word;

private:
  using Items = std::span<const Item>;
  ir::ExprRef lowerToken(std::string_view Name, ir::ExprRef Pattern);
  ir::ExprRef lowerOutput(Items List, bool EndsLine);
  ir::ExprRef lowerPush(Items List);
  ir::ExprRef lowerAttribute(Items List, bool Sets);
  ir::ExprRef lowerHost(Items List, bool IsTest);
  ir::ExprRef generate(ValueKind Kind, std::uint32_t Counter,
                       const Item &Target);

  ir::Builder &B;
  const Options &Asked;
  std::uint32_t FirstVariable, Labels, Temporaries;
  std::vector<std::uint32_t> Scratch;
  /// Every use of a built-in token shares one expression, which saves the
  /// passes much work.
  std::map<std::string_view, ir::ExprRef> Tokens;
};

} // namespace metajit::frontend::metas

#endif
