//===- TextBuiltins.cpp - Input, output and characters --------------------===//

#include "Lisp/Evaluator.h"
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

static Object column(Evaluator &E, Objects) {
  return Object::integer(static_cast<std::int64_t>(E.M.Out.column()));
}

//===--- READ -------------------------------------------------------------===//

namespace {
class StreamReader final : public Reader {
public:
  explicit StreamReader(Evaluator &E)
      : Reader(E.Memory, {}), E(E), Held(E.M.Memory) {}

  Object next() {
    // Dropping what was read only once it is the larger part takes linear time.
    if (Offset > Held.Size / 2) {
      Held.Size =
          std::ranges::copy(Held.from(Offset), Held.Data).out - Held.Data;
      Text = {Held.Data, Held.Size};
      Offset = 0;
    }
    if (!skipLayout())
      E.fail("READ: there is no more input");
    Raise = E.raises();
    return read(/*Wide=*/true);
  }

private:
  bool refill() override {
    const auto &Source = E.M.job().Asked.Read;
    // A prompt must show before the answer is awaited.
    E.M.flushOutput();
    E.M.poll(E.Pos);
    std::string More = Source && !HasEnded ? Source() : "";
    Held.append(More);
    Text = {Held.Data, Held.Size};
    HasEnded = More.empty();
    return !HasEnded;
  }
  [[noreturn]] void fail(std::size_t, std::string Message) override {
    E.fail("READ: " + Message);
  }

  Evaluator &E;
  Buffer<char> Held;
  bool HasEnded = false;
};
} // namespace

static Object readObject(Evaluator &E, Objects) {
  if (!E.Input)
    E.Input = std::make_unique<StreamReader>(E);
  E.M.noteProgress();
  return static_cast<StreamReader &>(*E.Input).next();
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
  if (Atom.isPair())
    E.reject(Atom, "is not an atom");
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

static Object peekCharacter(Evaluator &E, Objects Args) {
  std::int64_t Ahead = Args.empty() ? 0 : E.integer(Args[0]);
  if (Ahead < 0)
    E.reject(Args[0], "is negative");
  for (std::string_view Rest = E.M.rest(E.Pos); !Rest.empty();)
    if (std::string_view Next = takeCharacter(E, Rest); !Ahead--)
      return E.Memory.intern(Next);
  return {};
}

static Object nextCharacter(Evaluator &E, Objects) {
  Object Next = peekCharacter(E, {});
  if (!Next.isNil())
    E.Pos += E.Memory.name(Next).size();
  return Next;
}

std::span<const Builtin> lisp::textBuiltins() {
  static constexpr Builtin All[] = {
      {"PRINT", 1, 1, writeLine},
      {"PRIN1", 1, 1, write<Style::Readable>},
      {"PRIN2", 1, 1, write<Style::Plain>},
      {"TERPRI", 0, 0, endLine},
      {"POSN", 0, 0, column},
      {"READ", 0, 0, readObject},
      {"EXPLODE", 1, 1, explode<Style::Readable>},
      {"EXPLODE2", 1, 1, explode<Style::Plain>},
      {"COMPRESS", 1, 1, compress},
      {"DIGIT", 1, 1, isCharacter<isDigit>},
      {"LITER", 1, 1, isCharacter<isLetter>},
      {"SEPRP", 1, 1, isCharacter<isSpace>},
      {"PEEKCH", 0, 1, peekCharacter},
      {"NEXTCH", 0, 0, nextCharacter},
  };
  return All;
}
