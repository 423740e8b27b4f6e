//===- Lexical.cpp - The literals, classes and tokens of META S -----------===//

#include "Frontend/MetaS/Lexical.h"
#include "Frontend/Common/Characters.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::ir;

/// char := any | '\' ([fnrtv\"\]^-] | 'x' hex hex | 'u{' hex+ '}')
static Character readCharacter(Scanner &In) {
  std::uint32_t Begin = In.offset();
  if (!In.acceptRaw("\\"))
    return {In.takeRaw()};
  if (In.acceptRaw("x"))
    return {readDigits(In, 16, 2, 2, Begin), true};
  if (In.acceptRaw("u{")) {
    char32_t C = readDigits(In, 16, 1, 6, Begin);
    if (!In.acceptRaw("}"))
      throw LoadError(In.from(Begin), "this escape must end in '}'");
    return {C};
  }
  return {readNamedEscape(In, "fnrtv\\\"'[]-^", Begin)};
}

/// literal := "'" [^']* "'" | '"' char* '"' 'i'?
std::optional<metas::Literal> metas::readLiteral(Scanner &In, bool Bytes) {
  std::uint32_t Begin = In.skipLayout();
  rejectTypographicQuote(In);
  if (In.acceptRaw("'")) {
    std::string Text(In.takeRawWhile([](char C) { return C != '\''; }));
    if (!In.acceptRaw("'"))
      failUnclosed(In, Begin, "literal");
    return Literal{std::move(Text)};
  }
  if (!In.acceptRaw("\""))
    return std::nullopt;
  Literal Read;
  while (!In.acceptRaw("\"")) {
    if (In.rest().empty() || isLineEnd(In.peekRaw()))
      failUnclosed(In, Begin, "literal");
    std::uint32_t At = In.offset();
    Character Next = readCharacter(In);
    // An action could write it, and the output would not be UTF-8.
    if (isSurrogate(Next.Code))
      throw LoadError(In.from(At), "a surrogate is no character; write the "
                                   "code point that the pair stands for");
    Next.appendTo(Read.Text, Bytes);
  }
  Read.IgnoreCase =
      !isAlnum(In.peekRaw(1)) && In.peekRaw(1) != '_' && In.acceptRaw("i");
  return Read;
}

/// class := '[' '^'? member* ']'
std::optional<CharSet> metas::readClass(Scanner &In, bool Bytes) {
  std::uint32_t Begin = In.skipLayout();
  if (!In.acceptRaw("["))
    return std::nullopt;
  bool IsNegated = In.acceptRaw("^");
  ClassReader Class(In, readCharacter, Bytes);
  while (!In.acceptRaw("]")) {
    if (In.rest().empty() || isLineEnd(In.peekRaw()))
      failUnclosed(In, Begin, "class");
    Class.readMember();
  }
  CharSet Members = Class.finish();
  return IsNegated ? Members.complement() : Members;
}

ExprRef metas::defaultSpace(Builder &B) {
  return B.repeat(B.character(CharSet::of(" \t\r\n")), 0);
}

ExprRef metas::tokenPattern(Builder &B, std::string_view Name) {
  auto Letter = [&] { return B.character({{'A', 'Z'}, {'a', 'z'}}); };
  auto Digit = [&] { return B.character({{'0', '9'}}); };
  auto Alnum = [&] {
    return B.character({{'0', '9'}, {'A', 'Z'}, {'a', 'z'}});
  };
  if (Name == "LETTER")
    return Letter();
  if (Name == "DIGIT")
    return Digit();
  if (Name == "ID")
    return B.sequence({Letter(), B.repeat(Alnum(), 0)});
  if (Name == "NUMBER")
    return B.repeat(Digit(), 1);
  if (Name == "STRING")
    return B.sequence({B.literal("'"),
                       B.repeat(B.character(CharSet::of("'").complement()), 0),
                       B.literal("'")});

  // The names of the paper's own functions, without their dot.
  std::vector<std::string_view> Words;
  if (Name == "TNAME0")
    Words = {"ID",     "NUMBER", "STRING", "LETTER", "DIGIT",  "TRUE",
             "TNAME0", "TNAMEO", "TNAME",  "ANAME0", "ANAMEO", "ANAME"};
  else if (Name == "TNAME")
    Words = {"CONS", "TEMP", "EQ", "NE"};
  else if (Name == "ANAME0")
    Words = {"STPRNT", "TCLR"};
  else if (Name == "ANAME")
    Words = {"LGEN", "TGEN", "PUSH", "POP", "AGET", "ASET", "INSERT"};
  else
    return nullptr;
  ExprList Names;
  for (std::string_view Word : Words)
    Names.push_back(
        B.sequence({B.literal(Word, true), B.notFollowedBy(Alnum())}));
  return B.choice(Names);
}
