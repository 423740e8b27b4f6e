//===- Repairs.cpp - Guessing what the author meant -----------------------===//

#include "API/Repairs.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::detail;
using analysis::Item;
using analysis::Items;

/// How far to look along a line.
constexpr std::size_t MaxLine = 200;

Repairs::Repairs(DiagnosticContext &Context, std::size_t Offset,
                 const analysis::Fits &Fitting)
    : Context(Context), Input(Context.Input), Offset(Offset), Fitting(Fitting) {
  // Each trial parses all that is before the error again.
  constexpr std::size_t MaxTried = 256 << 10;
  CanTry =
      Offset <= MaxTried && Context.G.canRerun() && !Context.G.Loaded.Recovers;
}

/// Whether the parser gets past the line of the error once \p Guess is applied.
/// The trial is cut off a little after that line, so later mistakes cost
/// nothing.
bool Repairs::mends(const Repair &Guess) {
  if (!CanTry || Interrupted)
    return false;
  std::size_t Goal = std::min(
      {Input.find_first_of("\r\n", Offset), Offset + MaxLine, Input.size()});
  std::size_t End = std::min(Goal + MaxLine, Input.size());
  while (End < Input.size() && isContinuation(Input[End]))
    --End;
  End = std::max(End, Guess.Offset + Guess.Length);
  std::string Mended(Input.substr(0, End));
  Mended.replace(Guess.Offset, Guess.Length, Guess.Text->Text);

  Rerun Trial = Context.Again(Mended, GrammarImpl::Diagnosing);
  if (Trial.Outcome == Status::Accepted)
    return true;
  const Problem &P = Trial.Problems.front();
  if (P.Cause == DiagnosticKind::TimeLimit ||
      P.Cause == DiagnosticKind::Cancelled) {
    Interrupted = std::move(Trial);
    return false;
  }
  // After the last line there is nothing to get to: it has to be accepted.
  return Trial.Outcome == Status::Rejected &&
         startOfSpace(Input, Input.size()) > Goal &&
         P.Offset + Guess.Length > Goal + Guess.Text->Text.size();
}

/// The two keywords of \p Among that \p Word is likeliest to be a typo for.
/// There are none if it is a keyword itself.
Items Repairs::keywordsNear(std::string_view Word, const Items &Among) const {
  if (countCodePoints(Word) < 2 || !isWordByte(Word[0]) || isDigit(Word[0]))
    return {};
  for (const Item *Keyword : Context.G.expectations().keywords())
    if (Keyword->Text.size() == Word.size() && Keyword->startsWith(Word))
      return {};
  std::vector<std::pair<std::size_t, const Item *>> Near;
  for (const Item *Each : Among)
    if (auto Typos = countTypos(Word, Each->Text);
        Typos && Each->isKeyword() && countCodePoints(Each->Text) > 1)
      // Of two that are as near, a word is more often cut short than mistyped.
      Near.emplace_back(2 * *Typos + !Each->startsWith(Word), Each);
  std::ranges::stable_sort(Near, {}, [](auto Entry) { return Entry.first; });
  Items Best;
  for (std::size_t I = 0; I < std::min<std::size_t>(Near.size(), 2); ++I)
    Best.push_back(Near[I].second);
  return Best;
}

std::optional<Repair> Repairs::respellFound() {
  std::string_view Word = firstWord(Input.substr(Offset));
  Items Fit = Fitting.Listed;
  Fit.insert(Fit.end(), Fitting.Within.begin(), Fitting.Within.end());
  Items Near = keywordsNear(Word, Fit);
  for (const Item *Keyword : Near)
    if (Repair Guess{Offset, Word.size(), Keyword}; mends(Guess))
      return Guess;
  // The line may have more mistakes, but a long word is seldom one typo from a
  // keyword by chance.
  std::size_t Long = CanTry ? 6 : 3;
  if (!Near.empty() && Word.size() >= Long &&
      countTypos(Word, Near[0]->Text) <= 1U)
    return Repair{Offset, Word.size(), Near[0]};
  return std::nullopt;
}

bool Repairs::needsSpaceAfter(const Item &Literal) {
  static const Item &Space = *new Item{{Item::Literal, " "}};
  return mends({Offset + Literal.Text.size(), 0, &Space});
}

std::size_t Repairs::startOfLine(std::size_t At) const {
  std::size_t Least = At - std::min(At, MaxLine);
  while (At > Least && !isLineEnd(Input[At - 1]))
    --At;
  return At;
}

// In `select a form t`, the parser takes `form` for a name and stops at `t`. In
// `whiel (x) {` it goes on to the brace. So this tries the last few words, and
// the first of their line.
std::optional<Repair> Repairs::respellEarlier() {
  constexpr std::size_t MaxWords = 3, MaxTrials = 4, MinLetters = 3;
  std::size_t End = endOfCode(Offset);
  std::vector<Repair> Words;
  for (std::size_t At = startOfLine(End); CanTry && At < End;) {
    std::size_t Size = firstWord(Input.substr(At, End - At)).size();
    if (isWordByte(Input[At]))
      Words.push_back({At, Size, nullptr});
    At += Size;
  }
  if (Words.size() > MaxWords + 1)
    Words.erase(Words.begin() + 1, Words.end() - MaxWords);

  std::size_t NumTrials = 0;
  for (auto Guess = Words.rbegin(); Guess != Words.rend(); ++Guess) {
    std::string_view Word = Input.substr(Guess->Offset, Guess->Length);
    if (Word.size() < MinLetters)
      continue;
    for (const Item *Keyword :
         keywordsNear(Word, Context.G.expectations().keywords())) {
      Guess->Text = Keyword;
      if (countTypos(Word, Keyword->Text) <=
              std::max<std::size_t>(Word.size() / 4, 1) &&
          ++NumTrials <= MaxTrials && mends(*Guess))
        return *Guess;
    }
  }
  return std::nullopt;
}

/// Where the last token before \p At ends. Comments are recognised backwards by
/// their delimiters alone, so one inside a string can mislead it. That costs
/// only a guess, which then fails its trial.
std::size_t Repairs::endOfCode(std::size_t At) const {
  constexpr unsigned MaxComments = 100;
  constexpr std::size_t MaxComment = 1 << 14;
  const analysis::Vocabulary &Words = Context.G.expectations().vocabulary();
  At = startOfSpace(Input, At);
  for (unsigned Count = 0; Count < MaxComments; ++Count) {
    std::size_t Start = At;
    for (ir::ExprRef Comment : Words.comments()) {
      const std::string &Opener = Words.fixedText(Comment->Ops[0])->Text;
      const analysis::FixedText *Closer = Words.closerOf(Comment);
      bool IsBlock = Closer && !isSpace(Closer->Text[0]);
      std::size_t From =
          IsBlock ? At - std::min(At, MaxComment) : startOfLine(At);
      std::string_view Before = Input.substr(From, At - From);
      std::size_t Found = !IsBlock ? Before.find(Opener)
                          : Before.ends_with(Closer->Text)
                              ? Before.rfind(Opener)
                              : Before.npos;
      if (Found != Before.npos)
        Start = std::min(Start, From + Found);
    }
    if (Start == At)
      break;
    At = startOfSpace(Input, Start);
  }
  return At;
}

std::optional<Repair> Repairs::closeEarlier(std::size_t At,
                                            const std::string &Closer) {
  if (Offset - At > MaxLine)
    return std::nullopt;
  Made.push_back({{Item::Literal, Closer, quote(Closer)}});
  Repair Guess{endOfCode(At), 0, &Made.back()};
  return mends(Guess) ? std::optional(Guess) : std::nullopt;
}

std::optional<Repair> Repairs::finishPreviousLine() {
  // The parser may take the first word or two of a line for more of the last.
  constexpr std::size_t MaxWords = 2, MaxTrials = 3;
  std::size_t Line = startOfLine(Offset), NumWords = 0;
  for (std::size_t At = Line; At < Offset; ++At)
    NumWords += !isSpace(Input[At]) && (At == Line || isSpace(Input[At - 1]));
  if (!CanTry || Offset == Input.size() || NumWords > MaxWords ||
      Offset - Line == MaxLine)
    return std::nullopt;
  std::size_t End = endOfCode(Line), NumTrials = 0;
  for (std::string_view Text : {";", ")", "]", ",", "}"})
    if (auto Fit = std::ranges::find(Fitting.Listed, Text, &Item::Text);
        End && Fit != Fitting.Listed.end() && ++NumTrials <= MaxTrials)
      if (Repair Guess{End, 0, *Fit}; mends(Guess))
        return Guess;
  return std::nullopt;
}
