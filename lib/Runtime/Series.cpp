//===- Series.cpp - Many matches in one run -------------------------------===//

#include "Runtime/Series.h"
#include "Runtime/Deferred.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

using namespace metajit;

/// Drops the results and the state of one match, to start the next afresh. What
/// the memos have set aside stays, as they hold for all of the window.
static inline void clearMatch(Machine &M) {
  const Tables &Program = M.job().Program;
  M.Out.Text.Size = M.Out.Splices.Size = M.Out.TabStop = 0;
  M.Out.TabsAreDeferred = Program.DefersTabs;
  M.Tree.Entries.Size = M.Tree.Comments.Size = 0;
  M.Skipped = {};
  if (Program.UsesStore) {
    for (Buffer<Value> &Held : M.Data.Stacks)
      Held.Size = 0;
    M.Data.Slots.Size = 0;
    M.Data.Slots.appendZeros(Program.SlotNames.size());
    if (M.Symbols.size())
      M.Symbols.reset();
  }
  M.Limits.noteProgress();
  M.Errors.forget();
}

//===--- The loop ---------------------------------------------------------===//

const char *Series::stop(StopType Reason) {
  Why = Reason;
  return nullptr;
}

/// Takes the position of the farthest probe since the last call, which is at
/// least Start, and adds it to Farthest.
inline const char *Series::lookedAt(Machine &M) {
  const char *Probed =
      Plan.IsExact ? nullptr : std::exchange(*M.ProbePositions, nullptr);
  Probed = Probed ? std::max(Probed, Start) : Start;
  Farthest = std::max(Farthest, Probed);
  return Probed;
}

inline const char *Series::startRecord(Machine &, const char *Pos) {
  if (Why != Failed)
    return nullptr;
  if (Pos == End)
    return stop(Exhausted);
  return Start = Pos;
}

bool Series::splitsWord(const char *Pos, bool Bytes) const {
  std::string_view Earlier(Before.data(), Pos - Before.data());
  return !Earlier.empty() &&
         Plan.WordChars.contains(lastCharacter(Earlier, Bytes)) &&
         Plan.WordChars.contains(
             decodeUtf8({Pos, Bytes ? Pos + 1 : End}).Value);
}

inline const char *Series::startTry(Machine &M, const char *Pos) {
  if (Why != Failed)
    return nullptr;
  M.Errors.forget();
  if (Decided)
    return Decided->empty()
               ? stop(Satisfied)
               : Start = std::exchange(*Decided, Decided->subspan(1)).front();

  // Settled is still at Start if the try from there has failed.
  if (const char *Probed = lookedAt(M); Settled == Start)
    Waste += Probed - Start;
  if (Pos != M.Begin && isUnsure())
    return stop(Unsure);
  if (Memos)
    Memos->closeCalls(/*Remember=*/!CutSkip);
  Settled = Pos;
  if (const Thresholds &Sizes = M.job().Program.Sizes;
      Waste > Sizes.MaxRereads * (std::size_t(M.offset(Pos)) + Sizes.FreeWaste))
    return stop(Wasteful);

  Pos = Candidates.next(Pos);
  if (!Plan.WordChars.empty())
    while (Pos != End && splitsWord(Pos, M.job().Loaded.Bytes))
      Pos = Candidates.next(Pos + 1);
  Start = Settled = Pos;
  return Pos == End ? stop(Exhausted) : Pos;
}

inline const char *Series::finishMatch(Machine &M, const char *Pos) {
  lookedAt(M);
  if (isUnsure())
    return stop(Unsure);
  Pos = M.trim(Start, Pos);
  if (Pos == Start)
    return nullptr;
  if (M.Errors.any()) {
    FlawedEnd = Plan.Searches ? nullptr : Pos;
    return nullptr;
  }
  M.Out.finish();
  M.finishTree();
  if (!Plan.IsExact && deferred::any(M.Data))
    deferred::runAll(M);
  Settled = Pos;
  ++NumMatches;
  if (!deliver(M, {Start, Pos}) ||
      (Decided && !Plan.Searches && NumMatches == Decided->size()))
    Why = Satisfied;
  clearMatch(M);
  return Pos;
}

/// An operation that calls \p Run with the Series of its run.
template <typename Function>
static OperationRef seriesOperation(Recipe From, std::string Name, Traits Is,
                                    Function Run) {
  Is.IsInternal = true;
  return makeOperation(
      std::move(From), std::move(Name), Is,
      [Run](Machine &M, const char *Pos, std::span<Value> Args) {
        return Run(*M.Scan, M, Pos, Args);
      });
}

OperationRef Series::nextRecord() {
  return seriesOperation(recipe<nextRecord>(), "next-record",
                         {.Does = effect::Observable, .CanFail = true},
                         [](Series &S, Machine &M, const char *Pos, auto) {
                           return S.startRecord(M, Pos);
                         });
}

OperationRef Series::nextCandidate() {
  return seriesOperation(
      recipe<nextCandidate>(), "next-candidate",
      {.Does = effect::Observable, .CanFail = true, .Consumes = anything()},
      [](Series &S, Machine &M, const char *Pos, auto) {
        return S.startTry(M, Pos);
      });
}

OperationRef Series::isSearch() {
  return seriesOperation(recipe<isSearch>(), "is-search",
                         {.Does = effect::Observable, .CanFail = true},
                         [](Series &S, Machine &, const char *Pos, auto) {
                           return S.Plan.Searches ? Pos : nullptr;
                         });
}

OperationRef Series::atStart() {
  return seriesOperation(recipe<atStart>(), "at-start",
                         {.Does = effect::Observable, .CanFail = true},
                         [](Series &S, Machine &, const char *Pos, auto) {
                           return Pos == S.Start ? Pos : nullptr;
                         });
}

OperationRef Series::endMatch() {
  return seriesOperation(recipe<endMatch>(), "end-match",
                         {.Does = effect::Observable | effect::Skipped,
                          .CanFail = true,
                          .Consumes = anything()},
                         [](Series &S, Machine &M, const char *Pos, auto) {
                           return S.finishMatch(M, Pos);
                         });
}

OperationRef Series::endSeries() {
  return seriesOperation(recipe<endSeries>(), "end-series",
                         {.Does = effect::Observable},
                         [](Series &S, Machine &M, const char *Pos, auto) {
                           S.lookedAt(M);
                           clearMatch(M);
                           return Pos;
                         });
}

OperationRef Series::readProbes() {
  return seriesOperation(recipe<readProbes>(), "read-probes",
                         {.Does = effect::Observable},
                         [](Series &S, Machine &M, const char *Pos, auto) {
                           S.Waste += S.lookedAt(M) - S.Start;
                           return Pos;
                         });
}

//===--- The end of the window --------------------------------------------===//

const char *Series::seeEnd(Machine &M, const char *Pos, bool InSkip) {
  if (IsFinal)
    return Pos;
  SawEnd |= !InSkip;
  return Plan.IsExact ? M.Errors.raise(Pos, Problem::Here) : Pos;
}

OperationRef Series::reachEnd(bool InSkip) {
  return seriesOperation(recipe<reachEnd>(InSkip),
                         InSkip ? "reach-end-in-skip" : "reach-end",
                         {.Does = effect::Halts},
                         [InSkip](Series &S, Machine &M, const char *Pos,
                                  auto) { return S.seeEnd(M, Pos, InSkip); });
}

OperationRef Series::reachEndIn(bool InSkip) {
  return seriesOperation(
      recipe<reachEndIn>(InSkip),
      InSkip ? "may-reach-end-in-skip" : "may-reach-end",
      {.Does = effect::Halts},
      [InSkip](Series &S, Machine &M, const char *Pos, std::span<Value> Args) {
        Value::Spelling Room;
        std::string_view Text = Args[0].spell(Room), Rest = M.rest(Pos);
        // What ends in a letter must not be followed by another.
        bool Reaches = Text.starts_with(Rest) && !Text.empty() &&
                       (Text.size() > Rest.size() ||
                        S.Plan.WordChars.contains(
                            lastCharacter(Text, M.job().Loaded.Bytes)));
        return Reaches ? S.seeEnd(M, Pos, InSkip) : Pos;
      });
}

OperationRef Series::reachEndInLiteral(std::string Text, bool IgnoreCase,
                                       bool InSkip) {
  Recipe From = recipe<reachEndInLiteral>(Text, IgnoreCase, InSkip);
  std::string Name = reachEndIn(InSkip)->Name + ' ' + quote(Text);
  return seriesOperation(
      std::move(From), std::move(Name), {.Does = effect::Halts},
      [Text = std::move(Text), IgnoreCase, InSkip](Series &S, Machine &M,
                                                   const char *Pos, auto) {
        std::string_view Rest = M.rest(Pos);
        bool Reaches =
            Rest.size() < Text.size() &&
            Text.starts_with(IgnoreCase ? toLower(Rest) : std::string(Rest));
        return Reaches ? S.seeEnd(M, Pos, InSkip) : Pos;
      });
}

OperationRef Series::skipToEnd() {
  return seriesOperation(recipe<skipToEnd>(), "skip-to-end",
                         {.Does = effect::Observable, .Consumes = anything()},
                         [](Series &S, Machine &, const char *Pos, auto) {
                           if (!S.CutSkip || Pos < S.CutSkip)
                             S.CutSkip = Pos;
                           return S.End;
                         });
}

//===--- The memos of a search --------------------------------------------===//

SearchMemo &Series::memo(Machine &M) {
  return Memos ? *Memos : Memos.emplace(M.Memory.Limit);
}

OperationRef Series::advanceLoop(std::uint32_t Site, Effects Skips) {
  return seriesOperation(
      recipe<advanceLoop>(Site, Skips), "advance-loop " + std::to_string(Site),
      {.Does = Skips, .Consumes = anything()},
      [Site, Skips](Series &S, Machine &M, const char *Pos,
                    std::span<Value> Args) {
        auto Walk = std::bit_cast<SearchMemo::Walk>(Args[0].Bits);
        auto [Token, After] = S.memo(M).advance(
            Site, Walk, {M.offset(M.trim(M.Begin, Pos)), M.offset(Pos)});
        if (Skips && Token != After)
          M.Skipped = {Token, After};
        Args[0] = Value::number(std::bit_cast<std::int64_t>(Walk));
        return M.Begin + After;
      });
}

OperationRef Series::enterCall(std::uint32_t Site) {
  return seriesOperation(recipe<enterCall>(Site),
                         "enter-call " + std::to_string(Site),
                         {.Does = effect::Observable | effect::Halts},
                         [Site](Series &S, Machine &M, const char *Pos, auto) {
                           return S.memo(M).enter(Site, M.offset(Pos))
                                      ? Pos
                                      : M.Errors.raise(Pos, Problem::Here);
                         });
}

OperationRef Series::leaveCall() {
  return seriesOperation(recipe<leaveCall>(), "leave-call",
                         {.Does = effect::Observable},
                         [](Series &S, Machine &M, const char *Pos, auto) {
                           S.memo(M).leave();
                           return Pos;
                         });
}
