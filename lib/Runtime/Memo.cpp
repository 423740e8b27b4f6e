//===- Memo.cpp - Memoization and left recursion --------------------------===//

#include "Runtime/Memo.h"

using namespace metajit;

void Memo::reset() {
  Table.Size = Records.Size = Changes.Size = Seeds.Size = NumEntries = 0;
  Epoch = LastRecorded = 0;
}

Memo::Entry &Memo::entryFor(std::uint64_t Key) const {
  for (std::size_t I = (Key ^ Key >> 29) * 0x9E3779B97F4A7C15 >> 32;; ++I)
    if (Entry &E = Table[I & (Table.Size - 1)]; E.Key == Key || !E.Key)
      return E;
}

const Memo::Outcome *Memo::find(const Invocation &Call) const {
  if (!NumEntries)
    return nullptr;
  const Entry &E = entryFor(keyOf(Call));
  return E.Key && E.Epoch >= Epoch ? &E.Result : nullptr;
}

/// Drops the entries that nothing can back up to, and leaves room for more.
void Memo::sweep() {
  Spare.Size = 0;
  for (const Entry &E : Table)
    if (E.Key && E.Key >> 32 >= S.Data.Anchor)
      Spare.push(E);
  NumEntries = Spare.Size;
  std::size_t Count = Table.Size ? 256 : 32;
  while (Count < NumEntries * 4)
    Count *= 2;
  Table.Size = 0;
  Table.appendZeros(Count);
  for (const Entry &E : Spare)
    entryFor(E.Key) = E;
}

void Memo::insert(const Invocation &Call, const Outcome &Result, bool Lasting) {
  if (NumEntries * 2 >= Table.Size)
    sweep();
  Entry &E = entryFor(keyOf(Call));
  NumEntries += !E.Key;
  E = {keyOf(Call), Lasting ? None : Epoch, Result};
}

Memo::Outcome Memo::capture(const Mark &Start, const char *Pos,
                            const char *End) {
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
    // No call that has a record can be made again.
    if (S.Data.Anchor > LastRecorded)
      Records.Size = Changes.Size = 0;
    LastRecorded = std::max(LastRecorded, S.offset(Pos));
    std::size_t FirstChange = Changes.Size;
    if (S.Data.Trail.Size != Start.Trail)
      S.Data.summarize(Start.Trail, Changes);
    Result.Record = static_cast<std::uint32_t>(Records.Size);
    Records.push({S.Out.setAside(Start.Text, Start.Splices),
                  S.Tree.setAside(Start.Nodes), FirstChange,
                  Changes.Size - FirstChange});
  }
  Start.undo(S);
  return Result;
}

const char *Memo::replay(const Outcome &Result, bool WithNodes) {
  if (Result.End == None)
    return nullptr;
  if (Result.Skipped.To)
    S.Skipped = Result.Skipped;
  if (Result.Record != None) {
    const Record &R = Records[Result.Record];
    S.Out.replay(R.Written);
    if (WithNodes)
      S.Tree.replay(R.Nodes);
    S.Data.redo({Changes.Data + R.FirstChange, R.NumChanges});
  }
  return S.Begin + Result.End;
}

const char *Memo::recall(const Invocation &Call) {
  if (const Outcome *Known = find(Call))
    return replay(*Known);
  // With no mark open, nothing can back up to here.
  if (!S.Data.Open)
    return Call.run(S);
  std::uint32_t FirstEpoch = Epoch;
  Mark Start(S, Call.Pos);
  Outcome Result = capture(Start, Call.Pos, Call.run(S));
  insert(Call, Result, Epoch != FirstEpoch);
  Mark::close(S);
  return replay(Result);
}

const char *Memo::grow(const Invocation &Call, Recursion Of) {
  bool Memoize = Of.IsMemoized;
  for (std::size_t I = Seeds.Size; I-- && Seeds[I].Pos == Call.Pos;) {
    if (Seeds[I].Of.Seed == Of.Seed) {
      Seeds[I].Used = true;
      return replay(Seeds[I].Result, Of.MakesNodes);
    }
    // The outcome depends on a seed that is still growing.
    Memoize &= Seeds[I].Of.Cycle != Of.Cycle;
  }
  if (const Outcome *Known = Memoize ? find(Call) : nullptr)
    return replay(*Known);

  std::uint32_t FirstEpoch = Epoch;
  Mark Start(S, Call.Pos);
  Seeds.push({Call.Pos, Of, false, {}});
  do {
    const char *End = Call.run(S);
    std::uint32_t Longest = Seeds.back().Result.End;
    if (!End || (Longest != None && S.offset(End) <= Longest)) {
      Start.undo(S);
      break;
    }
    Seeds.back().Result = capture(Start, Call.Pos, End);
  } while (Seeds.back().Used);
  Outcome Result = Seeds[--Seeds.Size].Result;
  if (Memoize)
    insert(Call, Result, Epoch != FirstEpoch);
  Mark::close(S);
  return replay(Result);
}
