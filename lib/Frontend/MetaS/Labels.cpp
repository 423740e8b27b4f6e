//===- Labels.cpp - Labels as items ---------------------------------------===//

#include "Frontend/MetaS/Labels.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::metas;

void LabelResolver::visit(const Term &T, bool IsInArgument) {
  // The parser has finished with the terms, and nothing else has seen them.
  auto &Own = const_cast<Term &>(T);
  if (is(T, Function))
    Calls.emplace_back(static_cast<FunctionCall *>(&Own), IsInArgument);
  if (is(T, Label))
    Labels[T.Text].Matches.push_back(static_cast<LabelTerm *>(&Own));
  if (is(T, Label) && IsInArgument)
    Labels[T.Text].InArgument = T.Range;
  for (const Term *Op : T.Ops)
    visit(*Op, IsInArgument || T.Kind == Term::Name);
}

std::uint32_t LabelResolver::slotOf(Use &Label) {
  if (Label.Slot)
    return *Label.Slot;
  // An argument runs inside another rule, which may be using the shared slots.
  if (!Label.InArgument.File && NumShared == Shared.size())
    Shared.push_back(M.addSlot());
  Label.Slot = Label.InArgument.File ? M.addSlot() : Shared[NumShared++];
  for (LabelTerm *Match : Label.Matches)
    Match->Slot = ir::Operand::slot(*Label.Slot);
  return Slots.emplace_back(*Label.Slot);
}

/// Side by side, as in `.OUT(AB1)`, a word is variables and numbers.
void LabelResolver::addVariables(const FunctionCall &Call, SourceRange Word,
                                 std::vector<Item> &Items) const {
  std::string_view Rest = Word.text();
  if (Rest.find('_') != Rest.npos ||
      (Rest.size() > 1 && Call.Called->Form != Signature::Layout)) {
    std::vector<std::string> Known;
    for (const auto &Entry : Labels)
      Known.emplace_back(Entry.first);
    if (Rules.find(Rest))
      throw LoadError(Word, quote(Rest) +
                                " is a rule, and no variable; to use "
                                "its text, label it, as in text:" +
                                std::string(Rest));
    throw LoadError(Word, "a variable is one letter, from A to Z" +
                              (Known.empty() ? ""
                                             : ", and this rule has no label " +
                                                   quote(Rest) +
                                                   didYouMean(Rest, Known)));
  }
  while (!Rest.empty()) {
    std::size_t Size = 1;
    while (isDigit(Rest[0]) && Size < Rest.size() && isDigit(Rest[Size]))
      ++Size;
    Word.End = Word.Begin + Size;
    Items.push_back({Item::Value,
                     isDigit(Rest[0])
                         ? ir::Operand::constant(std::string(Word.text()))
                         : Functions.variable(Rest[0]),
                     Word});
    Word.Begin = Word.End;
    Rest.remove_prefix(Size);
  }
}

std::vector<std::uint32_t> LabelResolver::resolve(const Term &Body,
                                                  const Definition *Owner) {
  Labels.clear();
  Calls.clear();
  NumShared = 0;
  visit(Body, false);
  auto LabelOf = [this](const Item &I) {
    auto Found = Labels.find(I.Range.text());
    return I.Kind == Item::Word && Found != Labels.end() ? &Found->second
                                                         : nullptr;
  };
  for (auto [Call, IsInArgument] : Calls)
    for (const Item &I : Call->Items)
      if (Use *Label = IsInArgument ? LabelOf(I) : nullptr)
        Label->InArgument = I.Range;

  for (auto [Call, IsInArgument] : Calls)
    for (Item &I : std::exchange(Call->Items, {})) {
      if (Use *Label = LabelOf(I))
        Call->Items.push_back(
            {Item::Value, ir::Operand::slot(slotOf(*Label)), I.Range, true});
      else if (I.Kind == Item::Word)
        addVariables(*Call, I.Range, Call->Items);
      else
        Call->Items.push_back(std::move(I));
    }

  // An argument runs inside the rule that it is passed to. If that rule can
  // call this one again, the argument may run during the inner call, and would
  // then read or set the label of the wrong call.
  auto HasParameters = [](const Definition &D) {
    return !D.Parameters.empty();
  };
  for (const auto &[Name, Label] : Labels)
    if (Label.Slot && Label.InArgument.File && Owner &&
        Rules.isRecursive(*Owner, HasParameters))
      throw LoadError(
          Label.InArgument,
          "the label " + quote(Name) + " cannot be used in an argument, as " +
              quote(Owner->Name) + " has parameters and is recursive");
  return std::exchange(Slots, {});
}
