//===- Lexer.h - The tokens of a line of assembly ---------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_Z80_LEXER_H
#define METAJIT_CLASSIC_Z80_LEXER_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace metajit::z80 {

/// Thrown at a fault in the assembly.
struct Error {
  /// A part of the assembly's text.
  std::string_view Where;
  std::string Message;
  /// Where a repeated label was first defined.
  std::string_view Earlier;
};

struct Token {
  enum class Kind { Name, Number, String, Mark, End };
  Kind Is;
  std::string_view Text;
  /// A name in capitals, a mark, or the bytes of a string.
  std::string Spelling;

  bool is(std::string_view NameOrMark) const {
    return Is != Kind::String && Spelling == NameOrMark;
  }
};

/// The tokens of \p Line, which has no line end. The last is an End.
std::vector<Token> tokenize(std::string_view Line);

/// The value of \p Word, with any prefix or suffix that gives its base. Since
/// $, % and & have other meanings too, a prefix is a token of its own.
std::int64_t readNumber(std::string_view Word);

/// Reads the tokens of one line.
class Cursor {
public:
  explicit Cursor(std::string_view Line) : Tokens(tokenize(Line)) {}

  const Token &peek(std::size_t Ahead = 0) const;
  const Token &take();
  bool atEnd() const { return peek().Is == Token::Kind::End; }
  bool accept(std::string_view NameOrMark);
  void expect(std::string_view Mark);
  void expectEnd() const;
  [[noreturn]] void failExpecting(std::string_view What) const;
  /// The text from \p First to the last token that was taken.
  std::string_view from(const Token &First) const;

private:
  std::vector<Token> Tokens;
  std::size_t Next = 0;
};

} // namespace metajit::z80

#endif
