//===- Reports.cpp - What an Evaluator tells people -----------------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

std::string Error::describe() const {
  return Number ? Text + " (error " + std::to_string(Number) + ")" : Text;
}

PlaceId Evaluator::addPlace(SourceRange Where) {
  Places.push(Where);
  return Loaded.Places.size() + Places.Size - 1;
}

SourceRange Evaluator::placeOf(PlaceId Place) const {
  return Place < Loaded.Places.size() ? Loaded.Places[Place]
                                      : Places[Place - Loaded.Places.size()];
}

Error Evaluator::makeError(std::string Text) const {
  // The innermost form that the grammar holds, and the action that led to it.
  Diagnostics Notes;
  auto Note = [&](const Frame &F, const char *Relation) {
    if (PlaceId Place = F.Next[-1].Place)
      Notes.push_back(placeOf(Place).diagnose(Relation + F.Function->Owner,
                                              Severity::Note));
  };
  std::size_t At = Frames.Size;
  while (At && Notes.empty())
    Note(Frames[--At], "in ");
  if (At && Frames[0].Function->Owner != Frames[At].Function->Owner)
    Note(Frames[0], "called from ");
  return {std::move(Text), Pos, Invoked ? Invoked->place() : SourceRange(),
          std::move(Notes)};
}

void Evaluator::fail(std::string Message) {
  throw makeError(std::move(Message));
}

void Evaluator::reject(Object Culprit, std::string_view Complaint) {
  fail(std::string(builtinName()) + ": " + lisp::show(Memory, Culprit) + ' ' +
       std::string(Complaint));
}

void Evaluator::failUndefined(Object Name, bool IsFunction) {
  std::string Shown = lisp::show(Memory, Name);
  if (!Name.isSymbol())
    fail(Shown + " is not a function");
  if (IsFunction && sym::isSpecialForm(Name.id()))
    fail(Shown + " is a special form, and cannot be applied");
  std::vector<std::string> Known;
  for (const Symbol &Other : Memory.Symbols.from(sym::NumFixed))
    if (Other.IsInterned &&
        !(IsFunction ? Other.Function : Other.Value).isAbsent())
      Known.push_back(Other.Name->Text);
  fail((IsFunction ? "the function " + Shown + " is not defined"
                   : "the variable " + Shown + " has no value") +
       didYouMean(Shown, Known));
}

void Evaluator::failKind(Object Name) {
  FunctionKind Kind = Memory.Symbols[Name.id()].Kind;
  fail(lisp::show(Memory, Name) +
       (Kind == FunctionKind::Expr
            ? " is no longer the FEXPR that it was when this call was defined"
            : std::string(Kind == FunctionKind::Macro ? " is a macro"
                                                      : " is a FEXPR") +
                  ", so it cannot be applied, and must be defined before the "
                  "functions that call it"));
}

void Evaluator::failCount(std::string_view Callee, std::size_t Min,
                          std::size_t Max, std::size_t Given) {
  std::size_t Bound = Given < Min ? Min : Max;
  const char *Side = Given < Min ? "at least " : "at most ";
  fail("a call of " + std::string(Callee) + " needs " +
       (Min == Max ? "" : Side) + std::to_string(Bound) +
       (Bound == 1 ? " argument" : " arguments") + ", and has " +
       std::to_string(Given));
}

static constexpr std::size_t MaxShownBytes = 2000;

std::string Evaluator::show(Value Held) const {
  Object What = Object::of(Held);
  return What.isAbsent()
             ? ""
             : lisp::show(Memory, What, Style::Readable, MaxShownBytes);
}

void Evaluator::describe(Snapshot &Shot) const {
  // The marks of Little META's repetitions show as empty texts, and are left
  // out.
  std::erase_if(Shot.Stacks, [](Snapshot::Entry &Shown) {
    std::erase(Shown.Values, "");
    return Shown.Values.empty();
  });
  for (const Symbol &Named : Memory.Symbols.from(sym::NumFixed)) {
    if (!Named.Value.isAbsent())
      Shot.Variables.push_back(
          {Named.Name->Text, {show(Named.Value.toValue())}});
    std::vector<std::string> Facts;
    for (Object List : {Named.Entries, Named.Properties})
      for (; List.isPair(); List = List.cdr())
        Facts.push_back(show(List.car().toValue()));
    if (!Facts.empty())
      Shot.Symbols.push_back({Named.Name->Text, std::move(Facts)});
  }
}
