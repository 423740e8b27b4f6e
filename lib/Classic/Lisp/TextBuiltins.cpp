//===- TextBuiltins.cpp - Input, output and characters --------------------===//

#include "Classic/Lisp/Evaluator.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::lisp;

//===--- Output -----------------------------------------------------------===//

template <Style How> static Object write(Evaluator &E, Objects Args) {
  constexpr std::size_t MaxHeldBack = 16 << 10;
  print(E.Memory, Args[0], How, [&E](std::string_view Piece) {
    E.M.tick(E.Pos);
    E.M.Out.write(Piece);
    if (E.M.Out.Text.Size > MaxHeldBack)
      E.M.flushOutput();
    return true;
  });
  return Args[0];
}

static Object endLine(Evaluator &E, Objects) {
  E.M.Out.write("\n");
  E.M.flushOutput();
  return {};
}

static Object writeLine(Evaluator &E, Objects Args) {
  write<Style::Readable>(E, Args);
  endLine(E, {});
  return Args[0];
}

const Builtin lisp::Print{"PRINT", 1, 1, writeLine};

void lisp::writeOwnLine(Evaluator &E, std::string_view Text) {
  if (E.M.Out.column())
    E.M.Out.write("\n");
  E.M.Out.write(Text);
  endLine(E, {});
}

static Object column(Evaluator &E, Objects) {
  return Object::integer(static_cast<std::int64_t>(E.M.Out.column()));
}

//===--- Input ------------------------------------------------------------===//

static Object readObject(Evaluator &E, Objects) {
  return E.stream().readForm();
}

static Object readCharacter(Evaluator &E, Objects) {
  Channel &From = E.stream();
  std::string Next(From.take());
  if (Next == "\r" && From.look() == "\n")
    Next = From.take();
  if (Next.empty() || Next == "\n")
    return E.Memory.Symbols[Next.empty() ? sym::EndOfFile : sym::EndOfLine]
        .Value;
  return E.Memory.intern(E.raises() ? toUpper(Next) : Next);
}

static Object asCharacter(Evaluator &E, std::string_view Text) {
  return Text.empty() ? Object() : E.Memory.intern(Text);
}

static Object peekCharacter(Evaluator &E, Objects Args) {
  std::int64_t Ahead = Args.empty() ? 0 : E.integer(Args[0]);
  if (Ahead < 0)
    E.reject(Args[0], "is negative");
  return asCharacter(E, E.text().look(Ahead));
}

static Object nextCharacter(Evaluator &E, Objects) {
  return asCharacter(E, E.text().take());
}

static Object inputPosition(Evaluator &E, Objects) {
  return Object::integer(static_cast<std::int64_t>(E.text().Offset));
}

std::size_t lisp::toPosition(Evaluator &E, Object Argument) {
  std::string_view Text = E.text().held();
  auto At = static_cast<std::size_t>(E.integer(Argument));
  if (At > Text.size() ||
      (At < Text.size() && !E.M.job().Loaded.Bytes && isContinuation(Text[At])))
    E.reject(Argument, "is not a position in the input");
  return At;
}

static Object inputText(Evaluator &E, Objects Args) {
  std::size_t Begin = toPosition(E, Args[0]), End = toPosition(E, Args[1]);
  if (End < Begin)
    E.reject(Args[1], "comes before " + std::to_string(Begin));
  return E.Memory.string(E.text().held().substr(Begin, End - Begin));
}

static Object isInvoked(Evaluator &E, Objects) {
  return Object::truth(E.Invoked);
}

//===--- Characters -------------------------------------------------------===//

/// Removes the first character of \p Text, and gives it.
static std::string_view takeCharacter(Evaluator &E, std::string_view &Text) {
  E.M.tick(E.Pos);
  std::string_view First =
      Text.substr(0, E.M.job().Loaded.Bytes ? 1 : decodeUtf8(Text).Size);
  Text.remove_prefix(First.size());
  return First;
}

static std::string spelling(Evaluator &E, Object Atom, Style How) {
  if (Atom.isPair() || Atom.isVector())
    E.reject(Atom, Atom.isPair() ? "is not an atom" : "has no spelling");
  return show(E.Memory, Atom, How, SIZE_MAX - 1);
}

template <Style How> static Object explode(Evaluator &E, Objects Args) {
  std::string Whole = spelling(E, Args[0], How);
  ListBuilder Characters(E.Memory);
  for (std::string_view Rest = Whole; !Rest.empty();)
    Characters.add(E.Memory.intern(takeCharacter(E, Rest)));
  return Characters.finish();
}

static Object compress(Evaluator &E, Objects Args) {
  Buffer<char> Joined(E.M.Memory);
  for (Object Rest = E.pair(Args[0]); E.hasMore(Rest); Rest = Rest.cdr())
    Joined.append(spelling(E, Rest.car(), Style::Plain));
  std::string_view Spelling(Joined.Data, Joined.Size);
  std::optional<Object> Atom = parseAtom(E.Memory, Spelling);
  if (!Atom)
    E.fail("COMPRESS: " + describeOverflow(Spelling));
  return *Atom;
}

template <bool (*Test)(char32_t)>
static Object isCharacter(Evaluator &E, Objects Args) {
  std::string_view Name = Args[0].isSymbol() ? E.Memory.name(Args[0]) : "";
  return Object::truth(Name.size() == 1 && Test(Name[0]));
}

static Object characterCode(Evaluator &E, Objects Args) {
  E.identifier(Args[0]);
  std::string_view Name = E.Memory.name(Args[0]), Rest = Name;
  if (Name.empty() || takeCharacter(E, Rest) != Name)
    E.reject(Args[0], "is not a character");
  return Object::integer(Name.size() == 1 ? static_cast<unsigned char>(Name[0])
                                          : decodeUtf8(Name).Value);
}

std::span<const Builtin> lisp::textBuiltins() {
  static const Builtin All[] = {
      Print,
      {"PRIN1", 1, 1, write<Style::Readable>},
      {"PRIN2", 1, 1, write<Style::Plain>},
      {"PRINC", 1, 1, write<Style::Plain>},
      {"TERPRI", 0, 0, endLine},
      {"POSN", 0, 0, column},
      {"READ", 0, 0, readObject},
      {"READCH", 0, 0, readCharacter},
      {"EXPLODE", 1, 1, explode<Style::Readable>},
      {"EXPLODE2", 1, 1, explode<Style::Plain>},
      {"COMPRESS", 1, 1, compress},
      {"DIGIT", 1, 1, isCharacter<isDigit>},
      {"LITER", 1, 1, isCharacter<isLetter>},
      {"SEPRP", 1, 1, isCharacter<isSpace>},
      {"ID2INT", 1, 1, characterCode},
      {"PEEKCH", 0, 1, peekCharacter},
      {"NEXTCH", 0, 0, nextCharacter},
      {"INPOS", 0, 0, inputPosition},
      {"INTEXT", 2, 2, inputText},
      {"INVOKEDP", 0, 0, isInvoked},
  };
  return All;
}
