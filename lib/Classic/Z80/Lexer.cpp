//===- Lexer.cpp - The tokens of a line of assembly -----------------------===//

#include "Classic/Z80/Lexer.h"
#include "Support/Text.h"

#include <algorithm>
#include <charconv>

using namespace metajit;
using namespace metajit::z80;

namespace {

/// How a number shows its base.
struct Radix {
  std::string_view Prefix, Suffix;
  int Base;
};

// The first of these that fits the whole number is used, so 0B1H is
// hexadecimal.
constexpr Radix Radixes[] = {{"", "", 10},  {"", "H", 16}, {"0X", "", 16},
                             {"$", "", 16}, {"#", "", 16}, {"&H", "", 16},
                             {"&", "", 16}, {"", "B", 2},  {"0B", "", 2},
                             {"%", "", 2},  {"", "O", 8},  {"", "Q", 8},
                             {"0O", "", 8}, {"&O", "", 8}, {"", "D", 10}};

bool startsName(char C) {
  return isLetter(C) || C == '_' || C == '.' || C == '?' || C == '@';
}

bool continuesName(char C) { return startsName(C) || isDigit(C) || C == '$'; }

/// The first character of \p Rest and those after it that continue a name.
std::string_view word(std::string_view Rest) {
  return {Rest.begin(),
          std::find_if_not(Rest.begin() + 1, Rest.end(), continuesName)};
}

/// Reads the escape whose backslash is at \p At, and moves past it.
char readEscape(std::string_view Rest, std::size_t &At) {
  constexpr std::string_view Letters = "abfnrtv\\\"'",
                             Meanings = "\a\b\f\n\r\t\v\\\"'";
  std::string_view Escape = Rest.substr(At, 4);
  if (std::size_t Index = Letters.find(Escape[1]); Index != Letters.npos) {
    At += 2;
    return Meanings[Index];
  }
  bool IsHex = toLower(Escape[1]) == 'x';
  std::uint8_t Byte = 0;
  auto [End, Fault] =
      std::from_chars(Escape.data() + 1 + IsHex, Escape.data() + Escape.size(),
                      Byte, IsHex ? 16 : 8);
  if (Fault != std::errc())
    throw Error{Escape.substr(0, 2), "unknown escape in a string"};
  At += End - Escape.data();
  return char(Byte);
}

/// A quote stands for itself when doubled. Only "..." has escapes.
Token readString(std::string_view Rest) {
  char Quote = Rest[0];
  std::string Bytes;
  for (std::size_t At = 1; At < Rest.size();) {
    bool HasNext = At + 1 < Rest.size();
    if (Quote == '"' && Rest[At] == '\\' && HasNext) {
      Bytes += readEscape(Rest, At);
      continue;
    }
    if (Rest[At] == Quote && !(HasNext && Rest[++At] == Quote))
      return {Token::Kind::String, Rest.substr(0, At + !HasNext), Bytes};
    Bytes += Rest[At++];
  }
  throw Error{Rest, "this string has no closing quote"};
}

Token readToken(std::string_view Rest) {
  char First = Rest[0];
  if (First == '\'' || First == '"')
    return readString(Rest);

  std::string_view Word = word(Rest);
  if (startsName(First)) {
    if (toUpper(Rest.substr(0, 3)) == "AF'")
      Word = Rest.substr(0, 3);
    return {Token::Kind::Name, Word, toUpper(Word)};
  }

  if (isDigit(First))
    return {Token::Kind::Number, Word};

  for (std::string_view Mark :
       {"<<", ">>", "<=", ">=", "<>", "!=", "==", "<", ">", "=", "+", "-", "*",
        "/",  "%",  "&",  "|",  "^",  "~",  "(",  ")", ",", ":", "$", "#"})
    if (Rest.starts_with(Mark))
      return {Token::Kind::Mark, Rest.substr(0, Mark.size()),
              std::string(Mark)};
  throw Error{Rest.substr(0, 1), "unexpected " + describeFound(Rest)};
}

} // namespace

std::int64_t z80::readNumber(std::string_view Word) {
  std::int64_t Number = 0;
  std::string Upper = toUpper(Word);
  for (const Radix &R : Radixes) {
    std::string_view Digits = Upper;
    if (Digits.size() <= R.Prefix.size() + R.Suffix.size() ||
        !Digits.starts_with(R.Prefix) || !Digits.ends_with(R.Suffix))
      continue;
    const char *Last = Digits.data() + Digits.size() - R.Suffix.size();
    auto [End, Fault] =
        std::from_chars(Digits.data() + R.Prefix.size(), Last, Number, R.Base);
    if (End != Last)
      continue;
    if (Fault != std::errc())
      throw Error{Word, "the number " + quote(Word) + " is out of range"};
    return Number;
  }
  throw Error{Word, quote(Word) + " is not a number"};
}

std::vector<Token> z80::tokenize(std::string_view Line) {
  std::vector<Token> Tokens;
  for (;;) {
    std::size_t Blanks =
        std::min(Line.find_first_not_of(" \t\v\f"), Line.size());
    Line.remove_prefix(Blanks);
    if (Line.empty() || Line[0] == ';')
      break;
    Tokens.push_back(readToken(Line));
    Line.remove_prefix(Tokens.back().Text.size());
  }
  Tokens.push_back({Token::Kind::End, Line.substr(0, 0)});
  return Tokens;
}

const Token &Cursor::peek(std::size_t Ahead) const {
  return Tokens[std::min(Next + Ahead, Tokens.size() - 1)];
}

const Token &Cursor::take() { return atEnd() ? peek() : Tokens[Next++]; }

bool Cursor::accept(std::string_view NameOrMark) {
  bool Found = peek().is(NameOrMark);
  Next += Found;
  return Found;
}

void Cursor::expect(std::string_view Mark) {
  if (!accept(Mark))
    failExpecting(quote(Mark));
}

void Cursor::expectEnd() const {
  if (!atEnd())
    failExpecting("end of line");
}

void Cursor::failExpecting(std::string_view What) const {
  throw Error{peek().Text, "expected " + std::string(What) + ", found " +
                               (atEnd() ? "end of line" : quote(peek().Text))};
}

std::string_view Cursor::from(const Token &First) const {
  return {First.Text.begin(), Tokens[Next - 1].Text.end()};
}
