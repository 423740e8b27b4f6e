//===- StreamImpl.cpp - From pieces of input to matches -------------------===//
//
// take() appends a piece to the text at hand, workOnWindows() or workOnLines()
// cuts that into windows, and scan() finds the matches of one window.
//
// Usually one run of the fast program does that, and stops near the window's
// end with "unsure". If more input is waiting, the rest is left for the next
// window. If an answer is wanted now, the exact program runs on the rest and
// lists the matches that no further input can change. The fast program then
// makes just those. With the rule `Int ';'` and the window `1;2;3`, the first
// two records are delivered, and the `3` waits.
//
//===----------------------------------------------------------------------===//

#include "API/StreamImpl.h"
#include "Support/LargeStack.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Utf8.h"
#include "metajit/System.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

using namespace metajit;
using namespace metajit::detail;

/// One run of one of the two programs, from the first byte that is not settled.
class StreamImpl::Pass final : public Series {
public:
  Pass(StreamImpl &Owner, transforms::Purpose For, std::size_t End,
       bool IsFinal, const Pass *Guide = nullptr)
      : Series(*Owner.G.executable(For).Lowered.M.Plan,
               Owner.between(0, Owner.From), Owner.between(Owner.From, End),
               IsFinal),
        Owner(Owner), IsExact(For.Exact), Origin(Owner.From) {
    if (Guide)
      Decided = Guide->Starts;
    Ended = runSeries(Owner.G, For, Owner.between(Origin, End), Owner.EachRun,
                      *this);
    if (Why == Failed && Ended.Outcome != Status::Cancelled &&
        (isUnsure() || mayFailAfter(Guide ? Guide->CutSkip : CutSkip) ||
         (Ended.Outcome == Status::Rejected && isTentative())))
      Why = Unsure;
    if (!IsExact)
      Owner.Ran = Ended.Ran;
  }

  bool deliver(Machine &M, std::string_view Text) override {
    if (!IsExact)
      return Owner.deliver(M, Text);
    Starts.push_back(Text.data());
    // What the host's actions do for this match may change what its tests
    // answer for the next. If it has both, matches are decided one at a time.
    return Owner.G.Asked.Actions.empty() || Owner.G.Asked.Tests.empty();
  }
  Location locate(const char *Pos) override {
    return Owner.Current.Around->locate(Pos);
  }

  /// Limits hold for each match, so one that is reached after others were made
  /// is a reason to start afresh.
  bool deservesRetry() const {
    return Ended.Outcome == Status::LimitReached && NumMatches;
  }

  /// Whether its error may lie after skipping that began at \p Skip. More input
  /// may make that longer, and so move the error, although it cannot mend it.
  bool mayFailAfter(const char *Skip) const {
    if (!Skip || FlawedEnd || Ended.Outcome == Status::LimitReached)
      return false;
    // Only the program that diagnoses can place a mismatch.
    return Ended.Problems.empty() || Ended.Problems[0].Kind != Problem::Here ||
           Origin + Ended.Problems[0].Offset >= Owner.indexOf(Skip);
  }

  Fault fault() const {
    return {Ended, Origin, Owner.indexOf(Start),
            FlawedEnd ? Owner.indexOf(FlawedEnd) : 0};
  }

  StreamImpl &Owner;
  const bool IsExact;
  const std::size_t Origin;
  SeriesOutcome Ended;
  std::vector<const char *> Starts;
};

StreamImpl::StreamImpl(const Grammar &Given, StreamOptions Options)
    : Owner(Given), G(GrammarImpl::of(Owner)), Asked(std::move(Options)),
      Name(Asked.Run.Name), Fast(G.purposeOf(Asked.Run)),
      EachRun{.Name = Name,
              .Cancel = Asked.Run.Cancel,
              .Watcher = Asked.Run.Watcher,
              .Poll = Asked.Run.Poll},
      EchoesMatches(Asked.Mode == StreamMode::Search && Asked.Run.BuildOutput &&
                    !G.Writes),
      // Offsets in a window have 32 bits.
      MaxHeld(std::min<std::size_t>(G.Asked.Limit.MaxMemory
                                        ? G.Asked.Limit.MaxMemory
                                        : defaultMemoryLimit(),
                                    UINT32_MAX - 1)),
      HeldOffset(Asked.FirstOffset), HeldStart{Asked.Run.FirstLine, 1},
      MayHaveMark(Asked.Run.SkipByteOrderMark && !G.Asked.Bytes) {
  Exact.Exact = true;
  Exact.Records = Fast.Records = Asked.Mode == StreamMode::Records;
  Exact.Search = Fast.Search = !Fast.Records;
  Ran = G.Asked.Use == Engine::Jit ? Engine::Jit : Engine::Interpreter;
  Current.Around = std::make_shared<Excerpt>();
}

//===--- The text at hand -------------------------------------------------===//

void StreamImpl::hold(std::string_view Text) {
  Held = Text;
  Current.Around->show(Held, HeldStart, G.Asked.Bytes);
}

/// Drops the settled text, all but what a message may show of it.
void StreamImpl::release() {
  // At least half must go, so that moving the rest takes linear time in all.
  if (From <= Context || From - Context < Held.size() / 2)
    return;
  std::size_t Count = From - Context;
  while (!G.Asked.Bytes && Count < From && isContinuation(Held[Count]))
    ++Count;
  HeldStart = Current.Around->locate(Held.data() + Count);
  HeldOffset += Count;
  for (std::size_t *Index : {&From, &Checked, &Seen})
    *Index -= std::min(*Index, Count);
  hold(Copy.erase(0, Count));
}

bool StreamImpl::take(std::string_view Piece, Urgency When) {
  if (IsBusy)
    throw std::logic_error("a Stream was called from its own callback");
  if (HasEnded)
    return false;
  IsBusy = true;
  try {
    if (When == Last && Held.empty() && !Piece.empty()) {
      hold(Piece);
      work(Last);
    } else {
      do {
        std::string_view Part =
            Piece.substr(0, std::max(G.Loaded.Sizes.StreamWindow, 1U));
        Piece.remove_prefix(Part.size());
        if (!Pending)
          release();
        hold(Copy.append(Part));
        work(Piece.empty() ? When : Lazy);
      } while (!Piece.empty() && !HasEnded);
    }
    send();
  } catch (...) {
    IsBusy = false;
    HasEnded = true;
    Outcome = Status::Cancelled;
    // The matches before the exception are complete.
    if (!isThreadEnding())
      send();
    throw;
  }
  IsBusy = false;
  HasEnded |= When == Last;
  return !HasEnded;
}

/// Takes off a byte order mark. False while there may yet be one.
bool StreamImpl::passMark(Urgency When) {
  if (Held.starts_with(ByteOrderMark)) {
    settle(ByteOrderMark.size());
    HeldOffset += std::exchange(From, 0);
    hold(Copy.empty() ? Held.substr(ByteOrderMark.size())
                      : Copy.erase(0, ByteOrderMark.size()));
  } else if (When != Last && ByteOrderMark.starts_with(Held)) {
    return false;
  }
  MayHaveMark = false;
  return true;
}

/// Moves Checked towards \p Stop. False if it has come to a bad byte, and not
/// just to a character whose end may follow.
bool StreamImpl::check(std::size_t Stop, bool IsFinal) {
  std::size_t Bad =
      G.Asked.Bytes ? Held.npos : findInvalidUtf8(between(Checked, Stop));
  Checked = Bad == Held.npos ? Stop : Checked + Bad;
  return Checked == Stop ||
         (!IsFinal &&
          sizeOfBeginning(between(Checked, Stop)) == Stop - Checked);
}

//===--- Running it -------------------------------------------------------===//

void StreamImpl::write(std::string_view Text) {
  if (!Asked.Write)
    return;
  constexpr std::size_t MaxOutgoing = 16 << 10;
  if (Outgoing.Size + Text.size() > MaxOutgoing)
    send();
  if (Text.size() > MaxOutgoing)
    callHost([&] { Asked.Write(Text); });
  else
    Outgoing.append(Text);
}

/// Hands the output that is waiting to the host.
void StreamImpl::send() {
  if (std::size_t Size = std::exchange(Outgoing.Size, 0))
    callHost([&] { Asked.Write({Outgoing.Data, Size}); });
}

/// Moves From up to \p To, over text that is in no match. A stream that
/// replaces copies that to its output.
void StreamImpl::settle(std::size_t To) {
  if (To <= From)
    return;
  std::string_view Text = between(std::exchange(From, To), To);
  if (Asked.Mode == StreamMode::Replace)
    write(Text);
}

/// Gives Current the tree of the match \p Text.
inline void StreamImpl::showTree(Machine &M, std::string_view Text) {
  // The host may have kept the last tree, which Current holds too.
  if (!Nodes || Nodes.use_count() > 2) [[unlikely]] {
    Nodes = std::make_shared<TreeData>();
    Nodes->Around = Current.Around;
    Current.Parsed = Tree(Nodes);
  }
  TreeData &Data = *Nodes;
  const std::size_t Bias = HeldOffset + indexOf(M.Begin);
  if (Data.Text.data() != M.Begin || Data.Text.size() != M.input().size() ||
      Data.Bias != Bias) [[unlikely]]
    Data.publish(G.Schema, M.input(), Bias);
  if (Data.Schema->HasComments) {
    // Comments after the last token belong to what follows.
    Buffer<TreeEntry> &Comments = M.Tree.Comments;
    while (Comments.Size && Comments.back().Start >= M.offset(Text.end()))
      --Comments.Size;
    Data.Comments.swap(Comments);
  }
  Data.Nodes.swap(M.Tree.Entries);
  Data.ensureRoot(G.Loaded);
  Data.showEntries();
  Data.MatchText = Text;
}

bool StreamImpl::deliver(Machine &M, std::string_view Text) {
  std::size_t Index = indexOf(Text.data());
  settle(Index);
  From = Index + Text.size();
  ++NumMatches;
  std::string_view Output(M.Out.Text.Data, Fast.Output ? M.Out.Text.Size : 0);
  if (Asked.Write) {
    write(EchoesMatches ? Text : Output);
    if (EchoesMatches)
      write("\n");
    if (Asked.OnMatch || Asked.Run.Watcher || !G.Asked.Actions.empty())
      send();
  }
  if (!Asked.OnMatch)
    return true;

  Current.Text = Text;
  Current.Start = HeldOffset + Index;
  Current.Output = Output;
  if (Fast.Tree)
    showTree(M, Text);
  callHost([this] { HasEnded = !Asked.OnMatch(Current); });
  return !HasEnded;
}

/// Answers the matches up to \p End. Unless it \p MustSettle, it leaves those
/// that only the exact program could be sure of.
void StreamImpl::scan(std::size_t End, bool IsFinal, bool MustSettle) {
  while (From < End) {
    Pass First(*this, Fast, End, IsFinal);
    settle(indexOf(First.Settled));
    if (HasEnded || First.Why == Series::Exhausted ||
        (First.Why == Series::Unsure && !MustSettle))
      return;
    if (First.deservesRetry())
      continue;
    if (First.Ended.Outcome == Status::Cancelled || (IsFinal && Fast.Records))
      return fail(First.fault(), End);

    Pass ExactPass(*this, Exact, End, IsFinal);
    if (!ExactPass.Starts.empty()) {
      Pass Second(*this, Fast, End, IsFinal, &ExactPass);
      if (Second.Why == Series::Unsure)
        Unfinished = indexOf(Second.Start);
      if (HasEnded || Second.Why == Series::Unsure)
        return;
      if (Second.deservesRetry())
        continue;
      if (Second.Why == Series::Failed)
        return fail(Second.fault(), End);
    }
    settle(indexOf(ExactPass.Settled));
    Unfinished = std::max(From, indexOf(ExactPass.Start));
    if (ExactPass.Why == Series::Satisfied || ExactPass.deservesRetry())
      continue;
    if (ExactPass.Why == Series::Failed)
      fail(ExactPass.fault(), End);
    return;
  }
}

/// Scans the text that is not settled, in windows that grow while a match stays
/// unfinished, up to MaxHeld.
void StreamImpl::workOnWindows(Urgency When) {
  // A long unsettled rest is tried again only once it has doubled, and is given
  // to the exact program only when the input pauses. A short one costs too
  // little for that to matter.
  constexpr std::size_t AlwaysRetried = 256, AlwaysSettled = 4096;
  const std::size_t Step = std::max(G.Loaded.Sizes.StreamWindow, 1U);
  for (bool IsAll = false; !IsAll && !HasEnded && !Pending;) {
    std::size_t Size = std::max(Checked - From, Tried);
    // With three more bytes, the window gains at least one whole character.
    Size = std::min(Size + std::max(Size, Step) + 3, MaxHeld);
    std::size_t Stop = std::min(From + Size, Held.size()), Before = From;
    IsAll = Stop == Held.size();
    if (IsAll && When < Quiet && Tried > AlwaysRetried &&
        Stop - From < 2 * Tried)
      return;
    bool IsValid = check(Stop, IsAll && When == Last);
    bool IsFull = !IsAll && Size == MaxHeld;
    bool IsFinal = IsAll && When == Last && IsValid;
    bool MustSettle = !IsValid || IsFull || (IsAll && When >= Quiet);
    scan(Checked, IsFinal, MustSettle);
    if (IsAll && When == Eager && !MustSettle && !HasEnded && !Pending &&
        Checked - From <= AlwaysSettled)
      scan(Checked, IsFinal, /*MustSettle=*/true);
    Tried = Checked - From;
    if (HasEnded || Pending)
      return;
    if (!IsValid)
      failEncoding();
    else if (IsFull && From == Before)
      failLength(Unfinished);
  }
}

/// Scans each complete line as a final window of its own. The finder passes
/// over the lines in which no match can start.
void StreamImpl::workOnLines(Urgency When) {
  // The index after the last line end before \p Index, but at least \p Least.
  auto StartOfLine = [&](std::size_t Least, std::size_t Index) {
    while (Index > Least && !isLineEnd(Held[Index - 1]))
      --Index;
    return Index;
  };
  auto EndOfLine = [&](std::size_t Index) -> std::size_t {
    return std::find_if(Held.begin() + Index, Held.end(),
                        [](char C) { return isLineEnd(C); }) -
           Held.begin();
  };
  std::size_t Stop =
      When == Last ? Held.size() : StartOfLine(Seen, Held.size());
  if (When != Last && Stop == Seen)
    Stop = From;
  Seen = Held.size();

  const Finder &Candidates = G.executable(Fast).Lowered.M.Plan->Candidates;
  while (From < Stop && !HasEnded) {
    Checked = std::max(Checked, From);
    bool IsValid = check(Stop, /*IsFinal=*/true);
    std::size_t Good = IsValid ? Stop : StartOfLine(From, Checked);
    Finder::Cursor Ahead(Candidates, Held.data() + Good);
    while (From < Good && !HasEnded && !Pending) {
      settle(indexOf(Ahead.next(Held.data() + From)));
      if (From == Good)
        break;
      std::size_t End = EndOfLine(From);
      if (End - From > MaxHeld)
        failLength(From);
      else
        scan(End, /*IsFinal=*/true, /*MustSettle=*/true);
      if (!HasEnded && !Pending)
        settle(std::min(End + 1, Good));
    }
    if (!IsValid && !HasEnded && !Pending)
      failEncoding();
    if (!Pending)
      continue;
    if (!Asked.OnBadLine || Pending->Outcome == Status::Cancelled)
      return;
    Failure Bad = *std::exchange(Pending, std::nullopt);
    send();
    callHost([&] { Asked.OnBadLine(Bad.Outcome, placed(Bad.Messages)); });
    settle(EndOfLine(From));
  }
  if (!HasEnded && Held.size() - From > MaxHeld)
    failLength(From);
}

void StreamImpl::work(Urgency When) {
  if (MayHaveMark && !passMark(When))
    return;
  if (!Pending)
    Asked.Lines ? workOnLines(When) : workOnWindows(When);
  if (Pending)
    report(When);
  if (Asked.Run.Progress)
    Asked.Run.Progress->store(HeldOffset + From, std::memory_order_relaxed);
}
