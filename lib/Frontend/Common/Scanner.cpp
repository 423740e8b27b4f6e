//===- Scanner.cpp - Reading the text of a grammar ------------------------===//

#include "Frontend/Common/Scanner.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <charconv>

using namespace metajit;
using namespace metajit::frontend;

char32_t Scanner::takeRaw(std::string_view What) {
  if (rest().empty())
    failExpecting(What);
  if (static_cast<unsigned char>(Input[Offset]) < 128)
    return Input[Offset++];
  DecodedChar C = decodeUtf8(rest());
  Offset += C.Size;
  return C.Value;
}

std::uint32_t Scanner::passLayout() {
  for (;;) {
    takeRawWhile([](char C) { return isSpace(C); });
    if (!Comment || peekRaw() != Comment)
      return AfterLayout = Offset;
    takeRawWhile([](char C) { return !isLineEnd(C); });
  }
}

void Scanner::expect(std::string_view Text) {
  if (!accept(Text))
    failExpecting(quote(Text));
}

std::optional<std::uint64_t> Scanner::acceptNumber(std::uint64_t Max) {
  std::uint32_t Begin = skipLayout();
  std::string_view Digits = takeRawWhile([](char C) { return isDigit(C); });
  if (Digits.empty())
    return std::nullopt;
  std::uint64_t Number;
  if (std::from_chars(Digits.data(), Digits.data() + Digits.size(), Number)
              .ec != std::errc() ||
      Number > Max)
    throw LoadError(from(Begin),
                    "this number may be at most " + std::to_string(Max));
  return Number;
}

void Scanner::failExpecting(std::string_view What) {
  SourceRange Where = here();
  throw LoadError(Where, "expected " + std::string(What) + ", found " +
                             describeFound(rest()));
}

void frontend::failUndefined(SourceRange Where, std::string_view Name,
                             std::span<const std::string> Known) {
  throw LoadError(Where,
                  "no rule is named " + quote(Name) + didYouMean(Name, Known));
}
