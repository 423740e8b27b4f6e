//===- Memo.cpp - Memoization and left recursion --------------------------===//

#include "Runtime/Memo.h"

using namespace metajit;

void Memo::reset(const Tables &Program) {
  Sizes = &Program.Sizes;
  Young->clear();
  Old->clear();
  Farthest = YoungSince = Floor = Epoch = 0;
  Window = Sizes->MemoWindow;
  LastNodes.Size = Seeds.Size = 0;
  NumLastCalls = Program.NumLastCalls;
}

void Memo::forEachValue(const std::function<void(Value)> &Visit) const {
  for (const Generation &Each : Generations)
    std::ranges::for_each(Each.Changes, Visit, &Change::Held);
}

//===--- The last call ----------------------------------------------------===//

void Memo::keepLast(std::size_t Index, std::size_t First) {
  LastCall &Last = S.LastCalls[Index];
  std::span<const TreeEntry> Made = S.Tree.Entries.from(First);
  Last.NumNodes = Made.size();
  // Skipped text that ends after the call's start was skipped by this call.
  bool Skips = S.Skipped.To > S.offset(Last.Pos);
  Last.Skipped = Skips ? S.Skipped : SkippedText{};
  if (Made.empty())
    return;
  if (Made.size() <= std::size(Last.Ends)) {
    Last.Ends[0] = Made.front();
    Last.Ends[1] = Made.back();
  } else if (Made.size() > Sizes->MaxLastNodes) {
    Last.Pos = nullptr;
  } else {
    if (!LastNodes.Size)
      LastNodes.extend(NumLastCalls * Sizes->MaxLastNodes);
    std::ranges::copy(Made, &LastNodes[Index * Sizes->MaxLastNodes]);
  }
}

void Memo::replayLast(std::size_t Index) {
  const LastCall &Last = S.LastCalls[Index];
  S.Tree.Entries.append({Last.NumNodes <= std::size(Last.Ends)
                             ? Last.Ends
                             : &LastNodes[Index * Sizes->MaxLastNodes],
                         Last.NumNodes});
  if (Last.Skipped.To)
    S.Skipped = Last.Skipped;
}

//===--- The table --------------------------------------------------------===//

Memo::Entry &Memo::Generation::entryFor(std::uint64_t Key) const {
  for (std::size_t I = (Key ^ Key >> 29) * 0x9E3779B97F4A7C15 >> 32;; ++I)
    if (Entry &E = Table[I & (Table.Size - 1)]; E.Key == Key || !E.Key)
      return E;
}

bool Memo::replayKnown(const Invocation &Call, const char *&End) {
  std::uint64_t Offset = S.offset(Call.Pos);
  for (const Generation *Each : {Young, Old}) {
    if (!Each->NumEntries || (Each == Old && Offset > YoungSince))
      continue;
    if (const Entry &E = Each->entryFor(keyOf(Call));
        E.Key && E.Epoch >= Epoch) {
      S.Cut |= E.Cuts;
      End = replay(*Each, E.Result);
      return true;
    }
  }
  // The parse has backed up into entries that were dropped, so keep more.
  if (Offset < Floor)
    Window = std::max(Window, 2 * (Farthest - Offset) + 1);
  return false;
}

void Memo::insert(const Invocation &Call, const Outcome &Result,
                  bool NeverExpires) {
  Buffer<Entry> &Table = Young->Table;
  if (Young->NumEntries * 2 >= Table.Size) {
    Spare.Size = 0;
    Spare.append(Table.from(0));
    Table.Size = 0;
    Table.appendZeros(std::max<std::size_t>(Spare.Size * 4, 64));
    for (const Entry &E : Spare)
      if (E.Key)
        Young->entryFor(E.Key) = E;
  }
  Entry &E = Young->entryFor(keyOf(Call));
  Young->NumEntries += !E.Key;
  E = {keyOf(Call), NeverExpires ? None : Epoch, S.Cut != 0, Result};
}

void Memo::advance(const char *Pos) {
  Farthest = std::max<std::uint64_t>(Farthest, S.offset(Pos));
  // The records of seeds lie in the young generation, and must stay there.
  if (Farthest - YoungSince <= Window || Seeds.Size)
    return;
  if (Old->NumEntries)
    Floor = YoungSince + 1;
  std::swap(Young, Old);
  // The next window will need about as much room as the last one did.
  std::size_t Room = Old->NumEntries ? Old->Table.Size : 0;
  Young->clear();
  Young->Table.appendZeros(Room > 8 * Old->NumEntries ? Room / 2 : Room);
  YoungSince = Farthest;
}

Memo::Outcome Memo::capture(const Mark &Start, const char *End) {
  Outcome Result;
  if (End) {
    Result.End = S.offset(End);
    if (S.Skipped.To != Start.Skipped.To)
      Result.Skipped = S.Skipped;
  }
  if (End &&
      (S.Out.Text.Size != Start.Text || S.Out.Splices.Size != Start.Splices ||
       S.Tree.Entries.Size != Start.Nodes ||
       S.Data.Trail.Size != Start.Trail)) {
    Buffer<Change> &Changes = Young->Changes;
    std::size_t FirstChange = Changes.Size;
    if (S.Data.Trail.Size != Start.Trail)
      S.Data.summarize(Start.Trail, Changes, Sizes->MaxCopiedValues);
    Result.Record = static_cast<std::uint32_t>(Young->Records.Size);
    Young->Records.push({S.Out.setAside(Start.Text, Start.Splices),
                         S.Tree.setAside(Start.Nodes), FirstChange,
                         Changes.Size - FirstChange});
  }
  Start.undo(S);
  return Result;
}

const char *Memo::replay(const Generation &From, const Outcome &Result,
                         bool WithNodes) {
  if (Result.End == None)
    return nullptr;
  if (Result.Skipped.To)
    S.Skipped = Result.Skipped;
  if (Result.Record != None) {
    const Record &R = From.Records[Result.Record];
    S.Out.replay(R.Written, Sizes->MaxCopiedBytes);
    if (WithNodes)
      S.Tree.replay(R.Nodes, Sizes->MaxCopiedNodes);
    S.Data.redo({From.Changes.Data + R.FirstChange, R.NumChanges});
  }
  return S.Begin + Result.End;
}

// The effects of the call are set aside, undone and then replayed. That leaves
// references in place of large ones, so an enclosing memo does not copy them.
const char *Memo::recall(const Invocation &Call) {
  const char *End = nullptr;
  if (replayKnown(Call, End))
    return End;
  std::uint32_t FirstEpoch = Epoch;
  std::uint64_t WasCut = std::exchange(S.Cut, 0);
  Mark Start(S);
  End = Call.run(S);
  advance(Call.Pos);
  Outcome Result = capture(Start, End);
  insert(Call, Result, Epoch != FirstEpoch);
  Mark::close(S);
  S.Cut |= WasCut;
  return replay(*Young, Result);
}

// For `Sum = Sum '+' N / N` on 1+2+3, the inner call of Sum first fails, so the
// rule matches 1. That is the seed. In the next round the inner call answers
// with it, and the rule matches 1+2; then 1+2+3. The round after that falls
// back to 1, which is no longer, so the last seed is the result. The method is
// that of Warth, Douglass and Millstein ("Packrat parsers can support left
// recursion").
const char *Memo::grow(const Invocation &Call, Recursion Of) {
  bool Memoize = Of.IsMemoized;
  for (std::size_t I = Seeds.Size; I-- && Seeds[I].Pos == Call.Pos;) {
    if (Seeds[I].Of.Seed == Of.Seed) {
      Seeds[I].Used = true;
      return replay(*Young, Seeds[I].Result, Of.MakesNodes);
    }
    // The outcome depends on a seed that is still growing.
    Memoize &= Seeds[I].Of.Cycle != Of.Cycle;
  }
  if (const char *End = nullptr; Memoize && replayKnown(Call, End))
    return End;

  advance(Call.Pos);
  std::uint32_t FirstEpoch = Epoch;
  std::uint64_t WasCut = std::exchange(S.Cut, 0);
  Mark Start(S);
  Seeds.push({Call.Pos, Of, false, {}});
  do {
    const char *End = Call.run(S);
    std::uint32_t Longest = Seeds.back().Result.End;
    if (!End || (Longest != None && S.offset(End) <= Longest)) {
      Start.undo(S);
      break;
    }
    Seeds.back().Result = capture(Start, End);
  } while (Seeds.back().Used);
  Outcome Result = Seeds[--Seeds.Size].Result;
  if (Memoize)
    insert(Call, Result, Epoch != FirstEpoch);
  Mark::close(S);
  S.Cut |= WasCut;
  return replay(*Young, Result);
}
