//===- Clues.cpp - What a run gathers for messages ------------------------===//

#include "Runtime/Clues.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using Operands = std::span<Value>;

void Clues::forget() {
  ByNote.clear();
  // What comes after an error at the end only pretends that the text went on.
  IsFinal = !Reached.Notes.empty();
}

void Clues::offer(Clue Seen) {
  IsUsed = true;
  if (Seen.Note >= ByNote.size())
    ByNote.resize(Seen.Note + 1);
  if (std::optional<Clue> &Best = ByNote[Seen.Note]; Best < Seen)
    Best = std::move(Seen);
}

std::vector<Clue> Clues::all() const {
  std::vector<Clue> Found;
  for (const std::optional<Clue> &Each : ByNote)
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

void Clues::reach(std::size_t Depth, std::uint32_t Note) {
  IsUsed = true;
  if (IsFinal)
    return;
  for (; NumReported < Depth; ++NumReported)
    Reached.Calls.push_back(Running[NumReported]);
  // The same notes may be reached over and over, by each open bracket.
  std::vector<std::uint32_t> &Notes = Reached.Notes;
  if (auto At = std::ranges::lower_bound(Notes, Note);
      At == Notes.end() || *At != Note)
    Notes.insert(At, Note);
}

/// An operation that always matches, and that no pass may drop.
template <typename Function>
static OperationRef makeNoting(Recipe From, std::string Name, Function Record) {
  return makeOperation(std::move(From), std::move(Name),
                       {.Does = effect::Notes, .IsInternal = true},
                       [Record](Machine &M, const char *Pos, Operands Args) {
                         Record(M, M.offset(Pos), Args);
                         return Pos;
                       });
}

OperationRef ops::noteOpener(std::uint32_t Note) {
  return makeNoting(
      recipe<noteOpener>(Note), "note-opener " + std::to_string(Note),
      [Note](Machine &M, std::uint32_t At, Operands Args) {
        M.Evidence.offer({Note, At, M.offset(Args[0].view().data())});
      });
}

OperationRef ops::noteText(std::uint32_t Note) {
  return makeNoting(
      recipe<noteText>(Note), "note-text " + std::to_string(Note),
      [Note](Machine &M, std::uint32_t At, Operands Args) {
        constexpr std::size_t MaxSize = 256;
        Value::Spelling Room;
        // A slot that was never set holds the number 0.
        bool IsSet = !Args.empty() &&
                     (Args[0].Kind != ValueKind::Number || Args[0].Bits);
        M.Evidence.offer(
            {Note, At, 0,
             std::string(IsSet ? Args[0].spell(Room).substr(0, MaxSize) : "")});
      });
}

OperationRef ops::noteToken(bool IsRun) {
  return makeNoting(
      recipe<noteToken>(IsRun), IsRun ? "note-last-character" : "note-token",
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
        M.Evidence.addToken(M.offset(Text.data()), M.offset(Text.end()));
      });
}

OperationRef ops::pointAtLastToken() {
  static const OperationRef &Shared = *new OperationRef(
      makeNoting(recipe<pointAtLastToken>(), "point-at-token",
                 [](Machine &M, std::uint32_t At, Operands Args) {
                   M.Culprit = M.Evidence.lastToken(Args[0].Bits, At);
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

OperationRef ops::beginAction(std::uint32_t Note) {
  return makeNoting(recipe<beginAction>(Note),
                    "begin-action " + std::to_string(Note),
                    [Note](Machine &M, std::uint32_t, Operands) {
                      M.Evidence.beginAction(Note);
                    });
}

OperationRef ops::enterRule(std::uint32_t Rule, std::uint32_t Depth) {
  return makeOperation(
      recipe<enterRule>(Rule, Depth), "enter-rule " + std::to_string(Rule),
      {.IsInternal = true}, [=](Machine &M, const char *Pos, Operands Args) {
        std::int64_t Outer = M.Data.Slots[Depth].integer();
        M.Evidence.enter(Outer, {Rule, M.offset(Pos)});
        Args[0] = Value::number(Outer + 1);
        return Pos;
      });
}

OperationRef ops::reachEnd(std::uint32_t Note, std::uint32_t Depth) {
  return makeNoting(recipe<reachEnd>(Note, Depth),
                    "reach-end " + std::to_string(Note),
                    [=](Machine &M, std::uint32_t, Operands) {
                      M.Evidence.reach(M.Data.Slots[Depth].Bits, Note);
                    });
}
