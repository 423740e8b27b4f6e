//===- Lint.cpp - Likely mistakes in a grammar ----------------------------===//

#include "Analysis/Lint.h"
#include "Analysis/Facts.h"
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
  explicit Linter(const Module &M) : M(M), Table(M) {}
  Diagnostics run();

private:
  void warn(SourceRange Where, std::string Message);
  void extend(Prefix &P, ExprRef E, unsigned &Budget);
  Prefix prefixOf(std::span<const ExprRef> Elements);
  bool canStartName(std::span<const ExprRef> Elements);
  ExprRef bareKeyword(std::span<const ExprRef> Elements) const;

  void checkUnused();
  void checkShadows(ExprRef Choice);
  void checkGreed(std::span<const ExprRef> Elements);
  void checkKeywords(ExprRef E);
  void checkBothSides(RuleId Id, std::span<const ExprRef> Elements);

  const Module &M;
  FactTable Table;
  /// By place, as a rule with parameters is looked at once for each use.
  std::map<std::tuple<std::string_view, std::uint32_t, std::string>,
           SourceRange>
      Found;
  std::set<std::string> Keywords;
};
} // namespace

void Linter::warn(SourceRange Where, std::string Message) {
  if (Where.File)
    Found.try_emplace({Where.File->Name, Where.Begin, std::move(Message)},
                      Where);
}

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
    P.Tests.push_back({E->Chars});
  } else if (E->is(Kind::Repeat) && E->Min == 1 &&
             E->operand()->is(Kind::Char)) {
    P.Tests.push_back({E->operand()->Chars});
    P.Tests.push_back({{}, E, false});
  } else if (E->is(Kind::Call) && M.Rules[E->Index].isPlain() && Budget > 32 &&
             !F.TestsState) {
    extend(P, M.Rules[E->Index].Body, Budget);
  } else if (E->is(Kind::Sequence)) {
    for (ExprRef Op : E->Ops)
      extend(P, Op, Budget);
  } else if (E->is(Kind::Node) || E->is(Kind::Capture) || E->is(Kind::Hide) ||
             E->is(Kind::Label)) {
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
        warn(Op->Range, "this alternative can never match, as alternative " +
                            std::to_string(I + 1) + " matches first");
        break;
      }
    Earlier.push_back(std::move(P));
  }
}

void Linter::checkGreed(std::span<const ExprRef> Elements) {
  for (std::size_t I = 0; I + 1 < Elements.size(); ++I)
    if (ExprRef Loop = Elements[I];
        Loop->isLoop() &&
        covers(prefixOf(Loop->Ops), prefixOf(Elements.subspan(I + 1))))
      warn(Loop->Range, "this loop consumes what must follow it, so the "
                        "sequence can never match");
}

/// The word that \p Elements start with, if nothing checks where it ends.
ExprRef Linter::bareKeyword(std::span<const ExprRef> Elements) const {
  if (Elements.empty() || !Elements[0]->is(Kind::Literal))
    return nullptr;
  const std::string &Text = Elements[0]->Text;
  bool IsWord = Text.size() > 1 &&
                std::ranges::all_of(Text, [](char C) { return isLetter(C); });
  return IsWord && Elements.size() > 1 && Elements[1]->is(Kind::Skip)
             ? Elements[0]
             : nullptr;
}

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
  return !First[EndOfInput] && (isSubset(byteRange('a', 'z'), First) ||
                                isSubset(byteRange('A', 'Z'), First));
}

void Linter::checkKeywords(ExprRef E) {
  bool LaterIsName = false;
  for (std::size_t I = E->Ops.size(); I--;) {
    std::span<const ExprRef> Here = E->is(Kind::Choice)
                                        ? elementsOf(E->Ops[I])
                                        : std::span(E->Ops).subspan(I);
    if (ExprRef Word = bareKeyword(Here);
        Word && (LaterIsName || canStartName(Here.subspan(1))) &&
        Keywords.insert(Word->Text).second)
      warn(Word->Range, "the keyword " + quote(Word->Text) +
                            " also matches the start of a longer name" +
                            M.KeywordCure);
    LaterIsName |= E->is(Kind::Choice) && canStartName(Here);
  }
}

void Linter::checkBothSides(RuleId Id, std::span<const ExprRef> Elements) {
  ExprList Tests;
  std::ranges::copy_if(Elements, std::back_inserter(Tests),
                       [](ExprRef E) { return !E->is(Kind::Action); });
  auto IsSelf = [Id](ExprRef E) { return E->is(Kind::Call) && E->Index == Id; };
  if (Tests.size() > 1 && IsSelf(Tests.front()) && IsSelf(Tests.back()))
    warn(Tests.back()->Range,
         "the rule " + quote(M.Rules[Id].Name) +
             " recurses on both sides, so it groups to the right and knows no "
             "precedence; call a tighter rule here");
}

Diagnostics Linter::run() {
  checkUnused();
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    forEach(M.Rules[Id].Body, [&](ExprRef E) {
      if (E->is(Kind::Choice))
        checkShadows(E);
      if (E->is(Kind::Choice) || E->is(Kind::Sequence))
        checkKeywords(E);
      if (E->is(Kind::Sequence)) {
        checkGreed(E->Ops);
        checkBothSides(Id, E->Ops);
      }
    });

  Diagnostics Warnings;
  std::map<const Source *, LineIndex> Lines;
  for (const auto &[Key, Where] : Found)
    Warnings.push_back(
        Lines.try_emplace(Where.File, Where.File->Text)
            .first->second.diagnose(Where.File->Name, Where.Begin,
                                    Where.End - Where.Begin, std::get<2>(Key),
                                    Severity::Warning));
  return Warnings;
}

Diagnostics analysis::lint(const Module &M) { return Linter(M).run(); }
