//===- Printer.cpp - From objects to text ---------------------------------===//

#include "Classic/Lisp/Printer.h"
#include "Classic/Lisp/Builtins.h"
#include "Classic/Lisp/Reader.h"
#include "Support/Utf8.h"

#include <unordered_set>
#include <utility>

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

namespace {
/// Keeps its own stack of open brackets, so that data may nest to any depth.
class Printer {
public:
  Printer(const Heap &Memory, Style How) : Memory(Memory), How(How) {}

  /// The start of \p What. It sets \p What to its first part, if it has any.
  std::string_view open(Object &What);
  /// What comes after a part. It sets \p Next to the next part, if there is
  /// one.
  std::string_view proceed(Object &Next);
  bool isDone() const { return Brackets.empty(); }

private:
  struct Bracket {
    /// What is left of a list, or else all of a vector.
    Object Rest;
    /// The next element of a vector, or 0 in a list.
    std::size_t Index;
  };

  const Heap &Memory;
  Style How;
  std::string Room;
  std::vector<Bracket> Brackets;
  /// A vector may hold itself.
  std::unordered_set<std::uint64_t> OpenVectors;
};
} // namespace

std::string_view Printer::open(Object &What) {
  Object Whole = std::exchange(What, Object::absent());
  if (Whole.isPair()) {
    Brackets.push_back({Whole.cdr(), 0});
    What = Whole.car();
    return "(";
  }
  if (!Whole.isVector())
    return spell(Memory, Whole, How, Room);
  const std::vector<Object> &Elements = Whole.as<Vector>().Elements;
  if (Elements.empty() || !OpenVectors.insert(Whole.Bits).second)
    return Elements.empty() ? "[]" : "[...]";
  Brackets.push_back({Whole, 1});
  What = Elements.front();
  return "[";
}

std::string_view Printer::proceed(Object &Next) {
  auto &[Rest, Index] = Brackets.back();
  if (Index) {
    if (const auto &Elements = Rest.as<Vector>().Elements;
        Index < Elements.size()) {
      Next = Elements[Index++];
      return ", ";
    }
    OpenVectors.erase(Rest.Bits);
    Brackets.pop_back();
    return "]";
  }
  if (Rest.isNil()) {
    Brackets.pop_back();
    return ")";
  }
  if (!Rest.isPair()) {
    Next = std::exchange(Rest, {});
    return " . ";
  }
  Next = std::exchange(Rest, Rest.cdr()).car();
  return " ";
}

void lisp::print(const Heap &Memory, Object What, Style How,
                 const std::function<bool(std::string_view)> &Sink) {
  Printer P(Memory, How);
  while (!What.isAbsent() || !P.isDone())
    if (!Sink(What.isAbsent() ? P.proceed(What) : P.open(What)))
      return;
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

std::string lisp::showMessage(const Heap &Memory, Object Message) {
  constexpr std::size_t MaxBytes = 2000;
  std::string Text = show(Memory, Message, Style::Plain, MaxBytes);
  if (!Message.isPair())
    return Text;
  return Text.substr(1, Text.size() - 1 - Text.ends_with(')'));
}
