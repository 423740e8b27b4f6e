//===- Lines.h - An input as a stream of lines ------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_LINES_H
#define METAJIT_TOOLS_IO_LINES_H

#include "IO/Input.h"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

namespace metajit::cli {

/// Whole lines that follow one another in an input: one task for one job.
struct LineBatch {
  std::string Text;
  std::size_t FirstLine = 1;
  /// As Input gives them.
  std::string Name, Encoding;
  /// Where Text starts in the input, and for the first batch, Input::mark().
  std::size_t FirstOffset = 0;
  std::string_view Mark;

  /// Calls \p Visit with the text and number of each line that is not blank.
  template <typename Visitor> void forEachLine(Visitor Visit) const {
    std::string_view All = Text;
    auto Find = [All](char C, std::size_t From) {
      return std::min(All.find(C, From), All.size());
    };
    // Most files have only one of the two, and the other is looked for once.
    std::size_t LF = Find('\n', 0), CR = Find('\r', 0);
    for (std::size_t At = 0, Number = FirstLine; At < All.size(); ++Number) {
      LF = LF < At ? Find('\n', At) : LF;
      CR = CR < At ? Find('\r', At) : CR;
      std::string_view Line = All.substr(At, std::min(LF, CR) - At);
      At += Line.size() + (CR + 1 == LF ? 2 : 1);
      if (!std::ranges::all_of(Line, isBlank))
        Visit(Line, Number);
    }
  }

private:
  static bool isBlank(char C) { return C == ' ' || (C >= '\t' && C <= '\r'); }
};

/// Cuts an input into batches, and never waits for more than ends one line.
class LineReader {
public:
  explicit LineReader(Input &From) : From(From) {}
  /// Nothing at the end of the input.
  std::optional<LineBatch> next();

private:
  LineBatch makeBatch(std::string Text);

  Input &From;
  /// The start of a line whose end has not been read.
  std::string Unfinished;
  std::size_t NextLine = 1, NextOffset = 0;
  /// The last piece ended in CR, so an LF that comes next ends no line.
  bool AfterCR = false;
};

} // namespace metajit::cli

#endif
