//===- Lines.cpp - An input as a stream of lines --------------------------===//

#include "IO/Lines.h"
#include "LineEnds.h"

#include <utility>

using namespace metajit::cli;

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
  NextLine += countLineEnds(Text, 0, Text.size());
  std::size_t Offset = std::exchange(NextOffset, NextOffset + Text.size());
  return {std::move(Text), First,  From.name(),
          From.encoding(), Offset, Offset ? "" : From.mark()};
}
