//===- Lines.cpp - An input as a stream of lines --------------------------===//

#include "IO/Lines.h"

#include <cstdint>
#include <utility>

using namespace metajit::cli;

/// Counts LF, CR and CR LF. Only one job can read at a time, so this limits the
/// speed of all of them, and is written for the compiler to vectorise. It
/// relies on the NUL after a string's last character.
static std::size_t countLineEnds(const std::string &Text) {
  auto EndsLine = [](const char *At) {
    return (At[0] == '\n') | ((At[0] == '\r') & (At[1] != '\n'));
  };
  constexpr std::size_t Block = 128;
  std::size_t Count = 0, Done = 0;
  for (; Done + Block <= Text.size(); Done += Block) {
    std::uint8_t InBlock = 0;
    for (std::size_t I = 0; I < Block; ++I)
      InBlock += EndsLine(Text.data() + Done + I);
    Count += InBlock;
  }
  for (; Done < Text.size(); ++Done)
    Count += EndsLine(Text.data() + Done);
  return Count;
}

std::optional<LineBatch> LineReader::next() {
  while (std::optional<std::string_view> Piece = From.readSome()) {
    if (Piece->empty())
      continue;
    // A CR LF may be split between two pieces. Its LF then starts the next
    // batch, where it counts as a line of its own, so we start that batch one
    // line early.
    if (std::exchange(AfterCR, Piece->back() == '\r') && Piece->front() == '\n')
      --NextLine;
    if (Piece->find('\n') == std::string_view::npos &&
        Piece->find('\r') == std::string_view::npos) {
      Unfinished += *Piece;
      From.checkMemory(Unfinished.size(), "line " + std::to_string(NextLine));
      continue;
    }
    std::size_t Whole = Piece->find_last_of("\r\n") + 1;
    Unfinished += Piece->substr(0, Whole);
    return makeBatch(std::exchange(Unfinished, Piece->substr(Whole)));
  }
  if (Unfinished.empty())
    return std::nullopt;
  return makeBatch(std::exchange(Unfinished, {}));
}

LineBatch LineReader::makeBatch(std::string Text) {
  std::size_t First = NextLine;
  NextLine += countLineEnds(Text);
  std::size_t Offset = std::exchange(NextOffset, NextOffset + Text.size());
  return {std::move(Text), First,  From.name(),
          From.encoding(), Offset, Offset ? "" : From.mark()};
}
