//===- Translator.cpp - The blocks that a run is made of ------------------===//

#include "Frontend/LittleMeta/Translator.h"
#include "Frontend/Common/Scanner.h"
#include "Frontend/LittleMeta/Parser.h"

#include <ranges>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::littlemeta;
using lisp::Object;
namespace sym = lisp::sym;

static void apply(Translator &T, Block B) {
  if (!B.Root.empty()) {
    T.Root = B.Root;
    T.RootRange = B.RootRange;
  }
  for (Rule &R : std::exchange(B.Rules, {})) {
    auto [At, IsNew] = T.RuleIndex.emplace(R.Name, T.Rules.size());
    (IsNew ? T.Rules.emplace_back() : T.Rules[At->second]) = std::move(R);
  }
  T.Blocks.push_back(std::move(B));
}

/// The last one whose root is \p Start, or else that has such a rule.
static Translator &choose(std::vector<Translator> &All,
                          const std::string &Start) {
  for (Translator &T : std::views::reverse(All))
    if (T.Root == Start)
      return T;
  for (Translator &T : std::views::reverse(All))
    if (T.RuleIndex.contains(Start))
      return T;
  return All.back();
}

Translator littlemeta::readTranslator(const Request &R,
                                      lisp::Program &Program) {
  std::vector<Translator> All;
  for (Block &B : parseFile(R.Main, Program)) {
    Translator &Changed = B.StartsTranslator ? All.emplace_back() : All.back();
    apply(Changed, std::move(B));
  }
  Translator T = std::move(choose(All, R.Asked.Start));

  for (const Amendment &Change : R.Amendments) {
    if (Change.Rule.empty()) {
      apply(T, parseChange(*Change.Text, Program));
    } else if (auto At = T.RuleIndex.find(Change.Rule);
               At != T.RuleIndex.end()) {
      parseAlternatives(*Change.Text, Program, T.Rules[At->second]);
    } else {
      auto Names = std::views::keys(T.RuleIndex);
      failUndefined({}, Change.Rule, std::vector(Names.begin(), Names.end()));
    }
  }
  if (!R.Asked.Start.empty() && R.Asked.Start != T.Root) {
    T.Root = R.Asked.Start;
    T.RootRange = {};
  }
  return T;
}

/// The constant that \p Form assigns to *RAISE, if that is all that it does.
static std::optional<bool> raiseSetting(Object Form) {
  if (!Form.startsWith(sym::Setq) || !Form.cdr().startsWith(sym::Raise))
    return std::nullopt;
  Object Rest = Form.cdr().cdr();
  if (!Rest.startsWith(sym::T) && !Rest.startsWith(sym::Nil))
    return std::nullopt;
  return Rest.startsWith(sym::T);
}

Survey::Survey(const Translator &T, lisp::Program &Program) {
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
