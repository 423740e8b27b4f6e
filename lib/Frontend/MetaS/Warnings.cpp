//===- Warnings.cpp - Mistakes that META S invites ------------------------===//
//
// Text in an action must stand in quotes, and a bare word is a run of
// one-letter variables. So `.OUT(Name)` loads, and writes the variables N, A, M
// and E. If the word is also the name of a rule or a parameter, and one of its
// variables is never set, that is almost surely a slip, and every load warns of
// it. Other long words, and escapes in single quotes, are only mentioned when
// warnings are asked for.
//
//===----------------------------------------------------------------------===//

#include "Frontend/MetaS/Warnings.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::metas;

namespace {
/// Variables, and perhaps numbers, side by side in the items of an action.
struct BareWord {
  SourceRange Range;
  const Definition *Owner;
  /// Some action sets each of its variables.
  bool IsSet;
};
} // namespace

static void addWarning(Diagnostics &Found, SourceRange Where,
                       std::string Message) {
  constexpr std::size_t MaxWarnings = 100;
  if (Found.size() < MaxWarnings)
    Found.push_back(Where.diagnose(std::move(Message), Severity::Warning));
}

static std::span<const Item> itemsOf(const Term &T) {
  return is(T, Function) ? static_cast<const FunctionCall &>(T).Items
                         : std::span<const Item>();
}

static std::vector<BareWord> findBareWords(const Definitions &Rules,
                                           const ir::Module &M) {
  std::vector<bool> IsSet(M.SlotNames.size());
  for (const ir::Rule &R : M.Rules)
    ir::forEach(R.Body, [&](ir::ExprRef E) {
      for (const ir::Operand &Target : E->targets())
        if (Target.Kind == ir::Operand::Slot)
          IsSet[Target.Index] = true;
    });
  std::vector<BareWord> Words;
  for (const Definition &D : Rules.all())
    forEach(*D.Body, [&](const Term &T) {
      std::size_t First = Words.size();
      for (const Item &I : itemsOf(T)) {
        bool IsVariable = I.Place.Kind == ir::Operand::Slot && !I.IsLabel;
        bool GoesOn = Words.size() > First &&
                      Words.back().Range.End == I.Range.Begin &&
                      (IsVariable || isDigit(I.Range.text()[0]));
        if (IsVariable && !GoesOn)
          Words.push_back({I.Range, &D, true});
        if (IsVariable || GoesOn)
          Words.back().Range.End = I.Range.End;
        if (IsVariable)
          Words.back().IsSet &= IsSet[I.Place.Index];
      }
    });
  return Words;
}

/// Whether \p Written is in single quotes, and has what would be an escape in
/// double ones. With \p Wholly, it must have nothing else.
static bool seemsEscaped(std::string_view Written, bool Wholly) {
  if (!Written.starts_with('\''))
    return false;
  std::size_t Count = 0;
  for (std::size_t At = 1; At + 2 < Written.size(); ++At)
    if (Written[At] == '\\') {
      char Letter = Written[++At];
      // TeX's \newline is no line end.
      Count += (Letter == 'n' || Letter == 'r' || Letter == 't') &&
               !isLetter(Written[At + 1]);
    }
  return Count && (!Wholly || 2 * Count + 2 == Written.size());
}

static void warnOfEscapes(const Term &Body, Diagnostics &Found) {
  auto Check = [&](SourceRange Where, bool Wholly) {
    if (std::string_view Text = Where.text(); seemsEscaped(Text, Wholly))
      addWarning(
          Found, Where,
          "single quotes have no escapes, so this holds a backslash; "
          "write it in double quotes, with \\\\ if a backslash is meant");
  };
  forEach(Body, [&](const Term &T) {
    if (T.Kind == Term::Literal)
      Check(T.Range, false);
    // An action may well write the escapes of another language.
    for (const Item &I : itemsOf(T))
      Check(I.Range, true);
  });
}

void metas::addWarnings(std::shared_ptr<const Syntax> Grammar, ir::Module &M,
                        Extras &Extra) {
  constexpr std::size_t MinLetters = 3;
  std::vector<SourceRange> Texts;
  for (auto [Range, Owner, IsSet] : findBareWords(Grammar->Rules, M)) {
    std::string Name(Range.text());
    bool IsParameter = std::ranges::count(Owner->Parameters, Name);
    if (!IsSet && (IsParameter || Grammar->Rules.find(Name)))
      addWarning(M.Warnings, Range,
                 quote(Name) + " is read as " +
                     (Name.size() > 1 ? "a variable for each letter"
                                      : "a variable that is never set") +
                     ", not as the " + (IsParameter ? "parameter" : "rule") +
                     "; to use its text, label it, as in text:" + Name);
    else if (std::size_t(std::ranges::count_if(Name, isLetter)) >= MinLetters)
      Texts.push_back(Range);
  }

  Extra.Lint = [Grammar = std::move(Grammar), Texts = std::move(Texts)] {
    Diagnostics Found = warnOfBackingUp(*Grammar);
    for (SourceRange Word : Texts)
      addWarning(Found, Word,
                 "each letter of " + quote(Word.text()) +
                     " is a variable of its own; put text in quotes");
    if (Grammar->Skip)
      warnOfEscapes(*Grammar->Skip, Found);
    for (const Definition &D : Grammar->Rules.all())
      warnOfEscapes(*D.Body, Found);
    return Found;
  };
}
