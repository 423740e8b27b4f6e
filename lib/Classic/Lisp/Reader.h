//===- Reader.h - From text to objects --------------------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_LISP_READER_H
#define METAJIT_CLASSIC_LISP_READER_H

#include "Classic/Lisp/Heap.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <optional>

namespace metajit::lisp {

/// Whether \p C, before \p Next, goes on with a name and needs no `!`.
constexpr bool continuesName(char C, char Next) {
  return isAlnum(C) || C == '_' || (C == '-' && isAlnum(Next));
}

/// The name that \p Spelling stands for. With \p Raise, letters that have no
/// `!` become capitals.
std::string spellName(std::string_view Spelling, bool Raise = false);

/// The message for an integer that is too large.
std::string describeOverflow(std::string_view Digits);

/// The atom that all of \p Spelling spells: an integer, a string in quotes, or
/// else a symbol. Gives nothing for an integer that is too large.
std::optional<Object> parseAtom(Heap &Memory, std::string_view Spelling,
                                bool Raise = false);

/// Reads S-expressions of any depth. A subclass says where the text comes from.
class Reader {
public:
  Reader(Heap &Memory, std::string_view Text) : Memory(Memory), Text(Text) {}
  virtual ~Reader() = default;

  /// The next S-expression. Where \p AnySymbol is false, a symbol outside all
  /// brackets must be a name, so that punctuation can follow it.
  Object read(bool AnySymbol);
  /// The spelling of the name that starts here; empty if none does.
  std::string_view takeName();
  /// Passes white space and comments, and says whether any text is left.
  bool skipLayout();

  std::size_t Offset = 0;
  bool Raise = false;

protected:
  /// Lengthens Text, if there is more.
  virtual bool refill() { return false; }
  /// Reads an object that has a syntax of the subclass's own, if one is next.
  virtual std::optional<Object> readSpecial() { return std::nullopt; }
  /// Is told of a list that was read from \p Begin up to here.
  virtual void noteList(Cell & /*First*/, std::size_t /*Begin*/) {}
  [[noreturn]] virtual void fail(std::size_t At, std::string Message) = 0;

  bool has(std::size_t Ahead = 0);
  /// The byte \p Ahead from here, or 0 past the end.
  char peek(std::size_t Ahead = 0) {
    return has(Ahead) ? Text[Offset + Ahead] : '\0';
  }
  DecodedChar peekCharacter();

  Heap &Memory;
  std::string_view Text;

private:
  /// A list or a quotation that is not complete.
  struct Open {
    ListBuilder Elements;
    std::size_t Begin;
    enum { InList, AfterDot, InQuote } State;
  };

  Object readAtom(bool AnySymbol);
  Object close(Open &List, Object Tail);
  void passEscape();
  void passString();
  void passWord();
  void failExpecting(std::string_view What);
};

} // namespace metajit::lisp

#endif
