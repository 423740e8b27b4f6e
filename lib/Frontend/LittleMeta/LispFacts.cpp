//===- LispFacts.cpp - What a translator's LISP may do --------------------===//
//
// Tokens are cheaper to match if we know that *RAISE never changes during a
// run, and layout need not be skipped after an action if no action reads input.
// Both are judged from the symbols that the forms mention anywhere, quoted or
// not. That errs towards "sometimes" and "may read", except for a name that a
// program puts together as it runs, which is not seen.
//
//===----------------------------------------------------------------------===//

#include "Frontend/LittleMeta/LispFacts.h"

#include <algorithm>
#include <array>
#include <optional>

using namespace metajit;
using namespace metajit::frontend::littlemeta;
using lisp::Object;
namespace sym = lisp::sym;

/// The constant that \p Form assigns to *RAISE, if that is all that it does.
static std::optional<bool> raiseSetting(Object Form) {
  if (!Form.startsWith(sym::Setq) || !Form.cdr().startsWith(sym::Raise))
    return std::nullopt;
  Object Rest = Form.cdr().cdr();
  if (!Rest.startsWith(sym::T) && !Rest.startsWith(sym::Nil))
    return std::nullopt;
  return Rest.startsWith(sym::T);
}

LispFacts::LispFacts(const Translator &T, lisp::Program &Program) {
  std::vector<Object> Work;
  for (const Block &B : T.Blocks) {
    for (const Element &E : B.Forms) {
      if (std::optional<bool> Setting = raiseSetting(E.Form))
        Raises = *Setting ? Raising::Always : Raising::Never;
      else
        Work.push_back(E.Form);
    }
    for (const PatternSequence &S : B.Sequences)
      for (const lisp::Pattern &P : S.Patterns) {
        Work.push_back(P.Action);
        Work.insert(Work.end(), P.Predicates.begin(), P.Predicates.end());
      }
  }
  for (const Rule &R : T.Rules)
    forEachElement(R.Alternatives,
                   [&](const Element &E) { Work.push_back(E.Form); });

  for (Object Form : Work)
    lisp::noteSpecialDefinitions(Program.Constants, Form);

  // READ takes from the input where the host gives it nothing else.
  const std::array Readers = {Program.Constants.intern("NEXTCH"),
                              Program.Constants.intern("READ"),
                              Program.Constants.intern("READCH")};
  while (!Work.empty()) {
    Object Part = Work.back();
    Work.pop_back();
    if (Part.isPair())
      Work.insert(Work.end(), {Part.cdr(), Part.car()});
    if (Part == Object::symbol(sym::Raise))
      Raises = Raising::Sometimes;
    ConsumesInput |= std::ranges::count(Readers, Part) != 0;
  }
}
