//===- BackupWarnings.cpp - Where backing up changes a result -------------===//
//
// The paper's translators run in one pass, and ours back up unless told not to.
// A grammar that uses nothing but the paper's notation may have been written
// for either, so we warn where the two give different results. That happens in
// two ways:
//
// 1. An alternative has an effect, and then fails at its first test. In
//    `.EQ(*, 0) .OUT('zero') / .TRUE` the test pops a value. Backing up puts
//    that back, and one pass does not.
// 2. An alternative fails after its first token, and a later one starts with
//    the same token. Given "a c", `'a' 'b' / 'a' 'c'` matches if it can back
//    up, and is a syntax error in one pass.
//
// We work out a Summary of each term, and compare each alternative or round of
// a loop with what would be tried in its place. The check can miss cases:
// tokens are compared as they are written, and what follows a loop is looked
// for only in the loop's own sequence.
//
//===----------------------------------------------------------------------===//

#include "Frontend/MetaS/Warnings.h"
#include "Support/Text.h"

#include <algorithm>
#include <map>
#include <set>

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::metas;

namespace {
/// Tokens, as they are written.
using Tokens = std::set<std::string>;

struct Summary {
  /// The tokens that it can start with.
  Tokens First;
  /// Those of First after which it can still fail.
  Tokens CanFailAfter;
  bool CanFail = false, MayBeEmpty = true;
  /// It may change the state before it has read a token.
  bool ActsBeforeToken = false;
  /// It may have changed the state when it fails at its first test.
  bool FailsWithEffects = false;
};

class BackupCheck {
public:
  explicit BackupCheck(const Definitions &Rules) : Rules(Rules) {}
  Diagnostics run();

private:
  Summary of(const Term &T);
  Summary ofSequence(std::span<const Term *const> Elements);
  void check(const Term &T);
  /// Warns of \p Attempt if need be. Where it fails, the parse goes on with
  /// something that starts with one of \p Instead.
  void checkAttempt(const Term &Attempt, const Tokens &Instead);

  const Definitions &Rules;
  std::map<const Definition *, Summary> Known;
  Diagnostics Found;
  bool IsLeftRecursive = false;
};
} // namespace

static bool usesPaperNotation(const Term &T) {
  static constexpr std::string_view Functions[] = {
      "ID",     "NUMBER", "STRING", "LETTER", "DIGIT", "TRUE", "TNAME0",
      "TNAME",  "ANAME0", "ANAME",  "CONS",   "TEMP",  "EQ",   "NE",
      "STPRNT", "TCLR",   "LGEN",   "TGEN",   "PUSH",  "POP",  "AGET",
      "ASET",   "INSERT", "CGEN",   "OUT"};
  switch (T.Kind) {
  case Term::Sequence:
  case Term::Choice:
  case Term::Name:
    return true;
  case Term::Repeat:
    return T.Range.text().starts_with('$');
  case Term::Literal:
    return T.Range.text().starts_with('\'');
  default:
    return is(T, Function) &&
           std::ranges::count(
               Functions, static_cast<const FunctionCall &>(T).Called->Name);
  }
}

static bool usesPaperNotation(const Syntax &Grammar) {
  bool All = !Grammar.HasDirectives;
  for (const Definition &D : Grammar.Rules.all()) {
    All &= !D.IsLexical && !D.NodeFlags && D.Parameters.empty() &&
           D.Description.empty() && D.Name.find('_') == std::string::npos &&
           D.Range.File == Grammar.StartRange.File;
    forEach(*D.Body, [&](const Term &T) { All &= usesPaperNotation(T); });
  }
  return All;
}

/// The sets have a bound, which keeps the check linear. A token that is left
/// out can only lose a warning.
static void addTokens(Tokens &To, const Tokens &From) {
  constexpr std::size_t MaxTokens = 256;
  for (auto At = From.begin(); At != From.end() && To.size() < MaxTokens; ++At)
    To.insert(*At);
}

Summary BackupCheck::ofSequence(std::span<const Term *const> Elements) {
  Summary Whole;
  bool IsDecided = false;
  for (const Term *Element : Elements) {
    Summary Next = of(*Element);
    if (Next.CanFail)
      addTokens(Whole.CanFailAfter, Whole.First);
    if (!IsDecided && Next.CanFail)
      Whole.FailsWithEffects = Whole.ActsBeforeToken || Next.FailsWithEffects;
    IsDecided |= !isAction(*Element);
    if (Whole.MayBeEmpty) {
      addTokens(Whole.First, Next.First);
      addTokens(Whole.CanFailAfter, Next.CanFailAfter);
      Whole.ActsBeforeToken |= Next.ActsBeforeToken;
    }
    Whole.CanFail |= Next.CanFail;
    Whole.MayBeEmpty &= Next.MayBeEmpty;
  }
  return Whole;
}

Summary BackupCheck::of(const Term &T) {
  if (T.Kind == Term::Sequence)
    return ofSequence(T.Ops);
  if (T.Kind == Term::Name) {
    // A rule that is still being worked out counts as a token of its own.
    auto [At, IsNew] = Known.try_emplace(
        T.Rule, Summary{{std::string(T.Text)}, {}, true, false});
    if (IsNew) {
      At->second = of(*At->first->Body);
      IsLeftRecursive |= At->second.First.contains(std::string(T.Text));
    }
    return At->second;
  }
  if (T.Kind == Term::Literal)
    return T.Text.empty() ? Summary()
                          : Summary{{quote(T.Text)}, {}, true, false};
  if (T.Kind == Term::Repeat) {
    Summary Round = of(*T.Ops[0]);
    return {.First = Round.First,
            .ActsBeforeToken = Round.ActsBeforeToken && Round.MayBeEmpty};
  }
  if (T.Kind == Term::Choice) {
    Summary Any{.CanFail = true, .MayBeEmpty = false};
    for (const Term *Op : T.Ops) {
      Summary Next = of(*Op);
      addTokens(Any.First, Next.First);
      addTokens(Any.CanFailAfter, Next.CanFailAfter);
      Any.CanFail &= Next.CanFail;
      Any.MayBeEmpty |= Next.MayBeEmpty;
      Any.ActsBeforeToken |= Next.ActsBeforeToken;
      Any.FailsWithEffects |= Next.FailsWithEffects;
    }
    Any.FailsWithEffects &= Any.CanFail;
    return Any;
  }

  const auto &Call = static_cast<const FunctionCall &>(T);
  const Signature &Called = *Call.Called;
  if (Called.Name == "TRUE")
    return {};
  if (!Called.IsTest)
    return {.ActsBeforeToken = true};
  if (Called.Form == Signature::Bare)
    return {{'.' + std::string(Called.Name)}, {}, true, false};
  bool Pops = std::ranges::any_of(Call.Items, [](const Item &I) {
    return I.Place.Kind == ir::Operand::Stack;
  });
  return {.CanFail = true, .ActsBeforeToken = Pops, .FailsWithEffects = Pops};
}

void BackupCheck::checkAttempt(const Term &Attempt, const Tokens &Instead) {
  constexpr std::size_t MaxWarnings = 100;
  Summary C = of(Attempt);
  auto Shared =
      std::ranges::find_if(C.CanFailAfter, [&](const std::string &Token) {
        return Instead.contains(Token);
      });
  if ((!C.FailsWithEffects && Shared == C.CanFailAfter.end()) ||
      Found.size() == MaxWarnings)
    return;
  Found.push_back(Attempt.Range.diagnose(
      (C.FailsWithEffects
           ? "where this fails, backing up undoes what it has popped or "
             "done, but the paper's one pass keeps that"
           : "where this fails after " + *Shared +
                 ", backing up tries another way, but the paper's one "
                 "pass rejects the input") +
          "; .NOBACKUP gives the paper's result",
      Severity::Warning));
}

void BackupCheck::check(const Term &T) {
  Tokens Later;
  for (std::size_t I = T.Ops.size(); I--;) {
    const Term &Op = *T.Ops[I];
    if (T.Kind == Term::Choice && I + 1 < T.Ops.size())
      checkAttempt(Op, Later);
    if (T.Kind == Term::Sequence && Op.Kind == Term::Repeat)
      checkAttempt(*Op.Ops[0], Later);
    Summary C = of(Op);
    if (T.Kind == Term::Sequence && !C.MayBeEmpty)
      Later.clear();
    addTokens(Later, C.First);
  }
}

Diagnostics BackupCheck::run() {
  for (const Definition &D : Rules.all())
    forEach(*D.Body, [this](const Term &T) { check(T); });
  // The paper has no left recursion, so such a grammar was not written for it.
  if (IsLeftRecursive)
    return {};
  std::ranges::sort(Found, {}, &Diagnostic::Offset);
  return std::move(Found);
}

Diagnostics metas::warnOfBackingUp(const Syntax &Grammar) {
  if (!usesPaperNotation(Grammar))
    return {};
  return BackupCheck(Grammar.Rules).run();
}
