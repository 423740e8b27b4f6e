//===- Lint.cpp - Likely mistakes in a grammar ----------------------------===//
//
// Each check looks for one mistake, and has an example of it. Several of them
// ask whether one expression surely matches wherever another does. That cannot
// be decided in general, so both are flattened to a short list of tests, their
// Prefix, and the lists are compared one test at a time. So `[a-z]+` covers
// `'if' X`, since its one test that can fail takes the `i`. Where the lists
// cannot be compared, nothing is reported.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Lint.h"
#include "Analysis/Facts.h"
#include "Analysis/LeftCalls.h"
#include "Analysis/Skipping.h"
#include "IR/Graph.h"
#include "Support/LineIndex.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <map>
#include <set>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
/// How an expression starts, with calls and literals taken apart.
struct Prefix {
  struct Test {
    /// One character, or else an expression that is compared as it is written.
    CharSet Chars;
    ExprRef Whole = nullptr;
    bool CanFail = true;
  };
  std::vector<Test> Tests;
  /// Nothing was left out.
  bool IsComplete = true;
};

class Linter {
public:
  Linter(const Module &M, std::string KeywordAdvice)
      : M(M), Table(M), KeywordAdvice(std::move(KeywordAdvice)) {}
  Diagnostics run();

private:
  void warn(SourceRange Where, std::string Message);
  void extend(Prefix &P, ExprRef E, unsigned &Budget);
  Prefix prefixOf(std::span<const ExprRef> Elements);
  bool canStartName(std::span<const ExprRef> Elements);
  bool isName(ExprRef E);
  void addBareKeywords(std::span<const ExprRef> Elements, bool MayEnd,
                       ExprList &Words, unsigned &Budget);
  bool canEnd(ExprRef E, const std::vector<bool> &RuleCanEnd) const;
  std::string placeOf(SourceRange Where, SourceRange SeenFrom);
  LineIndex &linesOf(const Source &File);

  void checkUnused();
  void checkEndless();
  void checkShadows(ExprRef Choice);
  void checkLateRecursion(RuleId Id, const Components &Left);
  void checkSkipping();
  void checkSpacedRun(ExprRef Loop);
  void checkGreed(std::span<const ExprRef> Elements);
  void checkKeywords(ExprRef E);
  void checkBothSides(RuleId Id, std::span<const ExprRef> Elements);

  const Module &M;
  FactTable Table;
  const std::string KeywordAdvice;
  /// By place, as a rule with parameters is looked at once for each use.
  std::map<std::tuple<std::string_view, std::uint32_t, std::string>,
           SourceRange>
      Found;
  std::set<std::string> Keywords;
  std::map<const Source *, LineIndex> Lines;
};
} // namespace

void Linter::warn(SourceRange Where, std::string Message) {
  if (Where.File)
    Found.try_emplace({Where.File->Name, Where.Begin, std::move(Message)},
                      Where);
}

LineIndex &Linter::linesOf(const Source &File) {
  return Lines.try_emplace(&File, File.Text).first->second;
}

std::string Linter::placeOf(SourceRange Where, SourceRange SeenFrom) {
  Location At = linesOf(*Where.File).locate(Where.Begin);
  return (Where.File == SeenFrom.File ? "" : Where.File->Name + ':') +
         std::to_string(At.Line) + ':' + std::to_string(At.Column);
}

/// Appends the tests of \p E to \p P. Actions that cannot fail are left out.
void Linter::extend(Prefix &P, ExprRef E, unsigned &Budget) {
  if (!Budget) {
    P.IsComplete = false;
    return;
  }
  --Budget;
  const Facts &F = Table[E];
  if (E->is(Kind::Literal)) {
    for (std::string_view Rest = E->Text; !Rest.empty();) {
      DecodedChar C = decodeUtf8(M.Bytes ? Rest.substr(0, 1) : Rest);
      CharSet One{{C.Value, C.Value}};
      P.Tests.push_back({E->has(IgnoreCase) ? One.ignoringCase() : One});
      Rest.remove_prefix(C.Size);
    }
  } else if (E->is(Kind::Char)) {
    P.Tests.push_back({E->chars()});
  } else if (E->is(Kind::Repeat) && E->Min == 1 &&
             E->operand()->is(Kind::Char)) {
    P.Tests.push_back({E->operand()->chars()});
    P.Tests.push_back({{}, E, false});
  } else if (E->is(Kind::Call) && M.Rules[E->Index].isPlain() && Budget > 32 &&
             !F.TestsState) {
    extend(P, M.Rules[E->Index].Body, Budget);
  } else if (E->is(Kind::Sequence)) {
    for (ExprRef Op : E->Ops)
      extend(P, Op, Budget);
  } else if (E->is(Kind::Node) || E->is(Kind::Capture) || E->is(Kind::Hide) ||
             E->is(Kind::Label) || E->is(Kind::Scope)) {
    extend(P, E->operand(), Budget);
  } else if (!E->is(Kind::Action) || F.CanFail) {
    P.Tests.push_back({{}, E, F.CanFail});
    // Actions were left out, so the same test of state may not be the same.
    P.IsComplete &= !F.TestsState;
  }
}

Prefix Linter::prefixOf(std::span<const ExprRef> Elements) {
  Prefix P;
  unsigned Budget = 96;
  for (; Budget && !Elements.empty(); Elements = Elements.subspan(1))
    extend(P, Elements[0], Budget);
  P.IsComplete &= Elements.empty();
  return P;
}

/// Whether \p A surely matches wherever \p B does.
static bool covers(const Prefix &A, const Prefix &B) {
  std::size_t Count = A.Tests.size();
  while (Count && !A.Tests[Count - 1].CanFail)
    --Count;
  if (!A.IsComplete || Count > B.Tests.size())
    return false;
  auto IsWithin = [](const CharSet &Inner, const CharSet &Outer) {
    return !Inner.empty() && Outer.contains(Inner.ranges()[0].Low) &&
           Inner.without(Outer).empty();
  };
  for (std::size_t I = 0; I < Count; ++I) {
    const Prefix::Test &X = A.Tests[I], &Y = B.Tests[I];
    if (X.Whole ? !Y.Whole || !areEqual(X.Whole, Y.Whole)
                : !IsWithin(Y.Chars, X.Chars))
      return false;
  }
  return true;
}

void Linter::checkUnused() {
  std::vector<bool> IsUsed = reachableFrom(callGraph(M), M.Entry);
  std::set<std::string_view> UsedNames;
  for (RuleId Id = 0; Id < IsUsed.size(); ++Id)
    if (IsUsed[Id] && M.Rules[Id].IsSource)
      UsedNames.insert(M.Rules[Id].Name);
  // A grammar need not use all that it imports.
  for (const Rule &R : M.Rules)
    if (R.IsSource && !UsedNames.contains(R.Name) && !M.Sources.empty() &&
        R.Range.File == M.Sources[0].get())
      warn(R.Range, "the rule " + quote(R.Name) + " is never used");
}

/// Whether some way through \p E avoids the rules that cannot end. It errs
/// towards yes.
bool Linter::canEnd(ExprRef E, const std::vector<bool> &RuleCanEnd) const {
  auto CanEnd = [&](ExprRef Op) { return canEnd(Op, RuleCanEnd); };
  if (E->is(Kind::Call))
    return RuleCanEnd[E->Index];
  if (!E->HasCalls || E->is(Kind::Not) || E->is(Kind::Flow) ||
      (E->is(Kind::Repeat) && !E->Min))
    return true;
  return E->is(Kind::Sequence) ? std::ranges::all_of(E->Ops, CanEnd)
                               : std::ranges::any_of(E->Ops, CanEnd);
}

/// `List = '(' List ')'` has no way to end.
void Linter::checkEndless() {
  std::vector<bool> CanEnd(M.Rules.size());
  solve(M, [&](RuleId Id, ExprRef Body) {
    if (CanEnd[Id] || !canEnd(Body, CanEnd))
      return false;
    CanEnd[Id] = true;
    return true;
  });
  // Blame the rules in a cycle, and not those that merely call into one.
  Graph All = callGraph(M), Calls(All.size());
  for (RuleId Id = 0; Id < All.size(); ++Id)
    for (RuleId Callee : All[Id])
      if (!CanEnd[Callee])
        Calls.addEdge(Id, Callee);
  Components SCCs(Calls);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    const Rule &R = M.Rules[Id];
    auto IsInCycle = [&](RuleId Callee) {
      return SCCs.Of[Callee] == SCCs.Of[Id];
    };
    if (R.IsSource && SCCs.IsCyclic[Id] &&
        std::ranges::all_of(Calls[Id], IsInCycle))
      warn(R.Range, "the rule " + quote(R.Name) +
                        " can never match, as no alternative ends its "
                        "recursion");
  }
}

/// In `Sum = Term / Sum '+' Term`, Term makes the seed. It matches again in
/// each round of growing, so the second alternative is never tried.
void Linter::checkLateRecursion(RuleId Id, const Components &Left) {
  ExprRef Choice = withoutWrappers(M.Rules[Id].Body);
  RuleId Original = originalOf(M, Id);
  if (!Choice->is(Kind::Choice) || !Left.IsCyclic[Original])
    return;
  auto Recurses = [&](ExprRef Op) {
    bool Found = false;
    forEachLeftCall(Op, Table, [&](ExprRef Call, bool) {
      Found |= Left.Of[originalOf(M, Call->Index)] == Left.Of[Original];
    });
    return Found;
  };
  auto CallsItself = [Id](ExprRef Op) {
    Op = withoutWrappers(Op);
    if (Op->is(Kind::Sequence) && !Op->isEmpty())
      Op = withoutWrappers(Op->Ops[0]);
    return Op->is(Kind::Call) && Op->Index == Id;
  };
  ArrayRef<ExprRef> Ops = Choice->Ops;
  auto Base = std::ranges::find_if_not(Ops, Recurses);
  // With a base after it, an alternative can still extend a match of that one.
  auto Dead = std::find_if_not(Ops.rbegin(), Ops.rend(), CallsItself).base();
  for (auto Op = Base; Op != Ops.end(); ++Op)
    if (Op >= Dead)
      warn((*Op)->Range,
           "this alternative can never match; put it before those "
           "that are not left recursive");
    else if (Recurses(*Op) && (*Base)->Range.File)
      warn((*Op)->Range, "this left-recursive alternative cannot extend a "
                         "match of the one at " +
                             placeOf((*Base)->Range, (*Op)->Range) +
                             "; put it before that");
}

/// Where line ends are skipped, the `"\n"` in `.ID "\n"` never finds one.
void Linter::checkSkipping() {
  std::vector<Prefix> Skipped;
  for (ExprRef Round : findSkippedRounds(M))
    Skipped.push_back(prefixOf({&Round, 1}));
  if (Skipped.empty())
    return;
  for (ExprRef Test : findTestsAfterSkipping(M, Table)) {
    Prefix P = prefixOf({&Test, 1});
    if (std::ranges::any_of(Skipped,
                            [&](const Prefix &S) { return covers(S, P); }))
      warn(Test->Range, "this can never match, as such text is always skipped "
                        "before it; take it out of what is skipped");
  }
}

/// Outside of a token, `[0-9]+` skips after each digit, and so matches `1 2`.
void Linter::checkSpacedRun(ExprRef Loop) {
  std::span Round = elementsOf(Loop->Ops[0]);
  // What takes spaces itself is meant for any text, and brackets make a token.
  if (Round.size() != 2 || !Round[0]->is(Kind::Char) ||
      !Round[1]->is(Kind::Skip) || Round[0]->chars().contains(' ') ||
      Loop->Range.text().starts_with('<'))
    return;
  static const ByteSet Word = byteRange('0', '9') | byteRange('A', 'Z') |
                              byteRange('a', 'z') | byteRange(0xC3, 0xFF);
  if ((Table[Round[0]].Consume & Word).any())
    warn(Loop->Range, "text is skipped between these characters, so they need "
                      "not stand together; put the loop in a token rule, "
                      "defined with ':'");
}

/// In `'<' / '<='`, the second alternative is never reached.
void Linter::checkShadows(ExprRef Choice) {
  // Earlier alternatives beyond this many are not compared.
  constexpr std::size_t Window = 2000;
  std::vector<Prefix> Earlier;
  for (const ExprRef &Op : Choice->Ops) {
    Prefix P = prefixOf({&Op, 1});
    // Front ends add empty alternatives, and ones that raise errors.
    bool IsWritten = !Op->isEmpty() && !Op->is(Kind::Action);
    for (std::size_t I = Earlier.size() - std::min(Earlier.size(), Window);
         IsWritten && I < Earlier.size(); ++I)
      if (covers(Earlier[I], P) || !Table[Choice->Ops[I]].CanFail) {
        SourceRange Winner = Choice->Ops[I]->Range;
        warn(Op->Range,
             "this alternative can never match, as " +
                 (Winner.File ? "the one at " + placeOf(Winner, Op->Range)
                              : "an earlier one") +
                 " matches first");
        break;
      }
    Earlier.push_back(std::move(P));
  }
}

/// In `[a-z]* 'x'`, the loop leaves no `x` for what follows.
void Linter::checkGreed(std::span<const ExprRef> Elements) {
  for (std::size_t I = 0; I + 1 < Elements.size(); ++I)
    if (ExprRef Loop = Elements[I];
        Loop->isLoop() &&
        covers(prefixOf(Loop->Ops), prefixOf(Elements.subspan(I + 1))))
      warn(Loop->Range, "this loop consumes what must follow it, so the "
                        "sequence can never match");
}

/// Adds to \p Words the keywords that the first of \p Elements can be, where
/// nothing checks that the word ends. That is so if optional space follows. If
/// nothing follows, \p MayEnd tells whether it is so.
void Linter::addBareKeywords(std::span<const ExprRef> Elements, bool MayEnd,
                             ExprList &Words, unsigned &Budget) {
  if (Elements.empty() || !Budget)
    return;
  --Budget;
  ExprRef E = Elements[0];
  if (Elements.size() > 1) {
    const Facts &Next = Table[Elements[1]];
    // A lookahead may well check where the word ends.
    if (Next.Nullable && !Next.AlwaysNullable)
      return;
    MayEnd = Elements[1]->is(Kind::Skip) ||
             (Next.AlwaysNullable && Next.Consume[' ']);
  }
  auto Visit = [&](ExprRef Part) {
    addBareKeywords({&Part, 1}, MayEnd, Words, Budget);
  };
  auto IsLetter = [](char C) { return isLetter(C); };
  auto IsTest = [](ExprRef Op) {
    return !Op->is(Kind::Skip) && !Op->is(Kind::Action);
  };
  if (E->is(Kind::Literal)) {
    if (MayEnd && E->Text.size() > 1 && std::ranges::all_of(E->Text, IsLetter))
      Words.push_back(E);
  } else if (E->is(Kind::Call)) {
    Visit(M.Rules[E->Index].Body);
  } else if (E->is(Kind::Sequence)) {
    if (!E->Ops.empty() &&
        std::none_of(E->Ops.begin() + 1, E->Ops.end(), IsTest))
      addBareKeywords(E->Ops, MayEnd, Words, Budget);
  } else if (E->is(Kind::Choice) || E->is(Kind::Node) || E->is(Kind::Hide)) {
    for (std::size_t I = 0; I < E->Ops.size() && Budget; ++I)
      Visit(E->Ops[I]);
  }
}

/// Whether \p E starts with a character and then a loop, as a name does.
bool Linter::isName(ExprRef E) {
  Prefix P = prefixOf({&E, 1});
  return P.Tests.size() > 1 && P.Tests[1].Whole && P.Tests[1].Whole->isLoop();
}

/// Whether \p Elements can start with any letter of one case.
bool Linter::canStartName(std::span<const ExprRef> Elements) {
  ByteSet First;
  for (ExprRef E : Elements) {
    if (E->is(Kind::Skip) || E->is(Kind::Action))
      continue;
    // An error for what is missing may be raised at any byte.
    if (E->is(Kind::Choice) && E->has(KeepsEffects) && !E->Ops.empty())
      return canStartName(elementsOf(E->Ops[0]));
    First |= Table[E].Consume;
    if (!Table[E].Nullable)
      break;
  }
  // What can start with a control character is any text, and no name.
  return !First[EndOfInput] && !First[1] &&
         (isSubset(byteRange('a', 'z'), First) ||
          isSubset(byteRange('A', 'Z'), First));
}

/// With no word boundary, `'if' Name` matches `iffy`, and `'if' / Name` takes
/// its first two letters.
void Linter::checkKeywords(ExprRef E) {
  bool LaterStartsName = false, LaterIsName = false;
  for (std::size_t I = E->Ops.size(); I--;) {
    std::span<const ExprRef> Here = E->is(Kind::Choice)
                                        ? elementsOf(E->Ops[I])
                                        : std::span(E->Ops).subspan(I);
    ExprList Words;
    unsigned Budget = 64;
    addBareKeywords(Here, LaterIsName, Words, Budget);
    if (!Words.empty() && (LaterStartsName || canStartName(Here.subspan(1))))
      for (ExprRef Word : Words)
        if (Keywords.emplace(Word->Text).second)
          warn(Word->Range, "the keyword " + quote(Word->Text) +
                                " also matches the start of a longer name" +
                                KeywordAdvice);
    if (E->is(Kind::Choice) && canStartName(Here)) {
      LaterStartsName = true;
      LaterIsName |= isName(E->Ops[I]);
    }
  }
}

/// `E = E '-' E / N` reads `1-2-3` as `1-(2-3)`.
void Linter::checkBothSides(RuleId Id, std::span<const ExprRef> Elements) {
  ExprList Tests;
  std::ranges::copy_if(Elements, std::back_inserter(Tests),
                       [](ExprRef E) { return !E->is(Kind::Action); });
  auto IsSelf = [Id](ExprRef E) {
    E = withoutWrappers(E);
    return E->is(Kind::Call) && E->Index == Id;
  };
  if (Tests.size() > 1 && IsSelf(Tests.front()) && IsSelf(Tests.back()))
    warn(Tests.back()->Range,
         "the rule " + quote(M.Rules[Id].Name) +
             " recurses on both sides, so it groups to the right and knows no "
             "precedence; call a tighter rule here");
}

Diagnostics Linter::run() {
  checkUnused();
  checkEndless();
  checkSkipping();
  const Components Left(leftCallGraph(M, Table));
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id) {
    checkLateRecursion(Id, Left);
    forEach(M.Rules[Id].Body, [&](ExprRef E) {
      if (E->is(Kind::Repeat))
        checkSpacedRun(E);
      if (E->is(Kind::Choice))
        checkShadows(E);
      if (E->is(Kind::Choice) || E->is(Kind::Sequence))
        checkKeywords(E);
      if (E->is(Kind::Sequence)) {
        checkGreed(E->Ops);
        checkBothSides(Id, E->Ops);
      }
    });
  }

  Diagnostics Warnings;
  for (const auto &[Key, Where] : Found)
    Warnings.push_back(linesOf(*Where.File)
                           .diagnose(Where.File->Name, Where.Begin,
                                     Where.End - Where.Begin, std::get<2>(Key),
                                     Severity::Warning));
  return Warnings;
}

Diagnostics analysis::lint(const Module &M, std::string KeywordAdvice) {
  return Linter(M, std::move(KeywordAdvice)).run();
}
