//===- Translator.cpp - The blocks that a run is made of ------------------===//

#include "Frontend/LittleMeta/Translator.h"
#include "Frontend/Common/Scanner.h"
#include "Frontend/LittleMeta/Parser.h"

#include <ranges>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::littlemeta;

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
