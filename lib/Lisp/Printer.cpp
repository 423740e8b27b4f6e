//===- Printer.cpp - From objects to text ---------------------------------===//

#include "Lisp/Printer.h"
#include "Lisp/Builtins.h"
#include "Lisp/Reader.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::lisp;

static void appendEscaped(std::string &Out, std::string_view Name) {
  for (std::size_t I = 0; I < Name.size(); ++I) {
    char C = Name[I], Next = I + 1 < Name.size() ? Name[I + 1] : '\0';
    if (I ? !continuesName(C, Next) && !isContinuation(C) : !isLetter(C))
      Out += '!';
    Out += C;
  }
}

static void appendQuoted(std::string &Out, std::string_view Text) {
  Out += '"';
  for (char C : Text)
    Out.append(C == '"' ? 2 : 1, C);
  Out += '"';
}

/// The result may lie in \p Room.
static std::string_view spell(const Heap &Memory, Object Atom, Style How,
                              std::string &Room) {
  Room.clear();
  if (Atom.isInteger())
    Room = std::to_string(Atom.number());
  else if (Atom.Is == Type::Builtin)
    Room = Atom.as<const Builtin>().Name;
  else if (Atom.Is == Type::Code)
    Room = "#<function>";
  else if (How == Style::Plain)
    return Atom.isString() ? Atom.text() : Memory.name(Atom);
  else if (Atom.isString())
    appendQuoted(Room, Atom.text());
  else
    appendEscaped(Room, Memory.name(Atom));
  return Room;
}

void lisp::print(const Heap &Memory, Object What, Style How,
                 const std::function<bool(std::string_view)> &Sink) {
  std::string Room;
  // What is left of each list that is open.
  std::vector<Object> Rests;
  for (;;) {
    for (; What.isPair(); What = What.car()) {
      Rests.push_back(What.cdr());
      if (!Sink("("))
        return;
    }
    if (!Sink(spell(Memory, What, How, Room)))
      return;
    for (; !Rests.empty() && Rests.back().isNil(); Rests.pop_back())
      if (!Sink(")"))
        return;
    if (Rests.empty())
      return;
    Object Rest = Rests.back();
    if (!Sink(Rest.isPair() ? " " : " . "))
      return;
    What = Rest.isPair() ? Rest.car() : Rest;
    Rests.back() = Rest.isPair() ? Rest.cdr() : Object();
  }
}

std::string lisp::show(const Heap &Memory, Object What, Style How,
                       std::size_t MaxBytes) {
  std::string Text;
  print(Memory, What, How, [&](std::string_view Piece) {
    Text += Piece.substr(0, MaxBytes + 1);
    return Text.size() <= MaxBytes;
  });
  if (Text.size() <= MaxBytes)
    return Text;
  while (MaxBytes && isContinuation(Text[MaxBytes]))
    --MaxBytes;
  return Text.substr(0, MaxBytes) + "...";
}
