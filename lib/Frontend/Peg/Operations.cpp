//===- Operations.cpp - Captures, messages and operators of a PEG ---------===//

#include "Frontend/Peg/Operations.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::frontend;
using Operands = std::span<Value>;
using Position = const char *;

OperationRef peg::matchCapture() {
  return makeOperation(
      recipe<matchCapture>(), "back-reference",
      {.CanFail = true, .Consumes = anything(), .MatchesOperand = true},
      [](Machine &M, Position Pos, Operands Args) {
        return Args[0].Kind == ValueKind::Text &&
                       M.rest(Pos).starts_with(Args[0].view())
                   ? Pos + Args[0].Size
                   : nullptr;
      });
}

OperationRef peg::firstText() {
  return makeOperation(recipe<firstText>(), "first-text",
                       {.OnlyComputes = true, .IsInternal = true},
                       [](Machine &, Position Pos, Operands Args) {
                         Args[0] = *std::ranges::find(Args, ValueKind::Text,
                                                      &Value::Kind);
                         return Pos;
                       });
}

OperationRef peg::isOperator(std::vector<std::string> Operators) {
  Recipe From = recipe<isOperator>(Operators);
  std::string Name = "one of";
  for (const std::string &Operator : Operators)
    Name += ' ' + quote(Operator);
  return makeOperation(
      std::move(From), std::move(Name), {.CanFail = true},
      [Operators = std::move(Operators)](Machine &, Position Pos,
                                         Operands Args) {
        Value Found = *std::ranges::find(Args, ValueKind::Text, &Value::Kind);
        return std::ranges::count(Operators, Found.view()) ? Pos : nullptr;
      });
}

/// Removes a `%{name}` from the start of \p Rest, and gives the name.
static std::optional<std::string_view> takeCapture(std::string_view &Rest) {
  std::size_t Close = Rest.starts_with("%{") ? Rest.find('}') : Rest.npos;
  if (Close == Rest.npos)
    return std::nullopt;
  return std::exchange(Rest, Rest.substr(Close + 1)).substr(2, Close - 2);
}

std::vector<std::string> peg::capturesIn(std::string_view Message) {
  std::vector<std::string> Names;
  while (!Message.empty()) {
    if (auto Name = takeCapture(Message))
      Names.emplace_back(*Name);
    else
      Message.remove_prefix(1);
  }
  return Names;
}

/// The character at the start of \p Text, or with \p WholeWord all of its word.
static std::string_view foundAt(std::string_view Text, bool WholeWord) {
  constexpr std::size_t MaxWord = 40;
  auto IsInWord = [&](std::size_t At) {
    return isAlnum(Text[At]) || Text[At] == '_' || Text[At] & 0x80;
  };
  std::size_t Size = 0;
  while (Size < Text.size() && (!Size || (WholeWord && Size < MaxWord &&
                                          IsInWord(0) && IsInWord(Size))))
    Size += decodeUtf8(Text.substr(Size)).Size;
  return Text.substr(0, Size);
}

OperationRef peg::expandMessage(std::string Message) {
  Recipe From = recipe<expandMessage>(Message);
  std::string Name = "message " + quote(Message);
  return makeOperation(
      std::move(From), std::move(Name), {.OnlyComputes = true},
      [Message = std::move(Message)](Machine &M, Position Pos, Operands Args) {
        std::string &Text = M.Texts.scratch();
        const Value *Next = Args.data();
        for (std::string_view Rest = Message; !Rest.empty();) {
          if (takeCapture(Rest)) {
            Text += Next->Kind == ValueKind::Text ? Next->view() : "";
            ++Next;
          } else if (Rest.starts_with("%t") || Rest.starts_with("%c")) {
            Text += foundAt(M.rest(Pos), Rest[1] == 't');
            Rest.remove_prefix(2);
          } else {
            Text += Rest[0];
            Rest.remove_prefix(1);
          }
        }
        Args[0] = M.Texts.keep(Text);
        return Pos;
      });
}
