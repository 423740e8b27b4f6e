//===- TreePrinter.cpp - Parse trees as an outline ------------------------===//

#include "Inspect/TreePrinter.h"
#include "IO/Format.h"
#include "metajit/Json.h"

using namespace metajit;
using namespace metajit::cli;

static std::string showText(std::string_view Text) {
  return printable(toJsonString(Text));
}

std::string cli::excerpt(std::string_view Text) {
  constexpr std::size_t Longest = 32, LongestCharacter = 4;
  if (Text.size() < Longest + LongestCharacter)
    return showText(Text);
  std::size_t Cut = Longest;
  while (Cut > Longest - LongestCharacter && (Text[Cut] & 0xC0) == 0x80)
    --Cut;
  return showText(Text.substr(0, Cut)) + "...";
}

void cli::printOutline(const Tree &Parsed, Sink &Out) {
  constexpr std::size_t PieceSize = 16 << 10;
  std::string Lines;
  auto Print = [&](Node N, std::size_t Depth, std::string_view Mark) {
    Lines.append(indentation(Depth)).append(Mark);
    if (!N.field().empty())
      Lines.append(N.field()).append(": ");
    Lines += printable(N.name());
    if (N.children().empty())
      Lines.append(" ").append(showText(N.text()));
    Lines += '\n';
    if (Lines.size() >= PieceSize) {
      Out.write(Lines);
      Lines.clear();
    }
  };

  Node::Range Comments = Parsed.comments();
  Node::Iterator Comment = Comments.begin();
  std::size_t Depth = 0;
  auto PrintCommentsUpTo = [&](std::size_t Offset) {
    for (; Comment != Comments.end() && Comment->end() <= Offset; ++Comment)
      Print(*Comment, Depth, "# ");
  };
  Parsed.walk(
      [&](Node N) {
        PrintCommentsUpTo(N.start());
        Print(N, Depth++, "");
      },
      [&](Node N) {
        PrintCommentsUpTo(N.end());
        --Depth;
      });
  PrintCommentsUpTo(SIZE_MAX);
  Out.write(Lines);
}
