//===- Output.cpp - The translation as it is written ----------------------===//

#include "Runtime/Output.h"
#include "Support/LargeStack.h"
#include "Support/Utf8.h"

using namespace metajit;

void Output::reset(bool DeferTabs) {
  Text.Size = Splices.Size = AsideText.Size = AsideSplices.Size = 0;
  TabStop = FlushedColumn = 0;
  TabsAreDeferred = DeferTabs;
}

void Output::writeSpaces(std::size_t Count) {
  if (Count)
    std::memset(Text.extend(Count), ' ', Count);
}

/// Counts code points back from the end of \p Text, up to a line end or else to
/// \p Stop, and says whether it found a line end.
static std::pair<std::size_t, bool> countBack(const Buffer<char> &Text,
                                              std::size_t Stop) {
  std::size_t Count = 0, At = Text.Size;
  for (; At > Stop && Text[At - 1] != '\n'; --At)
    Count += !isContinuation(Text[At - 1]);
  return {Count, At > Stop};
}

std::size_t Output::column() const {
  auto [Count, FoundLineEnd] = countBack(Text, 0);
  return FoundLineEnd ? Count : Count + FlushedColumn;
}

void Output::tab() {
  if (TabsAreDeferred) {
    Splices.push({Text.Size, {}});
    return;
  }
  std::size_t Count = TabWidth - countBack(Text, TabStop).first % TabWidth;
  // Eight spaces are one store, of which only so many are kept.
  Text.reserveMore(TabWidth);
  std::memset(Text.end(), ' ', TabWidth);
  TabStop = Text.Size += Count;
}

void Output::flush(const std::function<void(std::string_view)> &Sink) {
  if (!Text.Size)
    return;
  FlushedColumn = column();
  std::string_view All(Text.Data, Text.Size);
  Text.Size = TabStop = 0;
  callHost([&] { Sink(All); });
}

Output::Piece Output::setAside(std::size_t TextMark, std::size_t SpliceMark) {
  Piece P{AsideText.Size, Text.Size - TextMark, AsideSplices.Size,
          Splices.Size - SpliceMark};
  AsideText.append(Text.from(TextMark));
  for (Splice S : Splices.from(SpliceMark))
    AsideSplices.push({S.Offset - TextMark, S.Inserted});
  return P;
}

void Output::replay(const Piece &P, std::size_t MaxCopied) {
  if (P.NumSplices || P.TextSize > MaxCopied)
    Splices.push({Text.Size, P});
  else
    write({AsideText.Data + P.Text, P.TextSize});
}

// The text and its splices form a tree, whose leaves are written from left to
// right. It may be as deep as the input nests, so there is no recursion.
void Output::resolveSplices() {
  struct Frame {
    Piece Rest;
    std::size_t Done;
  };
  Buffer<Frame> Frames(*Text.Account);
  Frames.push({setAside(0, 0), 0});
  Text.Size = Splices.Size = TabStop = 0;
  TabsAreDeferred = false;
  while (Frames.Size) {
    auto &[Rest, Done] = Frames.back();
    const Splice *Next =
        Rest.NumSplices ? &AsideSplices[Rest.Splices] : nullptr;
    std::size_t Stop = Next ? Next->Offset : Rest.TextSize;
    write({AsideText.Data + Rest.Text + Done, Stop - Done});
    if (!Next) {
      --Frames.Size;
      continue;
    }
    Done = Stop;
    ++Rest.Splices;
    --Rest.NumSplices;
    if (Next->Inserted.TextSize || Next->Inserted.NumSplices)
      Frames.push({Next->Inserted, 0});
    else
      tab();
  }
}
