//===- Clues.cpp - What a run gathers for messages ------------------------===//

#include "Runtime/Clues.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using Operands = std::span<Value>;

void Clues::forget() {
  ByProbe.clear();
  // What comes after an error at the end only pretends that the text went on.
  IsFinal = !Reached.Probes.empty();
}

void Clues::offer(Clue Seen) {
  IsUsed = true;
  if (Seen.Probe >= ByProbe.size())
    ByProbe.resize(Seen.Probe + 1);
  if (std::optional<Clue> &Best = ByProbe[Seen.Probe]; Best < Seen)
    Best = std::move(Seen);
}

std::vector<Clue> Clues::all() const {
  std::vector<Clue> Found;
  for (const std::optional<Clue> &Each : ByProbe)
    if (Each)
      Found.push_back(*Each);
  return Found;
}

constexpr std::uint32_t TokenWindow = 4096;

void Clues::addToken(std::uint32_t Start, std::uint32_t End) {
  IsUsed = true;
  Tokens.resize(TokenWindow);
  // Of two tokens that end together, the longer holds the other.
  if (auto &Entry = Tokens[End % TokenWindow];
      Start < End &&
      (End > Entry.first || (End == Entry.first && Start < Entry.second)))
    Entry = {End, Start};
}

std::optional<std::pair<std::uint32_t, std::uint32_t>>
Clues::lastToken(std::uint32_t From, std::uint32_t To) const {
  for (std::uint32_t End = To;
       !Tokens.empty() && End > From && To - End < TokenWindow; --End)
    if (auto [Ends, Start] = Tokens[End % TokenWindow]; Ends == End)
      return std::pair(std::max(Start, From), End);
  return std::nullopt;
}

void Clues::enter(std::size_t Depth, OpenCall Call) {
  IsUsed = true;
  Running.resize(Depth);
  Running.push_back(Call);
  NumReported = std::min(NumReported, Depth);
}

void Clues::reach(std::size_t Depth, std::uint32_t Probe) {
  IsUsed = true;
  if (IsFinal)
    return;
  for (; NumReported < Depth; ++NumReported)
    Reached.Calls.push_back(Running[NumReported]);
  // The same probes may be reached over and over, by each open bracket.
  std::vector<std::uint32_t> &Probes = Reached.Probes;
  if (auto At = std::ranges::lower_bound(Probes, Probe);
      At == Probes.end() || *At != Probe)
    Probes.insert(At, Probe);
}

/// An operation that always matches, and that no pass may drop.
template <typename Function>
static OperationRef makeProbing(Recipe From, std::string Name,
                                Function Record) {
  return makeOperation(std::move(From), std::move(Name),
                       {.Does = effect::Probes, .IsInternal = true},
                       [Record](Machine &M, const char *Pos, Operands Args) {
                         Record(M, M.offset(Pos), Args);
                         return Pos;
                       });
}

OperationRef ops::probeOpener(std::uint32_t Probe) {
  return makeProbing(
      recipe<probeOpener>(Probe), "probe-opener " + std::to_string(Probe),
      [Probe](Machine &M, std::uint32_t At, Operands Args) {
        M.Errors.Evidence.offer({Probe, At, M.offset(Args[0].view().data())});
      });
}

OperationRef ops::probeText(std::uint32_t Probe) {
  return makeProbing(
      recipe<probeText>(Probe), "probe-text " + std::to_string(Probe),
      [Probe](Machine &M, std::uint32_t At, Operands Args) {
        constexpr std::size_t MaxSize = 256;
        Value::Spelling Room;
        // A slot that was never set holds the number 0.
        bool IsSet = !Args.empty() &&
                     (Args[0].Kind != ValueKind::Number || Args[0].Bits);
        M.Errors.Evidence.offer(
            {Probe, At, 0,
             std::string(IsSet ? Args[0].spell(Room).substr(0, MaxSize) : "")});
      });
}

OperationRef ops::probeToken(bool IsRun) {
  return makeProbing(
      recipe<probeToken>(IsRun), IsRun ? "probe-last-character" : "probe-token",
      [IsRun](Machine &M, std::uint32_t, Operands Args) {
        std::string_view Text = Args[0].view();
        std::size_t Last = Text.size();
        while (Last && isSpace(Text[Last - 1]))
          --Last;
        if (!Last)
          return;
        if (IsRun) {
          Text = Text.substr(0, Last--);
          while (Last && !M.job().Loaded.Bytes && isContinuation(Text[Last]))
            --Last;
          Text.remove_prefix(Last);
        }
        M.Errors.Evidence.addToken(M.offset(Text.data()), M.offset(Text.end()));
      });
}

OperationRef ops::pointAtLastToken() {
  static const OperationRef &Shared = *new OperationRef(makeProbing(
      recipe<pointAtLastToken>(), "point-at-token",
      [](Machine &M, std::uint32_t At, Operands Args) {
        M.Errors.ErrorSpan = M.Errors.Evidence.lastToken(Args[0].Bits, At);
      }));
  return Shared;
}

OperationRef ops::currentOffset() {
  static const OperationRef &Shared = *new OperationRef(
      makeOperation(recipe<currentOffset>(), "offset",
                    {.OnlyComputes = true, .IsInternal = true},
                    [](Machine &M, const char *Pos, Operands Args) {
                      Args[0] = Value::number(M.offset(Pos));
                      return Pos;
                    }));
  return Shared;
}

OperationRef ops::beginAction(std::uint32_t Probe) {
  return makeProbing(recipe<beginAction>(Probe),
                     "begin-action " + std::to_string(Probe),
                     [Probe](Machine &M, std::uint32_t, Operands) {
                       M.Errors.Evidence.beginAction(Probe);
                     });
}

OperationRef ops::enterRule(std::uint32_t Rule, std::uint32_t Depth) {
  return makeOperation(
      recipe<enterRule>(Rule, Depth), "enter-rule " + std::to_string(Rule),
      {.IsInternal = true}, [=](Machine &M, const char *Pos, Operands Args) {
        std::int64_t Outer = M.Data.Slots[Depth].integer();
        M.Errors.Evidence.enter(Outer, {Rule, M.offset(Pos)});
        Args[0] = Value::number(Outer + 1);
        return Pos;
      });
}

OperationRef ops::reachEnd(std::uint32_t Probe, std::uint32_t Depth) {
  return makeProbing(recipe<reachEnd>(Probe, Depth),
                     "reach-end " + std::to_string(Probe),
                     [=](Machine &M, std::uint32_t, Operands) {
                       M.Errors.Evidence.reach(M.Data.Slots[Depth].Bits, Probe);
                     });
}
