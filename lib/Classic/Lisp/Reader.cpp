//===- Reader.cpp - From text to objects ----------------------------------===//

#include "Classic/Lisp/Reader.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Utf8.h"

#include <bit>

using namespace metajit;
using namespace metajit::lisp;

static bool isInteger(std::string_view Spelling) {
  Spelling.remove_prefix(Spelling.starts_with('-') ||
                         Spelling.starts_with('+'));
  return !Spelling.empty() &&
         std::ranges::all_of(Spelling, [](char C) { return isDigit(C); });
}

/// \p Text without each \p Escape that stands before another character.
static std::string unescape(std::string_view Text, char Escape, bool Raise) {
  std::string Plain;
  for (std::size_t I = 0; I < Text.size(); ++I) {
    if (Text[I] == Escape && I + 1 < Text.size())
      Plain += Text[++I];
    else
      Plain += Raise ? toUpper(Text[I]) : Text[I];
  }
  return Plain;
}

std::string lisp::spellName(std::string_view Spelling, bool Raise) {
  return unescape(Spelling, '!', Raise);
}

std::string lisp::describeOverflow(std::string_view Digits) {
  return "the number " + quote(Digits) + " does not fit in 64 bits";
}

std::optional<Object> lisp::parseAtom(Heap &Memory, std::string_view Spelling,
                                      bool Raise) {
  if (isInteger(Spelling)) {
    std::optional<std::int64_t> N =
        Value::text(Spelling.substr(Spelling.starts_with('+'))).toInteger();
    return N ? std::optional(Object::integer(*N)) : std::nullopt;
  }
  if (Spelling.size() > 1 && Spelling.front() == '"' && Spelling.back() == '"')
    return Memory.string(
        unescape(Spelling.substr(1, Spelling.size() - 2), '"', false));
  return Memory.intern(spellName(Spelling, Raise));
}

bool Reader::has(std::size_t Ahead) {
  while (Offset + Ahead >= Text.size())
    if (!refill())
      return false;
  return true;
}

void Reader::failExpecting(std::string_view What) {
  fail(Offset, "expected " + std::string(What) + ", found " +
                   describeFound(Text.substr(Offset)));
}

bool Reader::skipLayout() {
  for (bool InComment = false; has(); ++Offset) {
    char C = peek();
    InComment = C == '%' || (InComment && !isLineEnd(C));
    if (!InComment && !isSpace(C))
      return true;
  }
  return false;
}

DecodedChar Reader::peekCharacter() {
  // The rest of its bytes may not have been read yet.
  if (int Size = std::countl_one(static_cast<unsigned char>(peek())); Size > 1)
    has(std::min(Size, 4) - 1);
  return decodeUtf8(Text.substr(Offset));
}

void Reader::passEscape() {
  ++Offset;
  if (!has())
    failExpecting("a character after '!'");
  Offset += peekCharacter().Size;
}

std::string_view Reader::takeName() {
  std::size_t Begin = Offset;
  if (!isLetter(peek()) && peek() != '!')
    return {};
  for (;;) {
    if (peek() == '!')
      passEscape();
    else if (continuesName(peek(), peek(1)))
      ++Offset;
    else
      return Text.substr(Begin, Offset - Begin);
  }
}

void Reader::passString() {
  std::size_t Begin = Offset;
  // A doubled quote reads as the end of one string and the start of another.
  while (peek() == '"') {
    for (++Offset; peek() != '"'; ++Offset)
      if (!has())
        fail(Begin, "this string has no closing quote");
    ++Offset;
  }
}

void Reader::passWord() {
  constexpr std::string_view Delimiters = "()'\"%;,.";
  while (has()) {
    DecodedChar C = peekCharacter();
    if (C.Value == '!')
      passEscape();
    else if (isSpace(C.Value) || (C.Valid && isInvisible(C.Value)) ||
             Delimiters.find(peek()) != Delimiters.npos)
      return;
    else
      Offset += C.Size;
  }
}

Object Reader::readAtom(bool AnySymbol) {
  if (std::optional<Object> Special = readSpecial())
    return *Special;
  std::size_t Begin = Offset;
  if (peek() == '"') {
    passString();
  } else if (AnySymbol) {
    passWord();
  } else if (takeName().empty()) {
    Offset += peek() == '-' && isDigit(peek(1));
    while (isDigit(peek()))
      ++Offset;
  }
  if (Offset == Begin)
    failExpecting("a LISP expression");
  bool HasFraction = peek() == '.' && isDigit(peek(1));
  std::string_view Spelling = Text.substr(Begin, Offset - Begin);
  if (HasFraction && isInteger(Spelling))
    fail(Begin, "this LISP has integers only");
  std::optional<Object> Atom = parseAtom(Memory, Spelling, Raise);
  if (!Atom)
    fail(Begin, describeOverflow(Spelling));
  return *Atom;
}

Object Reader::close(Open &List, Object Tail) {
  skipLayout();
  if (peek() != ')')
    failExpecting("')'");
  ++Offset;
  Object Whole = List.Elements.finish(Tail);
  if (Whole.isPair())
    noteList(Whole.as<Cell>(), List.Begin);
  return Whole;
}

/// expression := atom | "'" expression | '(' expression* ')'
///             | '(' expression+ '.' expression ')'
///
/// It does not recurse, so that data may nest to any depth. Each open list or
/// quotation is an entry of Stack. A complete object closes the entries that
/// wait for just one more, and is then added to the innermost list.
Object Reader::read(bool AnySymbol) {
  Buffer<Open> Stack(Memory.Account);
  std::size_t NumLists = 0;
  for (;;) {
    bool IsAtEnd = !skipLayout();
    bool IsInList = Stack.Size && Stack.back().State == Open::InList;
    char Next = peek();
    if (IsInList && (IsAtEnd || Next == ';'))
      fail(Stack.back().Begin, "this list has no closing ')'");
    if (Next == '(' || Next == '\'') {
      NumLists += Next == '(';
      Stack.push({ListBuilder(Memory), Offset++,
                  Next == '(' ? Open::InList : Open::InQuote});
      continue;
    }
    if (IsInList && Next == '.' && !Stack.back().Elements.empty()) {
      ++Offset;
      Stack.back().State = Open::AfterDot;
      continue;
    }

    // `(A B)` is read as `(A B . NIL)`.
    bool Ends = IsInList && Next == ')';
    if (Ends)
      Stack.back().State = Open::AfterDot;
    Object Done = Ends ? Object() : readAtom(AnySymbol || NumLists);
    for (; Stack.Size && Stack.back().State != Open::InList; --Stack.Size) {
      bool IsQuoted = Stack.back().State == Open::InQuote;
      NumLists -= !IsQuoted;
      Done = IsQuoted ? Memory.list({Object::symbol(sym::Quote), Done})
                      : close(Stack.back(), Done);
    }
    if (!Stack.Size)
      return Done;
    Stack.back().Elements.add(Done);
  }
}
