//===- LineIndex.cpp - From offsets to lines and columns ------------------===//

#include "Support/LineIndex.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>

using namespace metajit;

Location LineIndex::advance(Location At, std::size_t From,
                            std::size_t To) const {
  if (std::size_t Lines = countLineEnds(Text, From, To)) {
    At = {At.Line + Lines, 1};
    for (From = To; !endsLine(Text, From - 1);)
      --From;
  }
  At.Column +=
      Bytes ? To - From : countCodePoints(Text.substr(From, To - From));
  return At;
}

Location LineIndex::locate(std::size_t Offset) {
  Offset = std::min(Offset, Text.size());
  std::size_t Count = Offset / Stride;
  while (Checkpoints.size() < Count) {
    std::size_t From = Checkpoints.size() * Stride;
    Location At = From ? Checkpoints.back() : Location();
    Checkpoints.push_back(LastOffset > From && LastOffset <= From + Stride
                              ? advance(Last, LastOffset, From + Stride)
                              : advance(At, From, From + Stride));
  }
  if (LastOffset > Offset || LastOffset < Count * Stride) {
    LastOffset = Count * Stride;
    Last = Count ? Checkpoints[Count - 1] : Location();
  }
  Last = advance(Last, LastOffset, Offset);
  LastOffset = Offset;
  return Last;
}

/// \p Part of a line as it is shown, with tabs as single spaces.
static std::string display(std::string_view Part) {
  std::string Plain(Part);
  std::ranges::replace(Plain, '\t', ' ');
  return printable(Plain);
}

/// How many cells of a terminal \p Shown takes, near enough for a caret.
static std::size_t displayWidth(std::string_view Shown) {
  std::size_t Width = 0;
  while (!Shown.empty()) {
    DecodedChar D = decodeUtf8(Shown);
    auto In = [C = D.Value](char32_t Low, char32_t High) {
      return C >= Low && C <= High;
    };
    bool Wide = In(0x1100, 0x115F) || In(0x2E80, 0xA4CF) ||
                In(0xAC00, 0xD7A3) || In(0xF900, 0xFAFF) ||
                In(0xFF00, 0xFF60) || In(0x1F300, 0x1FAFF) ||
                In(0x20000, 0x3FFFD);
    Width += In(0x300, 0x36F) ? 0 : Wide ? 2 : 1;
    Shown.remove_prefix(D.Size);
  }
  return Width;
}

Diagnostic LineIndex::diagnose(std::string_view File, std::size_t Offset,
                               std::size_t Length, std::string Message,
                               Severity Level) {
  constexpr std::size_t Context = 72;
  Offset = std::min(Offset, Text.size());
  Location At = locate(Offset);
  Diagnostic D{Level,   std::move(Message), std::string(File),
               At.Line, At.Column,          Offset,
               Length};

  std::size_t Begin = Offset, End = Offset;
  while (Begin && Offset - Begin < Context && !isLineEnd(Text[Begin - 1]))
    --Begin;
  while (End < Text.size() && End - Offset < Context && !isLineEnd(Text[End]))
    ++End;
  bool CutBefore = Begin && !isLineEnd(Text[Begin - 1]);
  bool CutAfter = End < Text.size() && !isLineEnd(Text[End]);
  while (CutBefore && Begin < Offset && isContinuation(Text[Begin]))
    ++Begin;
  while (CutAfter && End > Offset && isContinuation(Text[End]))
    --End;

  D.Excerpt =
      (CutBefore ? "..." : "") + display(Text.substr(Begin, Offset - Begin));
  D.Caret = std::string(displayWidth(D.Excerpt), ' ') + '^';
  std::string_view Rest = Text.substr(Offset, End - Offset);
  if (std::size_t Width = displayWidth(display(Rest.substr(0, Length))))
    D.Caret.append(Width - 1, '~');
  D.Excerpt += display(Rest) + (CutAfter ? "..." : "");
  return D;
}
